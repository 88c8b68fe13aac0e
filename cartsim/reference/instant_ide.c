#include "cartsim/reference/instant_ide.h"

#include <string.h>

#include "image/bytes.h"

enum {
    DATA_START = 0x7C00,
    TASK_FILE_START = 0x7E00,
    TASK_FILE_END = 0x7F00,

    ERROR = 1,
    COUNT = 2,
    LBA_LOW = 3,
    DEVICE = 6,
    STATUS = 7,
    CONTROL = 14,

    STATUS_ERROR = 0x01,
    STATUS_DATA_REQUEST = 0x08,
    STATUS_READY = 0x50,
    NO_DEVICE = 0x7F,
    ERROR_ABORTED = 0x04,
    ERROR_NOT_FOUND = 0x10,
    DIAGNOSIS_PASSED = 0x01,
    DEVICE_SLAVE = 0x10,
    CONTROL_RESET = 0x04,
    LBA_BITS = 0x0FFFFFFF,

    READ_SECTORS = 0x20,
    WRITE_SECTORS = 0x30,
    DIAGNOSE = 0x90,
    IDENTIFY = 0xEC,
    SET_FEATURES = 0xEF,

    /* Byte offsets in the identity. */
    IDENTITY_MODEL = 27 * 2,
    IDENTITY_MODEL_SIZE = 40,
    IDENTITY_CAPABILITIES = 49 * 2,
    IDENTITY_SECTORS = 60 * 2,
    CAPABLE_OF_LBA = 1 << 9
};

void instant_ide_reset(struct instant_ide *ide)
{
    static const uint8_t signature[sizeof ide->registers] = {
        [ERROR] = DIAGNOSIS_PASSED, [COUNT] = 1, [LBA_LOW] = 1, [STATUS] = STATUS_READY};
    memcpy(ide->registers, signature, sizeof signature);
    ide->remaining = 0;
}

bool instant_ide_decodes(uint16_t address)
{
    return address >= DATA_START && address < TASK_FILE_END;
}

static void identify(struct instant_ide *ide)
{
    static const char model[] = "Instant disk";
    for (size_t i = 0; i < IDENTITY_MODEL_SIZE; i++) {
        ide->identity[IDENTITY_MODEL + (i ^ 1)] = i < strlen(model) ? model[i] : ' ';
    }
    put_le16(ide->identity + IDENTITY_CAPABILITIES, CAPABLE_OF_LBA);
    put_le32(ide->identity + IDENTITY_SECTORS, ide->sectors < LBA_BITS ? ide->sectors : LBA_BITS);
    ide->next = ide->identity;
    ide->remaining = sizeof ide->identity;
}

static void fail(struct instant_ide *ide, uint8_t error)
{
    ide->registers[ERROR] = error;
    ide->registers[STATUS] |= STATUS_ERROR;
}

static void start_transfer(struct instant_ide *ide)
{
    size_t first = get_le32(ide->registers + LBA_LOW) & LBA_BITS;
    size_t count = ide->registers[COUNT] ? ide->registers[COUNT] : 256;
    if (first + count > ide->sectors) {
        fail(ide, ERROR_NOT_FOUND);
        return;
    }
    ide->next = ide->disk + first * INSTANT_IDE_SECTOR_SIZE;
    ide->remaining = count * INSTANT_IDE_SECTOR_SIZE;
}

static void execute(struct instant_ide *ide, uint8_t command)
{
    ide->registers[ERROR] = 0;
    ide->registers[STATUS] = STATUS_READY;
    ide->remaining = 0;
    ide->is_writing = command == WRITE_SECTORS;
    if (command == READ_SECTORS || command == WRITE_SECTORS) {
        start_transfer(ide);
    } else if (command == IDENTIFY) {
        identify(ide);
    } else if (command == DIAGNOSE) {
        instant_ide_reset(ide);
    } else if (command != SET_FEATURES) {
        fail(ide, ERROR_ABORTED);
    }
}

uint8_t instant_ide_read(struct instant_ide *ide, uint16_t address)
{
    if (address < TASK_FILE_START) {
        if (ide->remaining == 0 || ide->is_writing) {
            return NO_DEVICE;
        }
        ide->remaining--;
        return *ide->next++;
    }
    unsigned index = address % 16 == CONTROL ? STATUS : address % 16;
    if (!ide->disk || index > STATUS) {
        return NO_DEVICE;
    }
    if (index != STATUS) {
        return ide->registers[index];
    }
    if (ide->registers[DEVICE] & DEVICE_SLAVE) {
        return 0;
    }
    return ide->registers[STATUS] | (ide->remaining ? STATUS_DATA_REQUEST : 0);
}

void instant_ide_write(struct instant_ide *ide, uint16_t address, uint8_t value)
{
    unsigned index = address % 16;
    if (address < TASK_FILE_START) {
        if (ide->remaining && ide->is_writing) {
            ide->remaining--;
            *ide->next++ = value;
        }
    } else if (index == CONTROL && value & CONTROL_RESET) {
        instant_ide_reset(ide);
    } else if (index == STATUS && (value == DIAGNOSE || !(ide->registers[DEVICE] & DEVICE_SLAVE))) {
        execute(ide, value);
    } else if (index >= COUNT && index <= DEVICE) {
        ide->registers[index] = value;
    }
}

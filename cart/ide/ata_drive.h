/* The ATA device's commands, run on core 1, and its messages to and from core 0. */
#ifndef CART_IDE_ATA_DRIVE_H
#define CART_IDE_ATA_DRIVE_H

#include "cart/disk_request.h"
#include "cart/ide/ata_identify.h"

enum ata_register {
    ATA_DATA,
    ATA_ERROR,
    ATA_FEATURE = ATA_ERROR,
    ATA_COUNT,
    ATA_SECTOR,
    ATA_CYLINDER_LOW,
    ATA_CYLINDER_HIGH,
    ATA_HEAD,
    ATA_STATUS,
    ATA_COMMAND = ATA_STATUS,
    ATA_TASK_FILE_SIZE,
    ATA_ALTERNATE_STATUS = 14,
    ATA_CONTROL = ATA_ALTERNATE_STATUS,
};

enum {
    ATA_UNDRIVEN = 0x7F, /* an IDE bus has a pull-down on bit 7 */

    ATA_STATUS_BSY = 0x80,
    ATA_STATUS_READY = 0x50, /* DRDY and DSC */
    ATA_STATUS_DRQ = 0x08,
    ATA_STATUS_ERR = 0x01,

    ATA_ERROR_UNC = 0x40,
    ATA_ERROR_WP = 0x40,
    ATA_ERROR_MC = 0x20,
    ATA_ERROR_IDNF = 0x10,
    ATA_ERROR_ABRT = 0x04,
    ATA_DIAGNOSTIC_PASSED = 0x01,

    ATA_HEAD_LBA = 0x40,
    ATA_HEAD_SLAVE = 0x10,
    ATA_HEAD_NUMBER = 0x0F,

    ATA_CONTROL_SRST = 0x04,

    ATA_EXECUTE_DIAGNOSTIC = 0x90,

    /* Bits of a command's `flags`. */
    ATA_CONTINUES = 0x01,          /* not a new command: the host has finished a sector */
    ATA_WRITTEN_WHILE_BUSY = 0x02, /* the host sent a command or data while BSY was set */

    /* Bits of `ignored_writes`: 1 << the offset of each register written while BSY was set. */
    ATA_ADDRESS_REGISTERS = (1 << ATA_STATUS) - (1 << ATA_COUNT),
};

/* A phase in which the device is busy has the BSY bit. */
enum ata_phase {
    ATA_IDLE,
    ATA_READING,
    ATA_WRITING,
    ATA_WAITING = DISK_REQUEST_WAITING,
    ATA_RESETTING = ATA_STATUS_BSY | 1,
};

_Static_assert((int)ATA_WAITING == ATA_STATUS_BSY, "a waiting device is busy");

struct ata_command {
    uint8_t code;
    uint8_t flags;
    uint8_t ignored_writes;
};

union ata_message {
    struct block_message message;
    struct {
        uint8_t registers[ATA_TASK_FILE_SIZE];
        union {
            struct ata_command command; /* in a request */
            struct {                    /* in a reply */
                uint8_t phase;
                bool is_last;
            };
        };
    };
};

struct ata_drive {
    uint8_t action;    /* of the current command */
    bool is_lba;       /* and how it gave its address */
    bool is_open;      /* the command's sectors are a block_stream */
    bool has_multiple; /* READ and WRITE MULTIPLE are enabled */
    bool is_standing_by;
    struct ata_geometry geometry;
};

void ata_drive_init(struct ata_drive *drive);

/* As block_client's serve. */
bool ata_drive_serve(struct ata_drive *drive, struct block_server *server,
                     const struct block_message *request, bool is_new, struct block_reply *reply);

/* What the task file holds after a reset or a diagnostic. */
static inline void ata_put_signature(uint8_t *registers)
{
    registers[ATA_ERROR] = ATA_DIAGNOSTIC_PASSED;
    registers[ATA_COUNT] = 1;
    registers[ATA_SECTOR] = 1;
    registers[ATA_CYLINDER_LOW] = 0;
    registers[ATA_CYLINDER_HIGH] = 0;
    registers[ATA_HEAD] = 0;
}

#endif

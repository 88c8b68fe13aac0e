#include "loadrom/bridge_rom.h"

#include <stdbool.h>
#include <string.h>

extern const uint8_t bridge_driver[];
extern const size_t bridge_driver_size;

/* Every bank starts and ends with the kernel's own code, which stays. */
enum {
    BANK_SIZE = 0x4000,
    KERNEL_BANKS_OFFSET = 0xFE, /* how many there are, and so the number of the driver's bank */
    BANK_NUMBER_OFFSET = 0xFF,
    DRIVER_OFFSET = 0x100,
    BANK_SWITCH_OFFSET = 0x3FD0,
};

static const char driver_signature[] = "NEXTOR_DRIVER";
static const char nextor_3_signature[] = "NEXTORv3_DRIVER";

static bool has_nextor_3_driver(const uint8_t *nextor, size_t size)
{
    for (size_t bank = 0; bank + BANK_SIZE <= size; bank += BANK_SIZE) {
        const uint8_t *driver = nextor + bank + DRIVER_OFFSET;
        if (memcmp(driver, nextor_3_signature, sizeof nextor_3_signature) == 0) {
            return true;
        }
    }
    return false;
}

/* Returns NULL unless the kernel names a bank that holds a driver of the kind that ours is. */
static uint8_t *find_driver(uint8_t *nextor, size_t size)
{
    const size_t number = size >= BANK_SIZE ? nextor[KERNEL_BANKS_OFFSET] : 0;
    if (number == 0 || number >= size / BANK_SIZE) {
        return NULL;
    }
    uint8_t *bank = nextor + number * BANK_SIZE;
    if (bank[BANK_NUMBER_OFFSET] != number ||
        memcmp(bank + DRIVER_OFFSET, driver_signature, sizeof driver_signature) != 0) {
        return NULL;
    }
    return bank + DRIVER_OFFSET;
}

const char *bridge_rom_install_driver(uint8_t *nextor, size_t size)
{
    if (has_nextor_3_driver(nextor, size)) {
        return "it is Nextor 3, whose driver interface differs from Nextor 2's. Use a Nextor 2.1 "
               "ROM, or -s without --bridge";
    }
    uint8_t *driver = find_driver(nextor, size);
    if (!driver) {
        return "it does not have Nextor 2's driver interface. Use a Nextor 2.1 ROM";
    }
    memset(driver, 0xFF, BANK_SWITCH_OFFSET - DRIVER_OFFSET);
    memcpy(driver, bridge_driver, bridge_driver_size);
    return NULL;
}

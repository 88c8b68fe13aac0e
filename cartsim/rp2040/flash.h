/* A W25Q flash chip, by the clock.
 *
 *     command | address | mode | dummy | data ...       each on 1, 2 or 4 lines
 *
 * It reads (03h, 0Bh, 3Bh, 6Bh, BBh, EBh, the last two also continuously), programs, erases and
 * gives its status and identity. Any other command stops the run. It has been booted before, so its
 * quad mode is enabled.
 *
 * Not modelled: protection, suspending, burst wrap, QPI, power-down. */
#ifndef CARTSIM_RP2040_FLASH_H
#define CARTSIM_RP2040_FLASH_H

#include "cartsim/rp2040/registers.h"

enum {
    RP_FLASH_PAGE = 256,
    RP_FLASH_SECTOR = 4096,
};

enum rp_flash_phase {
    RP_FLASH_COMMAND,
    RP_FLASH_ADDRESS,
    RP_FLASH_MODE,
    RP_FLASH_DUMMY,
    RP_FLASH_DATA,
};

struct rp_flash_command;

struct rp_flash {
    const uint8_t *bytes;
    uint8_t *own_copy; /* made at the first change, since the caller's bytes are constant */
    uint32_t address_mask;

    bool selected, continuous, write_enabled, quad_enabled;
    uint64_t busy_until;

    const struct rp_flash_command *command;
    enum rp_flash_phase phase;
    unsigned lines, bits_left;
    uint32_t incoming, outgoing, address, data_bytes;
};

void rp_flash_init(struct rp2040 *chip);
void rp_flash_free(struct rp_flash *flash);
void rp_flash_select(struct rp2040 *chip, bool selected);
/* Clocks `bits` bits each way, at most 32, the highest first. */
uint32_t rp_flash_exchange(struct rp2040 *chip, uint32_t out, unsigned bits, unsigned lines);

/* For the boot ROM, whose own commands are not played out. */
void rp_flash_program(struct rp2040 *chip, uint32_t address, uint8_t byte);
void rp_flash_erase(struct rp2040 *chip, uint32_t address, uint32_t size);

#endif

/* A W25Q flash chip, by the clock.
 *
 *     command | address | mode | dummy | data ...       each on 1, 2 or 4 lines
 *
 * It reads (03h, 0Bh, 3Bh, 6Bh, BBh, EBh, the last two also continuously), programs, erases and
 * gives its status and identity. Any other command stops the run, and so does any but a status read
 * while it is busy. It has been booted before, so its quad mode is enabled. flash_cells.h has the
 * memory behind these commands.
 *
 * Not modelled: protection, suspending, burst wrap, QPI, power-down. */
#ifndef CARTSIM_RP2040_FLASH_H
#define CARTSIM_RP2040_FLASH_H

#include "cartsim/rp2040/flash_cells.h"

enum rp_flash_phase {
    RP_FLASH_COMMAND,
    RP_FLASH_ADDRESS,
    RP_FLASH_MODE,
    RP_FLASH_DUMMY,
    RP_FLASH_DATA,
};

struct rp_flash_command;

struct rp_flash {
    uint32_t address_mask;

    bool selected, continuous, write_enabled, quad_enabled;
    uint8_t page[RP_FLASH_PAGE]; /* what a program command has brought so far */

    const struct rp_flash_command *command;
    enum rp_flash_phase phase;
    unsigned lines, bits_left;
    uint32_t incoming, outgoing, address, data_bytes;
};

/* As at power-on. A reset of the RP2040 does not reach the flash. */
void rp_flash_init(struct rp2040 *chip);
void rp_flash_select(struct rp2040 *chip, bool selected);
/* Clocks `bits` bits each way, at most 32, the highest first. */
uint32_t rp_flash_exchange(struct rp2040 *chip, uint32_t out, unsigned bits, unsigned lines);

#endif

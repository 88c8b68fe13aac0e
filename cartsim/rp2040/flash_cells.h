/* The flash chip's memory array: what programs and erases do to it, and how long they take.
 *
 * An operation changes the cells when it starts, since nothing can read them before it ends. If the
 * power fails first, the cells that it was changing are filled with junk. */
#ifndef CARTSIM_RP2040_FLASH_CELLS_H
#define CARTSIM_RP2040_FLASH_CELLS_H

#include "cartsim/rp2040/registers.h"
#include "cartsim/rp2040/rp2040.h"

enum {
    RP_FLASH_PAGE = 256,
    RP_FLASH_SECTOR = 4096,
    RP_FLASH_BLOCK = 0x10000,
};

struct rp_flash_cells {
    uint64_t busy_until;
    struct rp2040_flash_counts counts;

    /* The operation that ends at busy_until. */
    bool erasing;
    uint32_t first, size;
    uint8_t before[RP_FLASH_BLOCK];
};

bool rp_flash_is_busy(const struct rp2040 *chip);

/* Each starts when the operation before it has ended. `page` is the whole page that holds
 * `address`, with FFh outside the `count` bytes that were sent. */
void rp_flash_program(struct rp2040 *chip, uint32_t address, const uint8_t page[RP_FLASH_PAGE],
                      uint32_t count);
void rp_flash_erase(struct rp2040 *chip, uint32_t address, uint32_t size);
void rp_flash_write_status(struct rp2040 *chip);

/* The power fails. */
void rp_flash_interrupt(struct rp2040 *chip);

#endif

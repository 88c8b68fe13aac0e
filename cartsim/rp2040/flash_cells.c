#include "cartsim/rp2040/flash_cells.h"

#include <string.h>

#include "cartsim/rp2040/chip.h"

enum {
    ERASED = 0xFF,
    PS_PER_NS = 1000,
};

/* What an interrupted operation leaves. The last two are the ones that fool careless code. */
enum junk {
    HALF_DONE,
    ANYTHING, /* an erase first programs every cell; a program treats this as HALF_DONE */
    BARELY_BEGUN,
    NEARLY_DONE,
    JUNK_KINDS
};

bool rp_flash_is_busy(const struct rp2040 *chip)
{
    return rp_time(chip) < chip->cells.busy_until;
}

static uint8_t *start(struct rp2040 *chip, uint32_t address, uint32_t size, uint64_t length)
{
    struct rp_flash_cells *cells = &chip->cells;
    rp_touch(chip, RP_PORT_XIP);
    cells->first = size == 0 ? 0 : (address & chip->flash.address_mask) / size * size;
    cells->size = size;
    cells->busy_until = rp_max(cells->busy_until, rp_time(chip)) + length;
    cells->counts.busy_time += length;
    cells->counts.last_change = cells->busy_until;
    memcpy(cells->before, chip->config.flash + cells->first, size);
    return chip->config.flash + cells->first;
}

void rp_flash_program(struct rp2040 *chip, uint32_t address, const uint8_t page[RP_FLASH_PAGE],
                      uint32_t count)
{
    const struct rp2040_assumptions *assumed = &chip->assumed;
    uint64_t whole_page = (uint64_t)assumed->flash_program_us * RP_PS_PER_US;
    uint64_t by_the_byte = (uint64_t)assumed->flash_first_byte_us * RP_PS_PER_US +
                           (uint64_t)assumed->flash_next_byte_ns * PS_PER_NS * (count - 1);
    uint8_t *bytes = start(chip, address, RP_FLASH_PAGE,
                           count >= RP_FLASH_PAGE ? whole_page : rp_min(whole_page, by_the_byte));
    for (unsigned i = 0; i < RP_FLASH_PAGE; i++) {
        bytes[i] &= page[i];
    }
    chip->cells.erasing = false;
    chip->cells.counts.programs++;
}

void rp_flash_erase(struct rp2040 *chip, uint32_t address, uint32_t size)
{
    uint64_t us =
        size == RP_FLASH_SECTOR ? chip->assumed.flash_erase_us : chip->assumed.flash_block_erase_us;
    memset(start(chip, address, size, us * RP_PS_PER_US), ERASED, size);
    chip->cells.erasing = true;
    chip->cells.counts.erases++;
}

void rp_flash_write_status(struct rp2040 *chip)
{
    start(chip, 0, 0, (uint64_t)chip->assumed.flash_status_write_us * RP_PS_PER_US);
}

/* Each bit that is set has not changed yet. */
static uint8_t bits_left_behind(enum junk kind, uint32_t size, uint32_t *state)
{
    uint8_t some = rp_junk(state);
    bool rarely = rp_junk(state) < (size > RP_FLASH_PAGE ? 1 : 16);
    if (kind == BARELY_BEGUN) {
        return rarely ? some : 0xFF;
    }
    return kind != NEARLY_DONE || rarely ? some : 0;
}

void rp_flash_interrupt(struct rp2040 *chip)
{
    struct rp_flash_cells *cells = &chip->cells;
    if (!rp_flash_is_busy(chip)) {
        return;
    }
    uint32_t state = (uint32_t)(rp_time(chip) / PS_PER_NS);
    enum junk kind = rp_junk(&state) % JUNK_KINDS;
    uint8_t *bytes = chip->config.flash + cells->first;
    for (uint32_t i = 0; i < cells->size; i++) {
        uint8_t changing = cells->erasing && kind == ANYTHING ? 0xFF : bytes[i] ^ cells->before[i];
        bytes[i] ^= changing & bits_left_behind(kind, cells->size, &state);
    }
    cells->busy_until = cells->counts.last_change = rp_time(chip);
    cells->counts.interrupted++;
}

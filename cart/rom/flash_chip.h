/*
 * A cartridge's own flash chip, with AMD's commands. Pages that the MSX programs move to RAM, and
 * flags tell the other core what there is to save.
 *
 *     F0                              back to reading
 *     98                              show the CFI table
 *     AA 55 90                        show the IDs
 *     AA 55 A0 byte                   program
 *     AA 55 80 AA 55 30 [30...]       erase sectors
 *     AA 55 80 AA 55 10               erase the chip
 *
 * Erasing, and the first program in a page that still holds ROM, are too long for one hook. The
 * chip then reads as busy, and each read of its status does a little of the work.
 *
 * Not modelled: suspend, unlock bypass, the write buffer, the status register.
 */
#ifndef CART_ROM_FLASH_CHIP_H
#define CART_ROM_FLASH_CHIP_H

#include "cart/rom/rom_mapper.h"

enum {
    FLASH_WINDOWS = 4,
    FLASH_PAGE_BITS = 13,
    FLASH_PAGE_SIZE = 1 << FLASH_PAGE_BITS,
    FLASH_MOST_PAGES = 2048,
    FLASH_MOST_SECTORS = 264,
    FLASH_MOST_SPARES = 24,
    FLASH_BLOCK_SIZE = 256,
    FLASH_MOST_BLOCKS = (1 + FLASH_MOST_SPARES) * FLASH_PAGE_SIZE / FLASH_BLOCK_SIZE,
    FLASH_UNLOCK = 0xAA,
    FLASH_UNLOCK_AGAIN = 0x55,
    FLASH_QUERY = 0x98,
};

/* In the chip's own words, which are 16 bits wide on some. */
enum flash_command_address {
    FLASH_COMMAND_ADDRESS_BITS = 0x7FF,
    FLASH_UNLOCK_ADDRESS = 0x555,
    FLASH_UNLOCK_AGAIN_ADDRESS = 0x2AA,
};

struct flash_part {
    uint32_t pages;                         /* doubled until the ROM fits */
    uint32_t small_sectors;                 /* of one page, at the start; the others have 64 KB */
    uint32_t first_writable, last_writable; /* pages */
    uint32_t address_shift;                 /* 1: a 16-bit chip that is wired for bytes */
    const void *ids[2];                     /* as a protected and as a writable sector shows them */
    uint32_t id_mask;
    const void *query_table; /* 256 bytes, or NULL */
};

enum flash_state {
    FLASH_READING,
    FLASH_HALF_UNLOCKED,
    FLASH_UNLOCKED,
    FLASH_AWAITING_BYTE,
    FLASH_ERASE_ASKED,
    FLASH_ERASE_HALF_UNLOCKED,
    FLASH_ERASE_UNLOCKED,
    /* The rest hide the chip's contents. */
    FLASH_SHOWING_IDS,
    FLASH_SHOWING_QUERY,
    FLASH_ERASING,
    FLASH_COPYING,
    FLASH_FAILED,
};

struct flash_chip {
    uint8_t state; /* enum flash_state */
    uint8_t status;
    uint8_t pending_value;
    volatile bool has_changed;    /* set after either of the two below; the other core clears all */
    volatile uint8_t *erased;     /* a flag for each page */
    volatile uint8_t *programmed; /* a flag for each block of RAM, from `blank` on */
    uint32_t page_mask;
    struct rom_window *windows; /* the mapper's; `bank` is the page that each has selected */
    bus_location *pages;
    const struct flash_part *part;
    const struct bus_map *map;
    struct scc *scc; /* for the mappers that have one */

    uint32_t pending_offset;           /* of the byte that waits for its page to be copied */
    uint32_t progress;                 /* bytes done of the page being copied or blanked */
    uint32_t next_to_erase, erase_end; /* pages */
    uint32_t waiting_count;

    bus_location blank; /* a page of FFh; the RAM for programmed pages follows */
    bus_location ram_end;
    uint32_t spare_count, clean_count; /* spares from clean_count on still need blanking */
    uint8_t *spares[FLASH_MOST_SPARES];
    struct rom_source source;
    uint16_t waiting[FLASH_MOST_SECTORS]; /* a page of each sector that is still to be erased */
};

/* Builds the chip in the source's RAM, which it needs 40 KB of or more, behind the mapper's first
 * four windows. */
struct flash_chip *flash_chip_init(const struct flash_part *part, const struct rom_setup *setup);

/* Takes a write to the chip, through the window that the address is in. */
void flash_chip_write(struct flash_chip *chip, uint32_t address, uint32_t value);

/* Makes the windows show what the chip's state and their pages call for. */
void flash_chip_show(struct flash_chip *chip);

static inline struct flash_chip *flash_chip_of(const struct rom_source *source)
{
    return (struct flash_chip *)source->ram;
}

BUS_INLINE bool flash_chip_is_writable(const struct flash_chip *chip, uint32_t page)
{
    return page >= chip->part->first_writable && page <= chip->part->last_writable;
}

BUS_INLINE bool flash_chip_is_in_ram(const struct flash_chip *chip, bus_location location)
{
    return location > chip->blank && location < chip->ram_end;
}

/* The index in `programmed` for a location in RAM. */
BUS_INLINE uint32_t flash_chip_block_at(const struct flash_chip *chip, bus_location location)
{
    return (uint32_t)(location - chip->blank) / FLASH_BLOCK_SIZE;
}

/* Where a page is in a cartridge that was never written to. */
static inline bus_location flash_chip_new_page(const struct flash_chip *chip,
                                               const struct rom_mapper *mapper, uint32_t page)
{
    return page < mapper->bank_count ? mapper->rom + (page << FLASH_PAGE_BITS) : chip->blank;
}

/* These three are for loading a save, before the MSX can see the chip. */

void flash_chip_erase_now(struct flash_chip *chip, uint32_t page);
/* Returns NULL if there is no RAM left for it. */
uint8_t *flash_chip_page_in_ram(struct flash_chip *chip, uint32_t page);
void flash_chip_forget_changes(struct flash_chip *chip);

BUS_INLINE uint32_t flash_chip_command_word(uint32_t address, uint32_t address_shift)
{
    return address >> address_shift & FLASH_COMMAND_ADDRESS_BITS;
}

BUS_INLINE bool flash_chip_is_unlock(uint32_t word, uint32_t value)
{
    return value == FLASH_UNLOCK && word == FLASH_UNLOCK_ADDRESS;
}

BUS_INLINE bool flash_chip_is_unlock_again(uint32_t word, uint32_t value)
{
    return value == FLASH_UNLOCK_AGAIN && word == FLASH_UNLOCK_AGAIN_ADDRESS;
}

/* A short cut past flash_chip_write for the two writes of an unlock; false for any other. The
 * chip stays readable through them, so the program's next opcode may come from it. */
BUS_INLINE bool flash_chip_takes_unlock(struct flash_chip *chip, uint32_t word, uint32_t value)
{
    if (chip->state == FLASH_HALF_UNLOCKED) {
        chip->state = flash_chip_is_unlock_again(word, value) ? FLASH_UNLOCKED : FLASH_READING;
        return true;
    }
    if (chip->state == FLASH_READING && flash_chip_is_unlock(word, value)) {
        chip->state = FLASH_HALF_UNLOCKED;
        return true;
    }
    return false;
}

/* True for nearly every write, which can then skip flash_chip_write and flash_chip_show. Both of
 * the commands that a reading chip hears go to a word whose address ends in 55h. */
BUS_INLINE bool flash_chip_ignores(const struct flash_chip *chip, uint32_t word, uint32_t value)
{
    return chip->state == FLASH_READING &&
           ((uint8_t)word != 0x55 || (value != FLASH_UNLOCK && value != FLASH_QUERY));
}

/* `page` has been through page_mask. Follow with flash_chip_show unless the chip shows pages. */
BUS_INLINE void flash_chip_select(const struct flash_chip *chip, struct rom_window *window,
                                  uint32_t page)
{
    window->bank = page;
    window->bus.base = chip->pages[page];
}

BUS_INLINE bool flash_chip_shows_pages(const struct flash_chip *chip)
{
    return chip->state < FLASH_SHOWING_IDS;
}

#endif

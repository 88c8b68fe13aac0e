/*
 * The slots.
 *
 *            0       1 and 2       3 (MSX1)    3-0 (MSX2)   3-2 (MSX2)
 *   C000h    -       cartridge     RAM         -            RAM
 *   8000h    logo    or empty      RAM         -            RAM
 *   4000h    BIOS                  RAM         -            RAM
 *   0000h    BIOS                  RAM         sub-ROM      RAM
 *
 * Up to 64 KB of RAM is plain, and fills the slot from the top. More is a mapper.
 */
#ifndef CARTSIM_MSX_MEMORY_H
#define CARTSIM_MSX_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MEMORY_PAGE_SIZE = 0x4000,
    MEMORY_PLAIN_LIMIT = 0x10000
};

struct memory {
    uint8_t bios[2 * MEMORY_PAGE_SIZE], logo[MEMORY_PAGE_SIZE], sub_rom[MEMORY_PAGE_SIZE];
    uint8_t *ram; /* the caller's; a mapper's size is a power of two */
    size_t ram_size;
    bool is_expanded;
    unsigned cartridge_slot;

    uint8_t slots, subslots, segments[4];
};

void memory_reset(struct memory *memory);

static inline unsigned memory_slot_at(const struct memory *memory, uint16_t address)
{
    return memory->slots >> (address / MEMORY_PAGE_SIZE * 2) & 3;
}

/* The machine's own memory: the cartridge's slot reads as empty here. */
uint8_t memory_read(const struct memory *memory, uint16_t address);
void memory_write(struct memory *memory, uint16_t address, uint8_t value);

bool memory_has_mapper(const struct memory *memory);
uint8_t memory_read_segment(const struct memory *memory, unsigned page);

#endif

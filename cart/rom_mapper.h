/*
 * A ROM cartridge: up to eight windows, each showing one bank.
 *
 * A mapping draws the address space as a string, with a window's digit or a dot for nothing.
 * Konami's, for one:
 *
 *              0000h   4000h   8000h   C000h
 *   layout     0   1   0   1   2   3   2   3       what each 8 KB shows
 *   registers  ............111122223333........    which window a write to each 2 KB switches
 *
 * Not modelled: the SCC and other sound chips, whose registers read as ROM.
 */
#ifndef CART_ROM_MAPPER_H
#define CART_ROM_MAPPER_H

#include "cart/bus_map.h"

enum {
    ROM_WINDOWS = 8,
    ROM_REGION_BITS = 13,
    ROM_REGIONS = 8,
    ROM_REGISTER_BITS = 11,
    ROM_REGISTER_RANGES = 32,
    ROM_8K = 13,
    ROM_16K = 14,
};

struct rom_mapping {
    uint8_t bank_bits;
    uint8_t wrap_mask; /* for banks past the end; 0 means the bank count less one */
    uint8_t reset_banks[ROM_WINDOWS];
    const char *layout;    /* NULL: a plain ROM, placed by the image */
    const char *registers; /* or NULL */
    bus_write_hook *decoder;
};

/* The ROM that a mapper shows. */
struct rom_source {
    bus_location location;
    uint32_t size; /* taken up to a whole bank */
    uint16_t plain_start;
    bool plain_mirrors;
};

struct rom_window {
    struct bus_window bus;
    uint32_t bank; /* kept only by decoders that build it from several writes */
};

/* What hooks need comes first: a Cortex-M0+ reaches the first 128 bytes in one instruction. */
struct rom_mapper {
    bus_location rom;
    uint32_t bank_count;
    uint32_t wrap_mask;
    uint32_t bank_bits;
    uint32_t bank_mask;
    struct rom_window *registers[ROM_REGISTER_RANGES];
    struct rom_window windows[ROM_WINDOWS];
};

/* Puts the mapper, in its reset state, on the map. */
void rom_mapper_init(struct rom_mapper *mapper, struct bus_map *map,
                     const struct rom_mapping *mapping, const struct rom_source *source);

/* The rest is for decoders. */

static inline struct rom_window *rom_register_at(const struct rom_mapper *mapper, uint32_t address)
{
    return mapper->registers[address >> ROM_REGISTER_BITS];
}

static inline void rom_show_nothing(struct rom_window *window)
{
    window->bus.base = bus_unmapped.base;
    window->bus.mask = 0;
}

/* A bank past the end wraps, as the address lines of a smaller chip make it. */
__attribute__((always_inline)) static inline void
rom_show_bank(const struct rom_mapper *mapper, struct rom_window *window, uint32_t bank)
{
    if (bank >= mapper->bank_count) {
        bank &= mapper->wrap_mask;
        if (bank >= mapper->bank_count) {
            rom_show_nothing(window);
            return;
        }
    }
    window->bus.base = mapper->rom + (bank << mapper->bank_bits);
    window->bus.mask = mapper->bank_mask;
}

#endif

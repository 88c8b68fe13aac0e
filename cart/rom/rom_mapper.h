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
 * Not modelled: sound chips other than the SCC. Their registers read as ROM.
 */
#ifndef CART_ROM_ROM_MAPPER_H
#define CART_ROM_ROM_MAPPER_H

#include "cart/bus/bus_map.h"
#include "cart/rom/scc.h"

enum {
    ROM_WINDOWS = 8,
    ROM_REGION_BITS = 13,
    ROM_REGIONS = 8,
    ROM_REGISTER_BITS = 11,
    ROM_REGISTER_RANGES = 32,
    ROM_REGISTER_VALUES = 256,
    ROM_SRAM_LOG = 256,
    ROM_8K = 13,
    ROM_16K = 14,
};

struct rom_setup;

/* Sets up what a mapping cannot say as data. */
typedef void rom_extra(const struct rom_setup *setup);

struct rom_mapping {
    uint8_t bank_bits;
    uint8_t wrap_mask; /* for banks past the end; 0 means the bank count less one */
    uint8_t reset_banks[ROM_WINDOWS];
    const char *layout;      /* NULL: a plain ROM, placed by the image */
    const char *registers;   /* or NULL */
    bus_write_hook *decoder; /* or NULL */
    rom_extra *extra;        /* or NULL */

    uint32_t ram_size;    /* the SRAM's size, or the least that a flash chip needs */
    const char *writable; /* like `layout`: where SRAM takes writes while it is shown */
    uint8_t sram_select;  /* the bit of a bank number that shows SRAM; 0 means the bank count */
};

/* The ROM that a mapper shows, and the memory that it may save to. */
struct rom_source {
    bus_location location;
    const uint8_t *bytes; /* the same ROM, readable until the engine runs */
    uint32_t size;        /* taken up to a whole bank */
    uint16_t plain_start;
    bool plain_mirrors;
    uint8_t *ram; /* word-aligned */
    uint32_t ram_size;
    /* NULL, or a quicker memcpy from `bytes`. */
    void (*copy)(void *to, const uint8_t *from, uint32_t size);
};

struct rom_window {
    struct bus_window bus;
    union { /* kept only by decoders that need it later */
        uint32_t bank;
        uint8_t bank_bytes[2]; /* little-endian, like the Z80 and the RP2040 */
    };
};

/* What hooks need comes first: a Cortex-M0+ reaches the first 128 bytes in one instruction. */
struct rom_mapper {
    bus_location rom;
    uint32_t bank_count;
    uint32_t wrap_mask;
    uint32_t bank_bits;
    uint32_t bank_mask;
    bus_location sram;
    uint32_t sram_size;
    struct bus_map *map;
    struct bus_writer port_writer;
    const struct bus_window *writable[ROM_REGIONS];
    volatile uint32_t sram_writes; /* counts them, for saving */
    uint32_t sram_half;            /* where a Game Master 2 writes */
    _Alignas(8) struct rom_window *registers[ROM_REGISTER_RANGES]; /* GCC then saves a cycle */
    struct rom_window windows[ROM_WINDOWS];
    volatile uint32_t sram_log[ROM_SRAM_LOG];   /* the offsets of the latest writes */
    struct bus_view views[ROM_REGISTER_VALUES]; /* worked out ahead, to keep the hooks short */
    struct scc scc;                             /* SCC_ABSENT unless the type has one */
};

struct rom_setup {
    struct rom_mapper *mapper;
    struct bus_map *map;
    const struct rom_mapping *mapping;
    const struct rom_source *source;
};

/* Puts the mapper, in its reset state, on the map. */
void rom_mapper_init(const struct rom_setup *setup);

/* The rest is for decoders and extras. */

static inline struct rom_window *rom_window_named(struct rom_mapper *mapper, char digit)
{
    return digit == '.' ? NULL : &mapper->windows[digit - '0'];
}

BUS_INLINE struct rom_window *rom_register_at(const struct rom_mapper *mapper, uint32_t address)
{
    return mapper->registers[address >> ROM_REGISTER_BITS];
}

/* A bank past the end wraps, as the address lines of a smaller chip make it. */
BUS_INLINE struct bus_view rom_view_of_bank(const struct rom_mapper *mapper, uint32_t bank)
{
    if (bank >= mapper->bank_count) {
        bank &= mapper->wrap_mask;
        if (bank >= mapper->bank_count) {
            return BUS_NOTHING;
        }
    }
    return (struct bus_view){mapper->rom + (bank << mapper->bank_bits), mapper->bank_mask};
}

/* For a hook that is too long for a 7.16 MHz Z80's next read. If the stack may be what was written,
 * that can be a data read: an interrupt in mode 2 reads its vector straight after it pushes. */
BUS_INLINE void rom_brake(const struct rom_mapper *mapper)
{
    *mapper->map->brake = BUS_BRAKE;
}

BUS_INLINE void rom_show(struct rom_window *window, struct bus_view view)
{
    bus_show(&window->bus, view);
}

#endif

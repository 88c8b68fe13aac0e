/*
 * The page table: all that a bus engine knows about a cartridge.
 *
 *   address --> memory[address >> 8] --> window --> the byte at base + (address & mask)
 *   port    --> ports[port]          --^
 *
 * A read runs no device code before the byte is on the bus. So a device keeps every readable byte
 * ready in memory, and hears of the read afterwards.
 *
 * Hooks run on core 0, one at a time, in bus order, in the gap before the next bus cycle.
 * docs/internals/timing.md has their budgets: about 50 Cortex-M0+ cycles at 7.16 MHz, and 90
 * at 3.58 MHz.
 */
#ifndef CART_BUS_BUS_MAP_H
#define CART_BUS_BUS_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Where a byte is: a pointer. If it points into flash, a load takes about 50 cycles. */
typedef uintptr_t bus_location;

/* For the parts of a hook, which cannot afford a call. */
#define BUS_INLINE __attribute__((always_inline)) static inline

enum {
    BUS_BLOCK_BITS = 8,
    BUS_BLOCKS = 256,
    BUS_PAGE_BITS = 14,
    BUS_PAGES = 4,
    BUS_PORTS = 256,
    BUS_NO_OVERRIDE = 0x10000,
    BUS_BRAKE = 150, /* cycles */
};

/* For a port, `address` is the port's 8 bits. */
typedef void bus_read_hook(void *device, uint32_t address);
typedef void bus_write_hook(void *device, uint32_t address, uint32_t value);

struct bus_window {
    bus_location base;
    uint32_t mask;
    bus_read_hook *after_read; /* or NULL */
    void *device;
};

struct bus_writer {
    bus_write_hook *write;
    void *device;
};

struct bus_map {
    struct bus_writer memory_writer; /* hears every memory write to our slot */

    /* While set, runs after each read by the Z80, of any slot, that has no hook of its own. It is
     * for work that waits on core 1 or is too long for one gap. A device sets and clears it. */
    void (*background)(void *device);
    void *background_device;

    /* One address that reads override_value whatever its window says: FFFFh in an expanded slot.
     * Its window must not be in flash. */
    uint32_t override_address;
    uint32_t override_value;

    /* Called from a read hook, holds the Z80 for a while once that read has ended. */
    void (*stall)(uint32_t microseconds);

    /* A long write hook first stores BUS_BRAKE here; a call would cost too much. That holds only a
     * fast Z80: above 3.7 MHz if the ROM is in flash, and otherwise above 5.7 MHz. */
    volatile uint32_t *brake;

    const struct bus_window *memory[BUS_BLOCKS];
    const struct bus_window *ports[BUS_PORTS];        /* NULL: the port is never driven */
    const struct bus_writer *port_writers[BUS_PORTS]; /* NULL: not ours */

    bool uses_brake; /* without it, the brake of a ROM in SRAM never wakes */
};

extern const uint8_t bus_open; /* FFh */
extern const struct bus_window bus_unmapped;
bus_write_hook bus_ignore_write;

/* A base and a mask, ready for a hook to put in a window. */
struct bus_view {
    bus_location base;
    uint32_t mask;
};

#define BUS_NOTHING ((struct bus_view){(bus_location)&bus_open, 0})

BUS_INLINE void bus_show(struct bus_window *window, struct bus_view view)
{
    window->base = view.base;
    window->mask = view.mask;
}

/* An empty slot with no ports. */
void bus_map_init(struct bus_map *map);

/* Sends the addresses from `first` to `last` to `window`. Too slow for a hook. */
void bus_map_route(struct bus_map *map, uint32_t first, uint32_t last,
                   const struct bus_window *window);

static inline uint8_t bus_window_byte(const struct bus_window *window, uint32_t address)
{
    return *(const uint8_t *)(window->base + (address & window->mask));
}

/*
 * One bus cycle each. They define what an engine does, and the host tests use them;
 * firmware/bus/bus_loop.S does the same in fewer cycles.
 */
uint8_t bus_map_read(struct bus_map *map, uint16_t address);
void bus_map_write(struct bus_map *map, uint16_t address, uint8_t value);
/* Returns false if the port is not driven. */
bool bus_map_read_port(struct bus_map *map, uint8_t port, uint8_t *value);
void bus_map_write_port(struct bus_map *map, uint8_t port, uint8_t value);
/* A read that belongs to another slot or device. */
void bus_map_idle(struct bus_map *map);

#endif

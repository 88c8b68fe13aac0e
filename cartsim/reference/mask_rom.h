/*
 * A cartridge that takes no time, to stand in the slot instead of the RP2040: the limit that the
 * firmware is measured against. It shares no code with the firmware.
 */
#ifndef CARTSIM_REFERENCE_MASK_ROM_H
#define CARTSIM_REFERENCE_MASK_ROM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "cartsim/reference/instant_ide.h"

enum mask_rom_mapper {
    MASK_ROM_PLAIN,
    MASK_ROM_KONAMI,
    MASK_ROM_KONAMI_SCC,
    MASK_ROM_ASCII8,
    MASK_ROM_ASCII16,
    MASK_ROM_NEO8,
    MASK_ROM_NEO16,
    MASK_ROM_SUNRISE,
    MASK_ROM_SUNRISE_MAPPER, /* expanded: the Sunrise in subslot 0, 192 KB of RAM in subslot 1 */
};

enum {
    MASK_ROM_SEGMENTS = 12,
    MASK_ROM_PAGE_SIZE = 0x4000
};

struct mask_rom {
    const uint8_t *bytes;
    size_t size;
    enum mask_rom_mapper mapper;
    uint16_t start; /* of a plain ROM, which is not mirrored */

    uint16_t banks[8]; /* by Z80 address, in units of the mapper's bank size */
    struct instant_ide ide;
    bool ide_shown;
    uint8_t subslots, segments[4];
    uint8_t ram[MASK_ROM_SEGMENTS][MASK_ROM_PAGE_SIZE];
};

/* The caller fills in the first four fields and the IDE's disk, and then resets. */
void mask_rom_reset(struct mask_rom *rom);

/* Where a plain ROM's size and header put it. */
uint16_t mask_rom_usual_start(const uint8_t *bytes, size_t size);

uint8_t mask_rom_read(struct mask_rom *rom, uint16_t address);
void mask_rom_write(struct mask_rom *rom, uint16_t address, uint8_t value);
uint8_t mask_rom_in(const struct mask_rom *rom, uint8_t port);
void mask_rom_out(struct mask_rom *rom, uint8_t port, uint8_t value);

#endif

/*
 * The firmware is a boot stage, which runs from flash, and a chain of programs, of which the boot
 * stage copies one to RAM. An image holds only those that it needs.
 *
 *   +-------------------+--------+------+--------+------+---
 *   | boot stage, label | header | play | header | disk | ...
 *   +-------------------+--------+------+--------+------+---
 */
#ifndef IMAGE_PROGRAMS_H
#define IMAGE_PROGRAMS_H

#include "image/image.h"

enum program_id {
    PROGRAM_PLAY,        /* a ROM cartridge that cannot save */
    PROGRAM_PLAY_BRIDGE, /* a ROM cartridge beside the bridge */
    PROGRAM_DISK,        /* the Sunrise types */
    PROGRAM_MENU,
    PROGRAM_PLAY_SAVING, /* a ROM cartridge with SRAM or flash */
    PROGRAM_COUNT,
};

enum {
    PROGRAM_HEADER_SIZE = 16,
    PROGRAMS_ALL = 0xFF,
};

struct program {
    uint32_t id; /* enum program_id */
    uint32_t size;
    uint32_t address; /* in RAM; the program starts with its vector table */
    uint32_t crc;
    uint32_t offset; /* in flash, just after the header that holds the four fields above */
};

/* The program that serves these contents. */
enum program_id program_for(const struct image_contents *contents);

/* Finds the first program that has its bit in `wanted`. */
bool programs_find(const struct image_label *label, image_reader *read, void *flash,
                   uint32_t wanted, struct program *program);

/* Removes the programs that `contents` will never start from Daybreak's firmware, in place, and
 * returns its new size. */
size_t programs_keep_needed(uint8_t *firmware, size_t size, const struct image_contents *contents);

#endif

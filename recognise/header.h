/*
 * The cartridge header, and what it tells about a ROM's place in memory.
 *
 *   0    2      4           6        8      10         16
 *   | AB | INIT | STATEMENT | DEVICE | TEXT | reserved | a signature, in some homebrew
 *
 * The BIOS looks for it at 4000h and 8000h.
 */
#ifndef RECOGNISE_HEADER_H
#define RECOGNISE_HEADER_H

#include <stdbool.h>

#include "recognise/span.h"

enum {
    MSX_PAGE_SIZE = 0x4000,
    MSX_MEMORY_SIZE = 0x10000,
    USUAL_PLAIN_SIZE = 2 * MSX_PAGE_SIZE, /* what fits between the BIOS and the RAM */
};

bool header_at(struct bytes rom, size_t offset);

/* Whether the ROM has a header in a page that the BIOS could get to see. */
bool header_exists(struct bytes rom);

/* Whether the "AB" is just two letters of a text. */
bool header_is_text(struct bytes rom);

/* Of the header at the start; 0 if there is none. */
uint16_t header_init(struct bytes rom);

/* The eight bytes after the header at `offset`; empty if there is none. */
struct span header_signature(struct bytes rom, size_t offset);

/* Where openMSX starts a plain ROM. Its database relies on this wherever it names no address. */
uint16_t header_start_in_openmsx(struct bytes rom);

/* Where an unknown plain ROM most likely starts. */
uint16_t header_likely_start(struct bytes rom);

/* A BASIC program, a CALL extension or a device: the BIOS would take a mirror for a second one. */
bool header_forbids_mirrors(struct bytes rom);

#endif

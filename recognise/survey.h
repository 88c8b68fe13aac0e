/*
 * What a ROM's code does to its own slot, whatever mapper that may have.
 *
 * The code is followed from INIT, through calls, branches and copies in RAM, as far as it lies in
 * the first 32 KB. The rest is swept for bytes that look like a bank write in working code.
 */
#ifndef RECOGNISE_SURVEY_H
#define RECOGNISE_SURVEY_H

#include "recognise/recognise.h"

enum {
    REGION_BITS = 13, /* a region is one of the eight 8 KB of the Z80's addresses */
    PAGE_1_REGIONS = 0x0C,
    PAGE_2_REGIONS = 0x30,

    /* Every mapper's bank registers start on a multiple of 2 KB from 4000h to B800h. */
    TARGET_BITS = 11,
    FIRST_TARGET_ADDRESS = 0x4000,
    BANK_TARGETS = 16,
    /* Then come the control registers of the flash cartridges. */
    TARGET_7FFD = BANK_TARGETS,
    TARGET_7FFE,
    TARGET_7FFF,
    TARGET_COUNT,
};

/* The writes to one address. */
struct target_writes {
    uint16_t followed;  /* places in code that was reached from INIT */
    uint16_t swept;     /* places elsewhere */
    uint16_t words;     /* of all those, the ones that also write the next address */
    uint16_t at_end;    /* and the ones to the last byte of the 2 KB, a habit of ASCII16 programs */
    uint16_t highest;   /* of the known values */
    uint8_t low_values; /* a bit for each of the values 0 to 7 */
    bool has_known;
    bool has_unknown;
    uint8_t then_used;       /* regions that the code reads or calls soon after a write */
    uint8_t changed_from[2]; /* regions with code that writes other than 0, and other than 1 */
};

struct survey {
    struct target_writes targets[TARGET_COUNT];
    bool uses_scc;

    /* The rest is about followed code. */
    uint8_t read;           /* regions */
    uint8_t run;            /* regions that it calls or jumps to */
    uint16_t page_2_jumps;  /* calls and jumps from page 1 */
    uint16_t page_2_stores; /* to no register: RAM is there at times */
    uint16_t past_end;      /* calls and jumps to just after the file's end */
    bool init_returns;
};

/* `layout` has the bank that each region shows, or a dot: "..0123..". The header is at offset 0.
 * The time taken grows with the ROM's size, whatever it holds. */
void survey_follow(struct survey *survey, struct bytes rom, const char *layout,
                   struct recognition_workspace *workspace);

/* Adds the code that survey_follow, with the same workspace, has not reached. */
void survey_sweep(struct survey *survey, struct bytes rom, struct recognition_workspace *workspace);

#endif

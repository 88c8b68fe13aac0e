/* The command line. */
#ifndef LOADROM_OPTIONS_H
#define LOADROM_OPTIONS_H

#include "cart/rom/rom_types.h"
#include "loadrom/failure.h"
#include "recognise/placement.h"

/* Paths that were not given are NULL. */
struct options {
    const char *rom;
    const char *output;
    const char *nextor;
    const char *firmware;
    const char *member;
    const char *database;
    const char *drive;
    const struct rom_type *type;
    struct placement placement;
    size_t flash_size;
    size_t selftest_size;
    unsigned wait; /* for the drive, in seconds */
    bool sunrise, mapper, bridge, no_readback, selftest, classic;
    bool flash, info, json, help, version;
};

/* What holds with no arguments. */
struct options options_defaults(void);

/* Sets `json` even if it fails. */
bool options_parse(struct options *options, int argc, char **argv, struct failure *failure);

/* Whether the cartridge is a Sunrise interface rather than one of the ROM types. */
bool options_choose_sunrise(const struct options *options);

bool options_place_rom(const struct options *options);

/* Whether any option has a say in the image that is written. */
bool options_shape_image(const struct options *options);

void options_print_help(void);

#endif

/* The command line. */
#ifndef LOADROM_OPTIONS_H
#define LOADROM_OPTIONS_H

#include "cart/rom_types.h"
#include "loadrom/failure.h"

enum {
    START_UNKNOWN = -1
};

enum mirroring {
    MIRRORING_UNKNOWN,
    MIRRORING_ON,
    MIRRORING_OFF
};

/* Paths that were not given are NULL. */
struct options {
    const char *rom;
    const char *output;
    const char *nextor;
    const char *firmware;
    const struct rom_type *type;
    int32_t start;
    enum mirroring mirroring;
    size_t flash_size;
    size_t selftest_size;
    bool sunrise, mapper, bridge, no_readback, selftest, classic;
    bool info, json, help, version;
};

/* What holds with no arguments. */
struct options options_defaults(void);

/* Sets `json` even if it fails. */
bool options_parse(struct options *options, int argc, char **argv, struct failure *failure);

/* Whether the cartridge is a Sunrise interface rather than one of the ROM types. */
bool options_choose_sunrise(const struct options *options);

void options_print_help(void);

#endif

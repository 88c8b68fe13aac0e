/* The command line. */
#ifndef LOADROM_CLI_OPTIONS_H
#define LOADROM_CLI_OPTIONS_H

#include "loadrom/failure.h"
#include "loadrom/recipe.h"

#define OPTIONS_MAPPER_IS_NOT_TYPE                                                                 \
    "-m and --mapper add mapper RAM to Nextor; they do not choose a ROM's mapper."

/* Paths that were not given are NULL. */
struct options {
    char **files; /* and folders */
    size_t file_count;
    const char *output;
    const char *nextor;
    const char *firmware;
    const char *member;
    const char *patch;
    const char *save;
    const char *database;
    const char *drive;
    struct recipe recipe; /* as far as it needs no file */
    unsigned wait;        /* for the drive, in seconds */
    bool menu, selftest, classic;
    bool flash, info, json, help, version;
};

/* Sets `json` even if it fails. */
bool options_parse(struct options *options, int argc, char **argv, struct failure *failure);

bool options_place_rom(const struct options *options);

/* Whether any option has a say in the image that is written. */
bool options_shape_image(const struct options *options);

#endif

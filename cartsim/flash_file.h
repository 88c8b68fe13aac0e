/* What the flash chip holds when a run starts, and --flash-file, which keeps it between runs. */
#ifndef CARTSIM_FLASH_FILE_H
#define CARTSIM_FLASH_FILE_H

#include "cartsim/options.h"

struct flash_contents {
    uint8_t *bytes; /* from malloc, also after a failure */
    size_t size;
};

/* The file's contents or a blank chip, with the UF2 written over it as the boot ROM would. */
bool flash_file_load(struct flash_contents *flash, const struct options *options);

/* Does nothing without --flash-file. */
bool flash_file_store(const struct flash_contents *flash, const struct options *options);

#endif

/* All that decides an image besides its input files. The bytes belong to the caller. */
#ifndef LOADROM_RECIPE_H
#define LOADROM_RECIPE_H

#include "cart/rom/rom_types.h"
#include "recognise/placement.h"
#include "recognise/span.h"

enum mode {
    MODE_AUTOMATIC, /* MODE_GAME for one file, and the menu for none, several or a folder */
    MODE_MENU,
    MODE_GAME,
    MODE_NEXTOR,
    MODE_SELFTEST,
};

enum engine {
    ENGINE_DEFAULT,
    ENGINE_CLASSIC,
    ENGINE_OTHER, /* not Daybreak's firmware: it gets the bare record */
};

struct nextor {
    struct bytes rom;   /* empty: there is none */
    const char *source; /* its path, for the report */
};

struct recipe {
    enum mode mode;
    size_t flash_size;
    const struct rom_type *type; /* of the only ROM, or of the self-test */
    struct placement placement;  /* of the only ROM */
    size_t selftest_size;
    bool sunrise, mapper, bridge, no_readback;
    bool flash_waits, no_psg, has_volume;
    uint8_t volume; /* in percent */

    enum engine engine;
    struct bytes firmware;
    struct bytes database; /* a table; see recognise/database.h */
    struct nextor nextor;  /* without one, a Nextor ROM among the inputs is used */

    /* Is called as the ROMs of a collection are recognised. It may be NULL. */
    void (*show_progress)(size_t done, size_t total);
};

#endif

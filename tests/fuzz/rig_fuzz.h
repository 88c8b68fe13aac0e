/* What the two targets that drive the menu's stick share. */
#ifndef TESTS_FUZZ_RIG_FUZZ_H
#define TESTS_FUZZ_RIG_FUZZ_H

#include "recognise/units.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/stick_rig.h"

/* Leaves 4 blocks for ROMs. */
static inline void boot_on_a_small_flash(void)
{
    rig_init(1 * MB, 320 * KB);
    rig_boot();
}

/* A ROM is either ready and whole, or refused with a message. */
static inline void prepare_and_check(uint32_t index)
{
    struct menu_game game = {0};
    rig.menu = (struct menu){.answers = "0"};
    if (rig.stick.files.prepare(&rig.stick.files, &rig.menu, index, &game)) {
        const struct image_memory flash = {rig.flash.bytes, rig.flash.device.size};
        require(game.candidate_count && image_is_intact(&flash, &game.contents));
    } else {
        require(rig.menu.told[0]);
    }
}

#endif

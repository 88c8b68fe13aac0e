/* The stick's sources on the host: over a stick in memory and a fake flash, under a fake menu. */
#ifndef TESTS_SUPPORT_STICK_RIG_H
#define TESTS_SUPPORT_STICK_RIG_H

#include "menu/dialogs.h"
#include "menu/stick/state.h"
#include "tests/support/fake_flash.h"
#include "tests/support/memory_stick.h"

struct menu {
    char told[MENU_TEXT_SIZE + 1]; /* the latest message */
    char asked[MENU_TEXT_SIZE];    /* the latest question's answers, each followed by a bar */
    uint32_t bars;                 /* calls of menu_progress */

    /* For a test to set. */
    const char *answers;   /* a digit for each question; at its end, Escape */
    uint32_t escape_after; /* so many calls of menu_progress; 0 is never */
    bool is_waiting;
};

struct stick_rig {
    struct menu menu;
    struct memory_stick usb;
    struct fake_flash flash;
    uint32_t image_end;
    struct bytes database;
    struct stick stick;
    struct rom_job job;
};

extern struct stick_rig rig;

/* A flash chip that is full of junk. Set up `rig.usb` too, and then call rig_boot. */
void rig_init(uint32_t flash_size, uint32_t image_end);
void rig_free(void);

/* As after a reset: only the flash and the stick remain. It ends with rig_settle. */
void rig_boot(void);
/* Does the menu's work until the list is complete. */
void rig_settle(void);

struct menu_entry rig_get(struct menu_source *source, uint32_t index);
/* The open folder's names, each followed by a bar. */
const char *rig_names(struct menu_source *source);
/* These abort if the open folder has no such name. */
uint32_t rig_index_of(struct menu_source *source, const char *name);
void rig_open(struct menu_source *source, const char *name);
bool rig_prepare(struct menu_source *source, const char *name, struct menu_game *game);

/* Whether the flash has been changed in the ROM cache alone. */
bool rig_spared_the_rest(void);

#endif

/*
 * What a program is to do. The boot stage fills it in from the image after a reset. The menu fills
 * it in and restarts the RP2040, which leaves SRAM as it is and does not reset the MSX.
 */
#ifndef FIRMWARE_LAUNCH_H
#define FIRMWARE_LAUNCH_H

#include "image/image.h"

enum launch_reason {
    LAUNCH_AFTER_RESET,
    LAUNCH_FROM_MENU, /* the Z80 is waiting in its own RAM */
    LAUNCH_DAMAGED,   /* the image failed its checks: `contents` has only the record */
};

struct launch {
    uint32_t reason; /* enum launch_reason */
    struct image_contents contents;
    const struct disk_map *disk_map; /* with IMAGE_DISK_MAP; in RAM that OUTLASTS_RESTART */
    bool is_warm;           /* SRAM has had power since an earlier boot: a reset, not a power-on */
    uint32_t power_mark[2]; /* how the boot stage knows */
};

/* memory.ld gives it the same place in the boot stage and in every program. */
extern struct launch launch;

/* A variable of the menu's that outlasts launch_restart, since it lies in the next program's
 * cartridge memory. Start-up does not clear it. */
#define OUTLASTS_RESTART __attribute__((section(".bss.cartridge_memory")))

/* Restarts the RP2040 into the program that serves `contents`. The cartridge is off the bus for as
 * long as after a reset, and for good if the type is 0. The flash must not be busy. Either core may
 * call this. */
_Noreturn void launch_restart(const struct image_contents *contents);

/* For the boot stage: true, once, if launch_restart caused this boot. */
bool launch_take_request(void);

#endif

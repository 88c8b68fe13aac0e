/*
 * What every program has in common. Each has one job, and a main.c that sets it up:
 *
 *   play/    a ROM cartridge, with or without the bridge beside it
 *   disk/    the Sunrise IDE, the mapper RAM and the bridge
 *   menu/    the menu
 */
#ifndef FIRMWARE_JOB_H
#define FIRMWARE_JOB_H

#include "cart/bus/bus_map.h"
#include "firmware/launch.h"

/* What the MSX sees. It is an empty slot when job_main begins. */
extern struct bus_map job_map;

/* Each program defines this. It runs on core 0, and returns only if it cannot serve `contents`,
 * which leaves the slot empty. */
void job_main(const struct image_contents *contents);

/* Serves job_map, for good. `flash_pages` has a bit for each 16 KB page that may show flash. */
_Noreturn void job_serve(uint32_t flash_pages);

/* Serves a message in place of the cartridge. */
_Noreturn void job_say_that_the_rom_is_damaged(void);

#endif

/*
 * The sound of a ROM cartridge, through a USB sound card.
 *
 *   core 0   bus hooks --> the FIFO between the cores
 *   core 1   its interrupt --> write log --> mixer --> stream --> card
 *
 * Core 0 gives each write away with one store, and never learns what became of it.
 */
#ifndef FIRMWARE_SOUND_SOUND_H
#define FIRMWARE_SOUND_SOUND_H

#include "cart/rom/scc.h"
#include "image/image.h"

/* On core 0, before core 1 starts. `scc` may be SCC_ABSENT. */
void sound_init(const struct image_contents *contents, struct scc *scc);

/* On core 1, after clock_init_sleep and before host_start. */
void sound_begin(void);

/* Gives `other_work` a turn whenever there are 500 us to spare, which is at least once in each
 * millisecond. Both return true if they should be called again before the core sleeps. */
bool sound_poll(bool (*other_work)(void));

#endif

/* Saved games in the play programs. For a ROM that cannot save, none of this does anything. */
#ifndef FIRMWARE_SAVES_SAVING_H
#define FIRMWARE_SAVES_SAVING_H

#include "cart/rom/rom_mapper.h"
#include "image/image.h"

/* On core 0, when the mapper is on job_map and the bus is not yet served. */
void saving_init(const struct image_contents *contents, const struct rom_mapper *mapper,
                 const struct rom_source *source);

/* Whether core 1 has work to do. */
bool saving_is_on(void);

/* On core 1, before all else. It may take seconds, but only while the game cannot have started. */
void saving_begin(void);

/* On core 1, after clock_init_sleep. Returns true if it should be called again before clock_sleep,
 * which it ends in time for the next call. A call takes up to 0.15 ms; or up to 0.45 ms, once in
 * 2 ms, if the ROM is in flash and the chip is as slow as its data sheet allows. */
bool saving_poll(void);

#endif

/* What a play program runs beside the ROM, with the USB port and core 1. Each links one. */
#ifndef FIRMWARE_PLAY_COMPANION_H
#define FIRMWARE_PLAY_COMPANION_H

#include "cart/rom/rom_mapper.h"
#include "image/image.h"

/* On core 0, when the ROM is on job_map and the bus is not yet served. */
void companion_start(const struct image_contents *contents, struct rom_mapper *mapper);

#endif

/* What Nextor gets as its disk. The classic engine has only the whole stick, and no notice. */
#ifndef FIRMWARE_DISK_MEDIUM_H
#define FIRMWARE_DISK_MEDIUM_H

#include "cart/bus/bus_map.h"
#include "image/image.h"

/* Call after usb_core_init, and before anything else uses the cartridge's memory. Returns what to
 * show at STICK_NOTICE_ADDRESS. */
struct bus_view medium_choose(const struct image_contents *contents);

#endif

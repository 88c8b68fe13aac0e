#include "cart/stick_notice.h"
#include "firmware/disk/medium.h"
#include "firmware/launch.h"
#include "firmware/usb/usb_core.h"
#include "storage/mapped_disk.h"

_Static_assert(sizeof(struct disk_map) <= USB_CORE_SLOTS / 2 * DISK_SECTOR_SIZE,
               "the map takes half of the ring");

static struct stick_notice notice;
static struct mapped_disk image;

static void examine(enum fingerprint_sector which, const uint8_t *sector)
{
    stick_notice_examine(&notice, which, sector);
}

static void serve_image(void)
{
    struct disk_map *map = usb_core_serve_instead(&image.disk);
    *map = *launch.disk_map;
    if (!disk_map_is_sealed(map)) {
        *map = (struct disk_map){0}; /* has no sector to write */
    }
    mapped_disk_init(&image, &usb_core_stick()->disk, map, 0);
}

struct bus_view medium_choose(const struct image_contents *contents)
{
    if (launch.reason == LAUNCH_FROM_MENU && contents->options & IMAGE_DISK_MAP) {
        serve_image();
        return BUS_NOTHING;
    }
    usb_core_stick()->mount.examine = examine;
    return stick_notice_init(&notice);
}

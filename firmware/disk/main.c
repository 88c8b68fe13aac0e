/* The disk program: Nextor's ROM, the Sunrise IDE, and the mapper RAM and the bridge if asked. */
#include "cart/disk_cartridge.h"
#include "firmware/core1.h"
#include "firmware/disk/medium.h"
#include "firmware/job.h"
#include "firmware/rom_loader.h"
#include "firmware/usb/usb_core.h"

static struct disk_cartridge cartridge;

void core1_main(void)
{
    usb_core_run();
}

void job_main(const struct image_contents *contents)
{
    if (!image_has_sunrise(contents) || contents->rom_size != SUNRISE_ROM_SIZE) {
        return;
    }
    usb_core_init(&cartridge.queue);
    struct bus_view notice = medium_choose(contents);
    struct rom_source source = rom_loader_place(contents, disk_cartridge_ram_size(contents));
    disk_cartridge_init(&cartridge, &job_map, contents, &source, notice);
    core1_start();
    job_serve(rom_loader_is_in_flash(&source) ? DISK_CARTRIDGE_PAGES : 0);
}

/* The menu program. Core 0 serves the terminal, and core 1 does all the rest. */
#include "cart/ram/ram_mapper.h"
#include "cart/rom_cartridge.h"
#include "firmware/core1.h"
#include "firmware/flash/flash_driver.h"
#include "firmware/job.h"
#include "firmware/menu/saves.h"
#include "firmware/menu/sound_card.h"
#include "firmware/menu/stick.h"
#include "firmware/xip.h"
#include "hardware/sync.h"
#include "menu/directory_source.h"
#include "menu/disks/disks.h"
#include "menu/menu.h"
#include "saves/save_shape.h"

static struct terminal terminal;
IN_CACHE_RAM static struct directory_source packed;
static struct disks disks;
static struct menu menu;

static uint32_t flash_crc(uint32_t offset, uint32_t size)
{
    flash_finish(flash_driver_open());
    return xip_crc(offset, size);
}

static bool fits_in_sram(const struct image_contents *contents)
{
    const uint32_t room = save_is_possible(contents) ? SAVE_CARTRIDGE_MEMORY : RAM_MAPPER_SIZE;
    return image_has_sunrise(contents) || (rom_cartridge_is_possible(contents) &&
                                           contents->rom_size + save_ram_size(contents) <= room);
}

static struct menu_platform platform = {
    .flash_words = (const uint32_t *)XIP_BASE,
    .crc = flash_crc,
    .fits_in_sram = fits_in_sram,
    .launch = launch_restart,
};

void core1_main(void)
{
    xip_cache_becomes_ram();
    platform.flash = flash_driver_open();
    menu_init(&menu, &platform, &terminal, &launch.contents, !launch.is_warm);
    if (!directory_source_init(&packed, &platform, &launch.contents, stick_idle_scratch())) {
        menu_tell(&menu, "The image is damaged", NULL,
                  "Its list of entries cannot be read. Flash it again.");
    }
    menu_add_source(&menu, &packed.source);
    sound_card_start(&menu);
    struct stick *stick = stick_start(&menu, &platform, &packed);
    disks = (struct disks){.stick = stick, .packed = &packed, .map = &launch.disk_map};
    disks_add(&disks, &menu);
    saves_start(&menu, &packed, stick);
    for (;;) {
        if (!menu_work(&menu)) {
            platform.sleep();
        }
    }
}

static void hear_write(void *device, uint32_t address, uint32_t value)
{
    terminal_write(device, address, value);
    __sev();
}

void job_main(const struct image_contents *contents)
{
    (void)contents;
    if (launch.reason == LAUNCH_DAMAGED) {
        job_say_that_the_rom_is_damaged();
    }
    terminal_init(&terminal, &job_map);
    job_map.memory_writer = (struct bus_writer){hear_write, &terminal};
    core1_start();
    job_serve(0);
}

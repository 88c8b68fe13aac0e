#include "firmware/job.h"

#include "firmware/bus/bus_pio.h"
#include "firmware/bus/engine.h"
#include "hardware/structs/busctrl.h"
#include "hardware/sync.h"

enum {
    PAGE_1 = 0x4000
};

/* z80/damaged.asm. Its size is a power of two. */
extern const uint8_t damaged_rom[];
extern const size_t damaged_rom_size;

struct bus_map job_map;

void job_serve(uint32_t flash_pages)
{
    busctrl_hw->priority = BUSCTRL_BUS_PRIORITY_PROC0_BITS;
    engine_run(&job_map, flash_pages, launch.contents.options & IMAGE_FLASH_WAITS);
}

void job_say_that_the_rom_is_damaged(void)
{
    static struct bus_window window;
    bus_map_init(&job_map);
    bus_show(&window, (struct bus_view){(bus_location)damaged_rom, damaged_rom_size - 1});
    bus_map_route(&job_map, PAGE_1, PAGE_1 + damaged_rom_size - 1, &window);
    job_serve(0);
}

int main(void)
{
    bus_pio_release_pads();
    engine_prepare();
    bus_map_init(&job_map);
    job_main(&launch.contents);
    for (;;) {
        __wfi();
    }
}

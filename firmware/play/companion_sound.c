/* Core 1 of the usual play program: the sound, saved games, and a USB host that leaves sticks
 * alone. */
#include "firmware/core1.h"
#include "firmware/play/companion.h"
#include "firmware/saves/saving.h"
#include "firmware/sound/sound.h"
#include "firmware/usb/clock.h"
#include "firmware/usb/driver.h"
#include "firmware/usb/host.h"
#include "tusb.h"

/* All that can go on while TinyUSB is in the middle of something. */
static bool serve(void)
{
    const bool has_worked = driver_poll(clock_ms());
    return sound_poll(saving_poll) || has_worked;
}

void tusb_time_delay_ms_api(uint32_t ms)
{
    /* The first millisecond may be nearly over. */
    for (const uint32_t began_ms = clock_ms(); clock_ms() - began_ms <= ms;) {
        if (!serve()) {
            clock_sleep();
        }
    }
}

void core1_main(void)
{
    saving_begin();
    clock_init_sleep();
    sound_begin();
    host_start();
    for (;;) {
        const bool has_worked = serve();
        if (!host_poll(clock_ms()) && !has_worked) {
            clock_sleep();
        }
    }
}

void companion_start(const struct image_contents *contents, struct rom_mapper *mapper)
{
    sound_init(contents, &mapper->scc);
    core1_start();
}

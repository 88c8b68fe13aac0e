/* Core 1 only stores saved games, and stays off for a ROM that has none. */
#include "firmware/core1.h"
#include "firmware/play/companion.h"
#include "firmware/saves/saving.h"
#include "firmware/usb/clock.h"

void core1_main(void)
{
    saving_begin();
    clock_init_sleep();
    for (;;) {
        if (!saving_poll()) {
            clock_sleep();
        }
    }
}

void companion_start(const struct image_contents *contents, struct rom_mapper *mapper)
{
    (void)contents;
    (void)mapper;
    if (saving_is_on()) {
        core1_start();
    }
}

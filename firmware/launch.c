#include "firmware/launch.h"

#include "hardware/structs/psm.h"
#include "hardware/structs/watchdog.h"
#include "image/crc32.h"

/* The watchdog's scratch registers outlive its own reset, but not the MSX's. The boot ROM uses the
 * last four. */
enum {
    MAGIC_REGISTER,
    CRC_REGISTER,
};

#define MAGIC 0xDA7B4EA4u

_Static_assert(sizeof(struct launch) <= 256, "memory.ld has no more room for it");

static uint32_t launch_crc(void)
{
    return crc32_add(CRC32_START, (const uint8_t *)&launch, sizeof launch);
}

void launch_restart(const struct image_contents *contents)
{
    uint32_t image_end = launch.contents.image_end;
    launch.contents = *contents;
    launch.contents.image_end = image_end;
    launch.reason = LAUNCH_FROM_MENU;
    watchdog_hw->scratch[CRC_REGISTER] = launch_crc();
    watchdog_hw->scratch[MAGIC_REGISTER] = MAGIC;

    /* All but the oscillators, as the SDK's watchdog_reboot has it. */
    psm_hw->wdsel = PSM_WDSEL_BITS & ~(PSM_WDSEL_ROSC_BITS | PSM_WDSEL_XOSC_BITS);
    hw_set_bits(&watchdog_hw->ctrl, WATCHDOG_CTRL_TRIGGER_BITS);
    for (;;) {
        tight_loop_contents();
    }
}

bool launch_take_request(void)
{
    bool is_requested = watchdog_hw->scratch[MAGIC_REGISTER] == MAGIC &&
                        watchdog_hw->scratch[CRC_REGISTER] == launch_crc();
    watchdog_hw->scratch[MAGIC_REGISTER] = 0;
    return is_requested;
}

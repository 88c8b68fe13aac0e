#include "cart/bridge/bridge.h"
#include "firmware/core1.h"
#include "firmware/job.h"
#include "firmware/play/companion.h"
#include "firmware/saves/saving.h"
#include "firmware/usb/usb_core.h"

static struct bridge bridge;
static struct block_queue queue;

void core1_main(void)
{
    saving_begin();
    usb_core_share(saving_poll);
    usb_core_run();
}

void companion_start(const struct image_contents *contents, struct rom_mapper *mapper)
{
    (void)contents;
    (void)mapper;
    bridge_init(&bridge, &job_map, &queue);
    usb_core_init(&queue);
    core1_start();
}

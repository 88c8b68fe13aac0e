#include "firmware/menu/usb_disk.h"

#include "firmware/menu/sound_card.h"
#include "firmware/usb/clock.h"
#include "firmware/usb/driver.h"
#include "firmware/usb/host.h"
#include "firmware/usb/sticks.h"
#include "firmware/xip.h"
#include "tusb.h"

IN_CACHE_RAM static struct scsi_disk disk;
static void (*other_work)(void);
static bool has_worked;

static void serve(void)
{
    const uint32_t now_ms = clock_ms();
    has_worked = driver_poll(now_ms);
    sticks_poll(host_expects_device(now_ms), now_ms);
    has_worked |= disk.disk.poll(&disk.disk, now_ms);
    has_worked |= sound_card_poll();
}

void tusb_time_delay_ms_api(uint32_t ms)
{
    /* The first millisecond may be nearly over. */
    for (const uint32_t began_ms = clock_ms(); clock_ms() - began_ms <= ms;) {
        serve();
        other_work();
        usb_disk_sleep();
    }
}

struct disk *usb_disk_start(void (*meanwhile)(void))
{
    other_work = meanwhile;
    scsi_disk_init(&disk);
    sticks_init(&disk);
    clock_init_sleep();
    host_start();
    serve();
    return &disk.disk;
}

void usb_disk_poll(void)
{
    serve();
    has_worked |= host_poll(clock_ms());
}

void usb_disk_sleep(void)
{
    if (!has_worked) {
        clock_sleep();
    }
}

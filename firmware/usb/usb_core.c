#include "firmware/usb/usb_core.h"

#include "firmware/usb/clock.h"
#include "firmware/usb/driver.h"
#include "firmware/usb/host.h"
#include "firmware/usb/sticks.h"
#include "storage/block_server.h"
#include "tusb.h"

static struct scsi_disk disk;
static struct block_server server;
static block_slot slots[USB_CORE_SLOTS]; /* usb.cmake says how many */
static struct disk *served = &disk.disk;
static bool (*poll_other_work)(void);

/* All that can go on while TinyUSB is in the middle of something. */
static bool serve(void)
{
    const uint32_t now_ms = clock_ms();
    bool has_worked = driver_poll(now_ms);
    sticks_poll(host_expects_device(now_ms), now_ms);
    has_worked |= disk.disk.poll(&disk.disk, now_ms);
    has_worked |= served != &disk.disk && served->poll(served, now_ms);
    has_worked |= block_server_poll(&server, now_ms);
    has_worked |= poll_other_work && poll_other_work();
    return has_worked;
}

void usb_core_share(bool (*poll)(void))
{
    poll_other_work = poll;
}

/* The host waits in here, for tenths of a second whenever something is plugged in. */
void tusb_time_delay_ms_api(uint32_t ms)
{
    /* The first millisecond may be nearly over. */
    for (const uint32_t began_ms = clock_ms(); clock_ms() - began_ms <= ms;) {
        if (!serve()) {
            clock_sleep();
        }
    }
}

void usb_core_run(void)
{
    clock_init_sleep();
    host_start();
    if (setjmp(host_escape)) {
        host_restart_soon();
    }
    for (;;) {
        const bool has_worked = serve();
        if (!host_poll(clock_ms()) && !has_worked) {
            clock_sleep();
        }
    }
}

void usb_core_init(struct block_queue *queue)
{
    scsi_disk_init(&disk);
    sticks_init(&disk);
    block_server_init(&server, queue, &disk.disk,
                      (struct block_ring){slots, USB_CORE_SLOTS, driver_pace});
}

struct scsi_disk *usb_core_stick(void)
{
    return &disk;
}

void *usb_core_serve_instead(struct disk *wrapper)
{
    served = wrapper;
    block_server_init(&server, server.queue, wrapper,
                      (struct block_ring){slots, USB_CORE_SLOTS / 2, driver_pace});
    return slots[USB_CORE_SLOTS / 2];
}

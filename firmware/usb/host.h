/*
 * Runs TinyUSB's enumeration, and supervises it.
 *
 * TinyUSB has no time-outs, and at many faults it just stops. So it is given one device at a time,
 * and a device that it does not finish is reset and tried again. The last resort is to start the
 * controller and TinyUSB afresh, which resets everything on the bus.
 *
 * The program supplies tusb_time_delay_ms_api. All waiting is done in there, so it must keep
 * driver_poll and the program's own work going. With 0 it returns at the next millisecond.
 */
#ifndef FIRMWARE_USB_HOST_H
#define FIRMWARE_USB_HOST_H

#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>

#include "storage/descriptors.h"

enum {
    HOST_ROOT_PORT = 0,
    HOST_PLACES = 32, /* a place is the root port, or a port of a hub */
};

/* A driver for one class of device. */
struct host_client {
    /* Any device but a hub has been configured. */
    void (*added)(uint8_t address, uint8_t place, const struct usb_function *function);
    /* The address is void, perhaps only because of a reset. It need not be a device of this
     * client's, nor in use at all. */
    void (*removed)(uint8_t address);
    /* What was in that port of a hub has been pulled out. May be NULL. */
    void (*unplugged)(uint8_t place);
    /* While true, the bus is not restarted for the sake of a device that does not work. */
    bool (*in_use)(void);
    struct host_client *next; /* the host's */
};

/* Where core 1 goes in place of a panic of TinyUSB's stock controller driver. */
extern jmp_buf host_escape;

void host_add_client(struct host_client *client);
void host_start(void);
void host_restart_soon(void);
/* Has the device in this place reset and enumerated afresh. */
void host_reset_port(uint8_t place);

/* Returns true if it did something. It may spend seconds in tusb_time_delay_ms_api. */
bool host_poll(uint32_t now_ms);

/* Whether a device may yet come out of what is going on. */
bool host_expects_device(uint32_t now_ms);

#endif

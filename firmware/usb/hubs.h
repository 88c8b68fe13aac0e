/*
 * The ports of the hubs. TinyUSB configures a hub; this decides what happens at its ports.
 *
 *     connected --debounce--> reset --> enumerated by TinyUSB --> in use
 *         ^---- disabled <---- enumeration failed, or a reset is asked for
 *
 * TinyUSB's own port handling resets a port before its contacts have settled, never tries again,
 * and stops listening to the hub at the first request that fails.
 */
#ifndef FIRMWARE_USB_HUBS_H
#define FIRMWARE_USB_HUBS_H

#include <stdbool.h>
#include <stdint.h>

#include "tusb_option.h"

enum {
    HUBS_FIRST_ADDRESS = CFG_TUH_DEVICE_MAX + 1, /* TinyUSB puts hubs after the other devices */
    HUBS_PORTS = 7,                              /* as many as TinyUSB's status byte has room for */
};

enum hubs_health {
    HUBS_WORKING,
    HUBS_FAULTY,       /* a hub or a device does not work, which a bus reset might cure */
    HUBS_CANNOT_RESET, /* a port that a client waits for is on such a hub */
};

/* A port's number among all. 0 is the root port. */
static inline uint8_t hubs_place(uint8_t hub, uint8_t port)
{
    return hub ? (uint8_t)((hub - HUBS_FIRST_ADDRESS) * HUBS_PORTS + port) : 0;
}

void hubs_init(void);
void hubs_add(uint8_t address, uint8_t status_endpoint, uint8_t port_count);

/* Asks for every hub's status, which shows whether it still answers. */
void hubs_check(void);
void hubs_reset_port(uint8_t place);
void hubs_enumeration_ended(uint8_t place, bool has_worked);

/* Only while no device is being enumerated. Returns true if it did something. */
bool hubs_poll(void);
bool hubs_await_reset(void);
enum hubs_health hubs_health(void);

/* What host.c does for this file. */

/* Lets time pass, and TinyUSB run. Returns false if the bus is about to be restarted. */
bool host_wait(uint32_t ms);
/* Waits for a new device's contacts and power to settle. Returns as host_wait. */
bool host_debounce(void);
/* The port has been reset. */
void host_enumerate(uint8_t hub, uint8_t port, bool is_retry);
void host_remove(uint8_t hub, uint8_t port);
void host_report_unplugging(uint8_t place);

#endif

/* TinyUSB's host-controller interface (host/hcd.h), on top of epx.h. */
#ifndef FIRMWARE_USB_HCD_H
#define FIRMWARE_USB_HCD_H

#include <stdbool.h>
#include <stdint.h>

/* Tells TinyUSB of the root port and of its transfers, and polls the hubs. Returns true if it did
 * something. */
bool hcd_poll(uint32_t now_ms);

#endif

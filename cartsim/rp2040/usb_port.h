/* Where the USB controller plugs in: see struct rp2040_usb. */
#ifndef CARTSIM_RP2040_USB_PORT_H
#define CARTSIM_RP2040_USB_PORT_H

#include "cartsim/rp2040/bus.h"

enum {
    RP_USB_RAM_SIZE = 0x1000
};

void rp_usb_reset(struct rp2040 *chip);
void rp_usb_run(struct rp2040 *chip);
bool rp_usb_access_ram(struct rp2040 *chip, struct rp_access *access);
bool rp_usb_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_usb_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);

#endif

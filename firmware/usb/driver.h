/* What the two builds do differently: driver_default.c has ours, driver_classic.c TinyUSB's. */
#ifndef FIRMWARE_USB_DRIVER_H
#define FIRMWARE_USB_DRIVER_H

#include "firmware/usb/sticks.h"
#include "host/hcd.h"
#include "storage/block_stream.h"

extern const enum block_pace driver_pace;

/* Fills in the callbacks of the stick's pipes, all but reset_port. */
void driver_open(struct stick *stick, struct scsi_disk *disk);

/* Sees each event before TinyUSB does. Returns false to keep it from TinyUSB. */
bool driver_sees(const hcd_event_t *event);

/* Attends to the controller. Returns true if it did something. */
bool driver_poll(uint32_t now_ms);

#endif

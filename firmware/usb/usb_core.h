/* Core 1: USB, the stick, and the serving end of the block queue. */
#ifndef FIRMWARE_USB_USB_CORE_H
#define FIRMWARE_USB_USB_CORE_H

#include "storage/block_queue.h"

/* Core 0 calls this once, when clk_usb runs at 48 MHz and the timer ticks. It returns at once.
 * Core 1 then owns the USB controller and timer alarm 3, and never touches the flash. */
void usb_core_start(struct block_queue *queue);

#endif

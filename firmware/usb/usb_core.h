/* Core 1 of the programs that have a disk: runs USB, and serves the block queue from a stick. */
#ifndef FIRMWARE_USB_USB_CORE_H
#define FIRMWARE_USB_USB_CORE_H

#include "storage/block_queue.h"

/* On core 0, before core 1 starts. */
void usb_core_init(struct block_queue *queue);

/* Gives other work a turn in every round of the loop. `poll` returns true to put off sleep. */
void usb_core_share(bool (*poll)(void));

/* From core1_main. */
_Noreturn void usb_core_run(void);

#endif

/* Core 1 of the programs that have a disk: runs USB, and serves the block queue from a stick. */
#ifndef FIRMWARE_USB_USB_CORE_H
#define FIRMWARE_USB_USB_CORE_H

#include "storage/block_queue.h"
#include "storage/scsi_disk.h"

/* On core 0, before core 1 starts. */
void usb_core_init(struct block_queue *queue);

struct scsi_disk *usb_core_stick(void);

/* Before core 1 starts: serves and polls a disk that is built on the stick. That halves the ring of
 * USB_CORE_SLOTS sectors, and returns the other half for the disk's own use. */
void *usb_core_serve_instead(struct disk *wrapper);

/* Gives other work a turn in every round of the loop. `poll` returns true to put off sleep. */
void usb_core_share(bool (*poll)(void));

/* From core1_main. */
_Noreturn void usb_core_run(void);

#endif

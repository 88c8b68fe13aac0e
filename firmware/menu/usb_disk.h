/* USB in the menu program, where core 1 polls it between its other work. */
#ifndef FIRMWARE_MENU_USB_DISK_H
#define FIRMWARE_MENU_USB_DISK_H

#include "storage/disk.h"

/* `meanwhile` is called while the host waits for a device that has just been plugged in. */
struct disk *usb_disk_start(void (*meanwhile)(void));

void usb_disk_poll(void);

/* Returns at once if the latest poll did something; else at the next event, or within 2 ms. */
void usb_disk_sleep(void);

#endif

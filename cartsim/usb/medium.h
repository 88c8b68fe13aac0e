/* What a stick or a card stores: bytes in memory, or a disk image that every write reaches. */
#ifndef CARTSIM_USB_MEDIUM_H
#define CARTSIM_USB_MEDIUM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* For one in memory, set `size` and `memory`. */
struct usb_medium {
    uint64_t size; /* 0: there is no medium */
    uint8_t *memory;
    int file; /* used if `memory` is NULL */
    bool read_only;
    int *file_error; /* NULL, or where errno goes when the host cannot use the file */
};

/* Returns NULL or the cause. A file that may not be written gives a write-protected medium. */
const char *usb_medium_open(struct usb_medium *medium, const char *path);
void usb_medium_close(struct usb_medium *medium);

bool usb_medium_read(const struct usb_medium *medium, uint64_t offset, uint8_t *data, size_t size);
bool usb_medium_write(const struct usb_medium *medium, uint64_t offset, const uint8_t *data,
                      size_t size);

#endif

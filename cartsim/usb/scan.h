/* Reads an option's value from left to right. Each function that succeeds moves `*text` on. */
#ifndef CARTSIM_USB_SCAN_H
#define CARTSIM_USB_SCAN_H

#include "cartsim/usb/faults.h"

bool scan_word(const char **text, const char *word);
/* Decimal, or hexadecimal after 0x. */
bool scan_number(const char **text, uint64_t least, uint64_t most, uint64_t *number);
bool scan_seconds(const char **text, uint64_t *time);

bool scan_name(const char **text, const char *const *names, unsigned count, unsigned *index);
/* Names with commas between them. Sets bit N for `names[N]`. */
bool scan_names(const char **text, const char *const *names, unsigned count, uint64_t *bits);

/* KIND[@WHEN[+PACKETS]][:LENGTH], and nothing after it. Returns NULL or what is wrong. */
const char *scan_fault(const char *text, struct usb_fault *fault);

#endif

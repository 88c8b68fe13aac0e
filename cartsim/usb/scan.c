#include "cartsim/usb/scan.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define SECONDS_MAX 1e6 /* a sum of several still fits in picoseconds */

#define NEEDS_LENGTH                                                                               \
    (USB_FAULT_BIT(USB_FAULT_PAUSE) | USB_FAULT_BIT(USB_FAULT_BOUNCE) |                            \
     USB_FAULT_BIT(USB_FAULT_NOT_READY))
#define TAKES_LENGTH                                                                               \
    (NEEDS_LENGTH | USB_FAULT_BIT(USB_FAULT_CRC) | USB_FAULT_BIT(USB_FAULT_UNPLUG) |               \
     USB_FAULT_BIT(USB_FAULT_SWAP) | USB_FAULT_BIT(USB_FAULT_UNPLUG_HUB) |                         \
     USB_FAULT_BIT(USB_FAULT_EJECT) | USB_FAULT_BIT(USB_FAULT_SWAP_CARD))

bool scan_word(const char **text, const char *word)
{
    if (strncmp(*text, word, strlen(word)) != 0) {
        return false;
    }
    *text += strlen(word);
    return true;
}

bool scan_number(const char **text, uint64_t least, uint64_t most, uint64_t *number)
{
    if (!isdigit((unsigned char)**text)) {
        return false;
    }
    char *end;
    errno = 0;
    *number = strtoull(*text, &end, tolower((unsigned char)(*text)[1]) == 'x' ? 16 : 10);
    *text = end;
    return errno == 0 && *number >= least && *number <= most;
}

bool scan_seconds(const char **text, uint64_t *time)
{
    if (!isdigit((unsigned char)**text) && **text != '.') {
        return false;
    }
    char *end;
    double seconds = strtod(*text, &end);
    if (end == *text || seconds > SECONDS_MAX) {
        return false;
    }
    *text = end;
    *time = (uint64_t)(seconds * (double)SECOND);
    return true;
}

bool scan_name(const char **text, const char *const *names, unsigned count, unsigned *index)
{
    size_t length = strcspn(*text, ",@:");
    for (*index = 0; *index < count; ++*index) {
        if (strlen(names[*index]) == length && scan_word(text, names[*index])) {
            return true;
        }
    }
    return false;
}

bool scan_names(const char **text, const char *const *names, unsigned count, uint64_t *bits)
{
    do {
        unsigned index;
        if (!scan_name(text, names, count, &index)) {
            return false;
        }
        *bits |= UINT64_C(1) << index;
    } while (scan_word(text, ","));
    return true;
}

static bool scan_moment(const char **text, struct usb_fault *fault)
{
    fault->trigger = scan_word(text, "command") ? USB_AT_COMMAND
                     : scan_word(text, "read")  ? USB_AT_READ
                     : scan_word(text, "write") ? USB_AT_WRITE
                                                : USB_AT_TIME;
    uint64_t packets = 0;
    bool is_good = (fault->trigger == USB_AT_TIME ? scan_seconds(text, &fault->at)
                                                  : scan_number(text, 1, UINT64_MAX, &fault->at)) &&
                   (!scan_word(text, "+") || scan_number(text, 0, UINT32_MAX, &packets));
    fault->after_packets = (uint32_t)packets;
    return is_good;
}

const char *scan_fault(const char *text, struct usb_fault *fault)
{
    unsigned kind;
    if (!scan_name(&text, usb_fault_names, USB_FAULT_KINDS, &kind)) {
        return "there is no such fault; --help lists them";
    }
    *fault = (struct usb_fault){.kind = kind};
    if (kind == USB_FAULT_BAD_READ || kind == USB_FAULT_BAD_WRITE) {
        fault->trigger = USB_AT_SECTOR;
        bool is_good = scan_word(&text, "@") && scan_number(&text, 0, UINT64_MAX, &fault->at);
        return is_good && !*text ? NULL : "this fault needs a sector number, as in bad-read@100";
    }
    if (scan_word(&text, "@") && !scan_moment(&text, fault)) {
        return "after @ come seconds, or readN, writeN or commandN with N from 1, then +PACKETS";
    }
    if (scan_word(&text, ":")) {
        if (!(TAKES_LENGTH & USB_FAULT_BIT(kind))) {
            return "this fault has no length";
        }
        if (!scan_seconds(&text, &fault->length) || fault->length == 0) {
            return "after the colon comes a length in seconds, above 0";
        }
    } else if (!*text && (NEEDS_LENGTH & USB_FAULT_BIT(kind))) {
        return "this fault needs a length in seconds, as in pause@5:2";
    }
    return *text ? "the form is KIND[@WHEN[+PACKETS]][:LENGTH]" : NULL;
}

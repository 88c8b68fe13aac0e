#include "cartsim/usb/packet.h"

#include <stdarg.h>
#include <stdio.h>

/* In bit times. A packet is SYNC, PID, its fields and EOP. */
enum {
    HANDSHAKE_BITS = 8 + 8 + 3,
    TOKEN_BITS = HANDSHAKE_BITS + 16,
    EMPTY_DATA_BITS = HANDSHAKE_BITS + 16,
    GAP_BITS = 6, /* assumed; 2 to 7.5 are allowed */
    TIME_OUT_BITS = 18,
    PREAMBLE_BITS = 8 + 8 + 4, /* always at full speed */
    END_OF_FRAME_BITS = 32,
    ONES_BEFORE_STUFFING = 6,
};

enum {
    FULL_SPEED_BITS_PER_US = 12,
    LOW_SPEED_DIVIDER = 8,
    LOW_SPEED_PACKET_MAX = 8,
};

void usb_violation(const struct usb_referee *referee, uint64_t time, const char *rule,
                   const char *format, ...)
{
    char detail[160];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    referee->violation(referee->context, time, rule, detail);
}

static uint64_t bit_times(unsigned bits, bool low_speed)
{
    return bits * (low_speed ? LOW_SPEED_DIVIDER : 1) * MICROSECOND / FULL_SPEED_BITS_PER_US;
}

static unsigned data_bits(const uint8_t *data, unsigned length)
{
    unsigned bits = EMPTY_DATA_BITS + 8 * length;
    unsigned ones = 0;
    for (unsigned i = 0; i < 8 * length; i++) {
        ones = (ones + 1) * (data[i / 8] >> i % 8 & 1);
        if (ones == ONES_BEFORE_STUFFING) {
            bits++;
            ones = 0;
        }
    }
    return bits;
}

uint64_t usb_transaction_time(const struct usb_packet *packet, enum usb_reply reply, bool preamble)
{
    bool has_data = packet->token != USB_IN || reply == USB_DATA || reply == USB_GARBLED;
    bool has_handshake = reply != USB_SILENCE && reply != USB_GARBLED;
    unsigned bits = TOKEN_BITS + GAP_BITS;
    bits += has_data ? data_bits(packet->data, packet->length) + GAP_BITS : 0;
    bits += has_handshake ? HANDSHAKE_BITS + GAP_BITS : TIME_OUT_BITS;
    unsigned preambles = preamble ? 1 + has_data : 0;
    return bit_times(bits, packet->low_speed) + bit_times(preambles * PREAMBLE_BITS, false);
}

uint64_t usb_longest_transaction(bool low_speed)
{
    unsigned payload = 8 * (low_speed ? LOW_SPEED_PACKET_MAX : USB_PACKET_MAX);
    unsigned bits = TOKEN_BITS + EMPTY_DATA_BITS + payload + payload / ONES_BEFORE_STUFFING +
                    HANDSHAKE_BITS + 3 * GAP_BITS;
    return bit_times(bits, low_speed) + bit_times(2 * PREAMBLE_BITS + END_OF_FRAME_BITS, false);
}

uint64_t usb_isochronous_time(const struct usb_isochronous *packet)
{
    return bit_times(TOKEN_BITS + data_bits(packet->data, packet->length) + 2 * GAP_BITS, false);
}

uint64_t usb_end_of_frame_time(void)
{
    return bit_times(END_OF_FRAME_BITS, false);
}

uint64_t usb_start_of_frame_time(void)
{
    return bit_times(TOKEN_BITS + GAP_BITS, false);
}

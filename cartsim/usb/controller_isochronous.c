#include "cartsim/usb/controller_isochronous.h"

#include <string.h>

void usb_isochronous_begin(struct usb_controller *controller, uint64_t now)
{
    struct usb_transaction *wire = &controller->wire;
    struct usb_isochronous *packet = &controller->isochronous;
    packet->token = wire->packet.token;
    packet->address = wire->packet.address;
    packet->endpoint = wire->packet.endpoint;
    packet->data1 = wire->packet.data1;
    packet->length = packet->token == USB_OUT ? wire->packet.length : 0;
    memcpy(packet->data, controller->dpram + wire->buffer_address, packet->length);

    const bool has_data = controller->speed == USB_FULL_SPEED && !wire->packet.low_speed &&
                          usb_bus_isochronous(controller->bus, now, packet);
    wire->reply = has_data ? USB_DATA : USB_SILENCE;
    wire->end = controller->wire_free = now + usb_isochronous_time(packet);
    if (wire->end + usb_end_of_frame_time() > controller->next_frame) {
        usb_violation(&controller->bus->config.referee, now, "usb-sound",
                      "an isochronous packet of %u bytes collides with the next frame's start",
                      packet->length);
    }
}

uint16_t usb_isochronous_end(struct usb_controller *controller, uint64_t now)
{
    const struct usb_transaction *wire = &controller->wire;
    const struct usb_isochronous *packet = &controller->isochronous;
    uint8_t *buffer = controller->dpram + wire->buffer_address;
    uint32_t *status = &controller->registers[SIE_STATUS];
    if (packet->token == USB_OUT) {
        const bool awaits_handshake = controller->variants & USB_ISOCHRONOUS_TIMES_OUT;
        if (memcmp(buffer, packet->data, packet->length) != 0) {
            usb_violation(&controller->bus->config.referee, now, "usb-controller",
                          "an isochronous buffer changes while it is being sent");
        }
        *status |= awaits_handshake ? SIE_STATUS_RX_TIMEOUT : 0;
        return packet->length | (awaits_handshake ? BUF_CTRL_FULL : 0);
    }
    if (wire->reply != USB_DATA) { /* "full" even so, and with the length that was asked for */
        *status |= SIE_STATUS_RX_TIMEOUT;
        return wire->packet.length | BUF_CTRL_FULL;
    }
    memcpy(buffer, packet->data, packet->length);
    return packet->length | BUF_CTRL_FULL;
}

#include "cartsim/usb/controller.h"

#include <string.h>

#include "cartsim/usb/controller_engine.h"
#include "image/bytes.h"

#define USB_CLOCK_PERIOD (MICROSECOND / 48)
#define STOP_TIME        (10 * MICROSECOND) /* assumed */

#define TRANSFER_BITS                                                                              \
    (SIE_CTRL_SEND_SETUP | SIE_CTRL_SEND_DATA | SIE_CTRL_RECEIVE_DATA | SIE_CTRL_PREAMBLE_EN |     \
     SIE_CTRL_SOF_SYNC)

void usb_controller_init(struct usb_controller *controller, struct usb_bus *bus, uint32_t variants)
{
    *controller = (struct usb_controller){.bus = bus,
                                          .variants = variants,
                                          .next_event = bus->next_event,
                                          .connect_at = NEVER,
                                          .next_frame = NEVER,
                                          .wire.end = NEVER};
    controller->registers[NAK_POLL] = NAK_POLL_AT_RESET;
    controller->registers[USBPHY_TRIM] = USBPHY_TRIM_AT_RESET;
    memset(controller->dpram, 0xA5, DPRAM_SIZE); /* as good as any other undefined value */
}

void usb_controller_reset(struct usb_controller *controller, uint64_t now)
{
    usb_controller_run(controller, now);
    usb_controller_init(controller, controller->bus, controller->variants);
}

static bool senses_vbus(const struct usb_controller *controller)
{
    uint32_t forced = controller->registers[USB_PWR] & USB_PWR_VBUS_DETECT_FORCED;
    return forced == USB_PWR_VBUS_DETECT_FORCED;
}

static uint32_t raw_interrupts(const struct usb_controller *controller)
{
    uint32_t status = controller->registers[SIE_STATUS];
    return (controller->speed_changed ? INTR_HOST_CONN_DIS : 0) |
           (controller->frame_began ? INTR_HOST_SOF : 0) |
           (controller->registers[BUFF_STATUS] ? INTR_BUFF_STATUS : 0) |
           (senses_vbus(controller) ? INTR_VBUS_DETECT : 0) |
           (status & SIE_STATUS_TRANS_COMPLETE ? INTR_TRANS_COMPLETE : 0) |
           (status & SIE_STATUS_DATA_SEQ_ERROR ? INTR_ERROR_DATA_SEQ : 0) |
           (status & SIE_STATUS_RX_TIMEOUT ? INTR_ERROR_RX_TIMEOUT : 0) |
           (status & SIE_STATUS_CRC_ERROR ? INTR_ERROR_CRC : 0) |
           (status & SIE_STATUS_BIT_STUFF_ERROR ? INTR_ERROR_BIT_STUFF : 0) |
           (status & SIE_STATUS_STALL_REC ? INTR_STALL : 0);
}

static uint32_t interrupts(const struct usb_controller *controller)
{
    return (raw_interrupts(controller) & controller->registers[INTE]) | controller->registers[INTF];
}

bool usb_controller_irq(const struct usb_controller *controller)
{
    return interrupts(controller) != 0;
}

static uint32_t sie_status(const struct usb_controller *controller, uint64_t now)
{
    static const uint8_t idle_lines[] = {[USB_LOW_SPEED] = 2, [USB_FULL_SPEED] = 1};
    uint32_t lines = now < controller->reset_end ? 0 : idle_lines[controller->speed];
    return controller->registers[SIE_STATUS] | controller->speed << SIE_STATUS_SPEED_SHIFT |
           lines << SIE_STATUS_LINE_STATE_SHIFT |
           (senses_vbus(controller) ? SIE_STATUS_VBUS_DETECTED : 0);
}

static uint32_t read_register(struct usb_controller *controller, uint64_t now, unsigned index)
{
    switch (index) {
    case SOF_WR:
        return 0;
    case SOF_RD:
        controller->frame_began = false;
        return controller->registers[SOF_RD];
    case SIE_STATUS:
        return sie_status(controller, now);
    case BUFF_CPU_SHOULD_HANDLE:
        return controller->epx.done[0];
    case INTR:
        return raw_interrupts(controller);
    case INTS:
        return interrupts(controller);
    default:
        return controller->registers[index];
    }
}

static bool is_modelled_register(uint32_t address, unsigned size)
{
    uint32_t index = (address - USB_REGISTERS_BASE) / 4;
    return size == 4 && index < USB_REGISTERS && index != USBPHY_DIRECT && index != INTR - 1;
}

bool usb_controller_read(struct usb_controller *controller, uint64_t now, uint32_t address,
                         unsigned size, uint32_t *value)
{
    usb_controller_run(controller, now);
    if (address - USB_DPRAM_BASE <= DPRAM_SIZE - size) {
        const uint8_t *bytes = controller->dpram + (address - USB_DPRAM_BASE);
        *value = size == 4 ? get_le32(bytes) : size == 2 ? get_le16(bytes) : *bytes;
        return true;
    }
    if (!is_modelled_register(address, size)) {
        return false;
    }
    *value = read_register(controller, now, (address - USB_REGISTERS_BASE) / 4);
    return true;
}

static void complain(const struct usb_controller *controller, uint64_t now, const char *detail)
{
    usb_violation(&controller->bus->config.referee, now, "usb-set-up", "%s", detail);
}

static uint64_t stop_end(const struct usb_controller *controller, uint64_t now)
{
    if (controller->variants & USB_START_LOST_UNTIL_FRAME) {
        return earlier(controller->next_frame, now + MILLISECOND);
    }
    return controller->variants & USB_START_LOST_AFTER_STOP ? now + STOP_TIME : 0;
}

static void write_sie_ctrl(struct usb_controller *controller, uint64_t now, uint32_t value)
{
    if ((controller->registers[SIE_CTRL] ^ value) & TRANSFER_BITS) {
        controller->epx.request_written = now;
    }
    controller->registers[SIE_CTRL] =
        value & ~(SIE_CTRL_START_TRANS | SIE_CTRL_STOP_TRANS | SIE_CTRL_RESET_BUS);
    if (value & SIE_CTRL_RESET_BUS) {
        usb_engine_reset_bus(controller, now);
    }
    if (value & SIE_CTRL_STOP_TRANS) {
        usb_engine_stop(controller);
        controller->epx.stopping_until = stop_end(controller, now);
    }
    if (value & SIE_CTRL_START_TRANS) {
        if (now - controller->epx.request_written < 2 * USB_CLOCK_PERIOD) {
            complain(controller, now,
                     "START_TRANS is set within 2 USB clocks of SIE_CTRL's other bits");
        }
        if (now >= controller->epx.stopping_until) {
            usb_engine_start(controller, now);
        }
    }
}

/* EPX's bit comes straight back if its other buffer is done too. */
static void clear_buffer_status(struct usb_controller *controller, uint32_t bits)
{
    struct usb_epx *epx = &controller->epx;
    if ((bits & 1u << EPX) && epx->done_count > 0 && --epx->done_count > 0) {
        epx->done[0] = epx->done[1];
        bits &= ~(1u << EPX);
    }
    controller->registers[BUFF_STATUS] &= ~bits;
}

/* These would change the behaviour in ways that are not modelled. */
static uint32_t unmodelled_bits(unsigned index)
{
    switch (index) {
    case MAIN_CTRL:
        return MAIN_CTRL_SIM_TIMING;
    case SIE_CTRL:
        return SIE_CTRL_RESUME | SIE_CTRL_DIRECT_EN;
    case USBPHY_DIRECT_OVERRIDE:
        return UINT32_MAX;
    default:
        return 0;
    }
}

static void write_register(struct usb_controller *controller, uint64_t now, unsigned index,
                           uint32_t value, uint32_t operand)
{
    switch (index) {
    case SOF_WR:
        controller->registers[SOF_WR] = value & SOF_COUNT;
        break;
    case SIE_CTRL:
        write_sie_ctrl(controller, now, value);
        break;
    case SIE_STATUS:
        controller->registers[SIE_STATUS] &= ~operand;
        controller->speed_changed &= !(operand & SIE_STATUS_SPEED);
        break;
    case BUFF_STATUS:
        clear_buffer_status(controller, operand);
        break;
    case SOF_RD:
    case EP_ABORT_DONE:
    case EP_STATUS_STALL_NAK:
        break;
    default:
        controller->registers[index] = value;
    }
}

/* The controller runs on another clock, and may see AVAILABLE before the fields beside it. */
static void check_hand_over(struct usb_controller *controller, uint64_t now, unsigned slot,
                            unsigned half, uint16_t before, uint16_t after)
{
    struct usb_epx *epx = &controller->epx;
    bool fields_change = (before ^ after) & ~BUF_CTRL_AVAILABLE;
    if (slot == EPX && fields_change) {
        epx->half_written[half] = now;
    }
    if (!(after & ~before & BUF_CTRL_AVAILABLE)) {
        return;
    }
    bool too_soon;
    if (slot != EPX) {
        too_soon = fields_change && half == 0 && (controller->registers[INT_EP_CTRL] >> slot & 1);
    } else if (controller->wire.end != NEVER) {
        too_soon = fields_change && epx->active;
    } else {
        too_soon = now - epx->half_written[half] < USB_CLOCK_PERIOD && epx->active &&
                   half == usb_engine_next_half(controller);
    }
    if (too_soon) {
        complain(controller, now,
                 "a running endpoint's AVAILABLE is set within a USB clock of its other fields");
    }
}

static void write_dpram(struct usb_controller *controller, uint64_t now, unsigned offset,
                        unsigned size, uint32_t value)
{
    const uint8_t *word = controller->dpram + (offset & ~3u);
    uint32_t before = get_le32(word);
    for (unsigned i = 0; i < size; i++) {
        controller->dpram[offset + i] = (uint8_t)(value >> 8 * i);
    }
    unsigned slot = (offset - DPRAM_BUFFER_CONTROLS) / DPRAM_SLOT_STRIDE;
    if (slot < USB_SLOTS && offset % DPRAM_SLOT_STRIDE < 4) {
        check_hand_over(controller, now, slot, 0, before, get_le16(word));
        check_hand_over(controller, now, slot, 1, before >> 16, get_le16(word + 2));
    }
}

bool usb_controller_write(struct usb_controller *controller, uint64_t now, uint32_t address,
                          unsigned size, uint32_t value, uint32_t operand)
{
    usb_controller_run(controller, now);
    uint32_t offset = address - USB_DPRAM_BASE;
    unsigned index = (address - USB_REGISTERS_BASE) / 4;
    if (offset <= DPRAM_SIZE - size) {
        write_dpram(controller, now, offset, size, value);
        if (offset >= DPRAM_BUFFERS) {
            return true;
        }
    } else if (is_modelled_register(address, size) && !(value & unmodelled_bits(index))) {
        write_register(controller, now, index, value, operand);
    } else {
        return false;
    }
    usb_controller_reconsider(controller, now);
    return true;
}

#include "cartsim/rp2040/usb_port.h"

#include "cartsim/rp2040/chip.h"

#define REGISTERS_BASE 0x50110000u

enum {
    USB_HZ = 48000000,
    USB_HZ_TOLERANCE = USB_HZ / 400,
};

void rp2040_usb_changed(struct rp2040 *chip)
{
    const struct rp2040_usb *usb = chip->config.usb;
    if (!usb) {
        return;
    }
    uint64_t next = usb->next_event(usb->context);
    if (next != chip->scheduler.event_time[RP_EVENT_USB]) {
        rp_event_at_time(&chip->scheduler, RP_EVENT_USB, next);
    }
    rp_irq_set(chip, RP_IRQ_USB, usb->irq(usb->context));
}

void rp_usb_reset(struct rp2040 *chip)
{
    const struct rp2040_usb *usb = chip->config.usb;
    if (usb) {
        usb->reset(usb->context, rp_time(chip));
        rp2040_usb_changed(chip);
    }
}

void rp_usb_run(struct rp2040 *chip)
{
    chip->config.usb->run(chip->config.usb->context, rp_time(chip));
    rp2040_usb_changed(chip);
}

bool rp_usb_access_ram(struct rp2040 *chip, struct rp_access *access)
{
    const struct rp2040_usb *usb = chip->config.usb;
    if (!usb) {
        return false;
    }
    uint32_t value = access->value & rp_low_bits(8 * access->size);
    bool modelled =
        access->write
            ? usb->write(usb->context, rp_time(chip), access->address, access->size, value, value)
            : usb->read(usb->context, rp_time(chip), access->address, access->size, &access->value);
    rp2040_usb_changed(chip);
    return modelled;
}

bool rp_usb_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    const struct rp2040_usb *usb = chip->config.usb;
    if (!usb) {
        return false;
    }
    bool modelled = usb->read(usb->context, rp_time(chip), REGISTERS_BASE + offset, 4, value);
    rp2040_usb_changed(chip);
    return modelled;
}

bool rp_usb_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    const struct rp2040_usb *usb = chip->config.usb;
    uint32_t old = 0;
    if (!usb || (write.is_atomic && !rp_usb_read(chip, offset, &old))) {
        return false;
    }
    uint32_t hz = chip->clocks.usb_hz;
    if (hz < USB_HZ - USB_HZ_TOLERANCE || hz > USB_HZ + USB_HZ_TOLERANCE) {
        rp_violation(chip, "clock", "USB is used with clk_usb at %.2f MHz, not 48", hz / 1e6);
    }
    bool modelled = usb->write(usb->context, rp_time(chip), REGISTERS_BASE + offset, 4,
                               rp_written(old, write), write.operand);
    rp2040_usb_changed(chip);
    return modelled;
}

/* IO_QSPI and PADS_QSPI. Only the chip select's function and override have an effect. */
#include "cartsim/rp2040/chip.h"

enum {
    SELECT_PIN = 1,
    CONTROL_BITS = 0x3003331F,
    FUNCTION_XIP = 0,
    FUNCTION_NONE = 0x1F,
    OUTOVER = 8,
};

static const struct rp_register pads[1 + RP_QSPI_PINS] = {
    {1, 0}, {0xFF, 0x56}, {0xFF, 0x52}, {0xFF, 0x52}, {0xFF, 0x52}, {0xFF, 0x52}, {0xFF, 0x5A},
};

void rp_qspi_update_select(struct rp2040 *chip)
{
    uint32_t control = chip->ssi.pin_control[SELECT_PIN];
    bool high = (!chip->ssi.selecting && !rp_bit(control, OUTOVER + 1)) != rp_bit(control, OUTOVER);
    rp_flash_select(chip, !high && (control & FUNCTION_NONE) == FUNCTION_XIP);
}

bool rp_qspi_select_is_forced(const struct rp2040 *chip)
{
    return rp_field(chip->ssi.pin_control[SELECT_PIN], OUTOVER, 2) != 0;
}

static void set_every_pin(struct rp2040 *chip, uint32_t control)
{
    for (unsigned pin = 0; pin < RP_QSPI_PINS; pin++) {
        chip->ssi.pin_control[pin] = control;
    }
    rp_qspi_update_select(chip);
}

void rp_qspi_io_reset(struct rp2040 *chip)
{
    set_every_pin(chip, FUNCTION_NONE);
}

void rp_qspi_connect(struct rp2040 *chip)
{
    set_every_pin(chip, FUNCTION_XIP);
}

static bool is_control(uint32_t offset)
{
    return offset / 8 < RP_QSPI_PINS && offset % 8 == 4;
}

bool rp_qspi_io_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    if (is_control(offset)) {
        *value = chip->ssi.pin_control[offset / 8];
    }
    return is_control(offset);
}

bool rp_qspi_io_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    if (is_control(offset)) {
        uint32_t *control = &chip->ssi.pin_control[offset / 8];
        rp_ssi_run(chip);
        *control = rp_written(*control, write) & CONTROL_BITS;
        rp_qspi_update_select(chip);
    }
    return is_control(offset);
}

void rp_qspi_pads_reset(struct rp2040 *chip)
{
    rp_registers_reset(pads, RP_COUNT(pads), chip->ssi.pads);
}

bool rp_qspi_pads_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    return rp_registers_read(pads, RP_COUNT(pads), chip->ssi.pads, offset, value);
}

bool rp_qspi_pads_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    return rp_registers_write(pads, RP_COUNT(pads), chip->ssi.pads, offset, write);
}

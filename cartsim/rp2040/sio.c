#include "cartsim/rp2040/sio.h"

#include "cartsim/rp2040/chip.h"

enum {
    CPUID = 0x000,
    GPIO_OUT = 0x010, /* then SET, CLR and XOR */
    GPIO_OE = 0x020,
    GPIO_HI_OUT = 0x030,
    SPINLOCK_ST = 0x05C,
    DIV_UDIVIDEND = 0x060,
    DIV_UDIVISOR = 0x064,
    DIV_SDIVIDEND = 0x068,
    DIV_SDIVISOR = 0x06C,
    DIV_QUOTIENT = 0x070,
    DIV_REMAINDER = 0x074,
    DIV_CSR = 0x078,
    INTERP0 = 0x080,
    SPINLOCK0 = 0x100,
    SPINLOCKS_END = 0x180,
};

enum {
    FIFO_DEPTH = 8,
    FIFO_OVERFLOWED = 1 << 2,
    FIFO_UNDERFLOWED = 1 << 3,
    DIVIDER_CYCLES = 8,
};

static void update_irqs(struct rp2040 *chip)
{
    for (unsigned i = 0; i < RP_CORES; i++) {
        const struct rp_sio_core *own = &chip->sio.cores[i];
        rp_irq_set(chip, RP_IRQ_SIO0 + i, own->inbox.level != 0 || own->fifo_errors != 0);
    }
}

void rp_sio_reset(struct rp2040 *chip)
{
    chip->sio = (struct rp_sio){0};
    update_irqs(chip);
}

static void divide(struct rp_sio_core *own, bool is_signed)
{
    int64_t dividend = is_signed ? (int64_t)(int32_t)own->dividend : (int64_t)own->dividend;
    int64_t divisor = is_signed ? (int64_t)(int32_t)own->divisor : (int64_t)own->divisor;
    if (divisor == 0) {
        own->quotient = dividend < 0 ? 1 : ~0u;
        own->remainder = own->dividend;
    } else {
        own->quotient = (uint32_t)(dividend / divisor);
        own->remainder = (uint32_t)(dividend % divisor);
    }
}

static void write_divider(struct rp2040 *chip, struct rp_sio_core *own, uint32_t offset,
                          uint32_t value)
{
    own->divider_dirty = true;
    own->divided_at = rp_cycle(chip);
    if (offset >= DIV_QUOTIENT) {
        *(offset == DIV_QUOTIENT ? &own->quotient : &own->remainder) = value;
        return;
    }
    *(offset == DIV_UDIVIDEND || offset == DIV_SDIVIDEND ? &own->dividend : &own->divisor) = value;
    divide(own, offset >= DIV_SDIVIDEND);
    own->divided_at += DIVIDER_CYCLES;
}

static uint32_t read_divider(struct rp2040 *chip, struct rp_sio_core *own, uint32_t offset)
{
    bool ready = rp_cycle(chip) >= own->divided_at;
    if (offset < DIV_QUOTIENT) {
        return offset == DIV_UDIVIDEND || offset == DIV_SDIVIDEND ? own->dividend : own->divisor;
    }
    if (offset == DIV_CSR) {
        return ready | own->divider_dirty << 1;
    }
    if (!ready) {
        rp_violation(chip, "divider", "a result was read before the division was done");
    }
    if (offset == DIV_REMAINDER) {
        return own->remainder;
    }
    own->divider_dirty = false;
    return own->quotient;
}

static uint32_t receive(struct rp2040 *chip, struct rp_sio_core *own)
{
    uint32_t word = 0;
    rp_touch(chip, RP_SOURCE_SIO);
    if (own->inbox.level == 0) {
        own->fifo_errors |= FIFO_UNDERFLOWED;
    } else {
        word = rp_fifo_pop(&own->inbox);
    }
    update_irqs(chip);
    return word;
}

static void send(struct rp2040 *chip, unsigned core, uint32_t word)
{
    struct rp_fifo *outbox = &chip->sio.cores[core ^ 1].inbox;
    rp_touch(chip, RP_SOURCE_SIO);
    if (outbox->level == FIFO_DEPTH) {
        chip->sio.cores[core].fifo_errors |= FIFO_OVERFLOWED;
    } else {
        rp_fifo_push(outbox, word);
    }
    update_irqs(chip);
}

static uint32_t claim_spinlock(struct rp2040 *chip, uint32_t lock)
{
    if (chip->sio.spinlocks & lock) {
        rp_steady_until(chip, RP_NO_CYCLE);
        return 0;
    }
    rp_touch(chip, RP_SOURCE_SIO);
    chip->sio.spinlocks |= lock;
    return lock;
}

static bool read_steady(const struct rp2040 *chip, unsigned core, uint32_t offset, uint32_t *value)
{
    const struct rp_sio *sio = &chip->sio;
    switch (offset) {
    case CPUID:
        *value = core;
        return true;
    case RP_SIO_GPIO_IN:
        *value = chip->gpio.sio_inputs;
        return true;
    case GPIO_OUT:
        *value = sio->out;
        return true;
    case GPIO_OE:
        *value = sio->enable;
        return true;
    case RP_SIO_FIFO_STATUS:
        *value = (sio->cores[core].inbox.level != 0 ? RP_SIO_FIFO_VALID : 0) |
                 (sio->cores[core ^ 1].inbox.level < FIFO_DEPTH ? RP_SIO_FIFO_READY : 0) |
                 sio->cores[core].fifo_errors;
        return true;
    case SPINLOCK_ST:
        *value = sio->spinlocks;
        return true;
    default:
        return false;
    }
}

bool rp_sio_read(struct rp2040 *chip, unsigned core, uint32_t offset, uint32_t *value)
{
    struct rp_sio_core *own = &chip->sio.cores[core];
    if (read_steady(chip, core, offset, value)) {
        rp_steady_until(chip, RP_NO_CYCLE);
    } else if (offset == RP_SIO_FIFO_READ) {
        *value = receive(chip, own);
    } else if (offset >= DIV_UDIVIDEND && offset <= DIV_CSR) {
        *value = read_divider(chip, own, offset);
    } else if (offset >= INTERP0 && offset < SPINLOCK0) {
        unsigned index = (offset - INTERP0) / RP_INTERPOLATOR_SIZE;
        return rp_interpolator_read(&own->interpolators[index], offset % RP_INTERPOLATOR_SIZE,
                                    value);
    } else if (offset >= SPINLOCK0 && offset < SPINLOCKS_END) {
        *value = claim_spinlock(chip, 1u << (offset - SPINLOCK0) / 4);
    } else {
        return false;
    }
    return true;
}

static void write_pins(struct rp2040 *chip, uint32_t offset, uint32_t value)
{
    uint32_t *pins = offset < GPIO_OE ? &chip->sio.out : &chip->sio.enable;
    const uint32_t results[] = {value, *pins | value, *pins & ~value, *pins ^ value};
    rp_touch(chip, RP_SOURCE_SIO);
    *pins = results[offset / 4 % RP_COUNT(results)] & RP_ALL_PINS;
    rp_gpio_update_outputs(chip);
}

bool rp_sio_write(struct rp2040 *chip, unsigned core, uint32_t offset, uint32_t value)
{
    struct rp_sio_core *own = &chip->sio.cores[core];
    if (offset >= GPIO_OUT && offset < GPIO_HI_OUT) {
        write_pins(chip, offset, value);
    } else if (offset == RP_SIO_FIFO_STATUS) {
        own->fifo_errors = 0; /* any write clears both */
        update_irqs(chip);
    } else if (offset == RP_SIO_FIFO_WRITE) {
        send(chip, core, value);
    } else if (offset >= DIV_UDIVIDEND && offset < DIV_CSR) {
        write_divider(chip, own, offset, value);
    } else if (offset >= INTERP0 && offset < SPINLOCK0) {
        unsigned index = (offset - INTERP0) / RP_INTERPOLATOR_SIZE;
        return rp_interpolator_write(&own->interpolators[index], index,
                                     offset % RP_INTERPOLATOR_SIZE, value);
    } else if (offset >= SPINLOCK0 && offset < SPINLOCKS_END) {
        rp_touch(chip, RP_SOURCE_SIO);
        chip->sio.spinlocks &= ~(1u << (offset - SPINLOCK0) / 4);
    } else {
        return false;
    }
    return true;
}

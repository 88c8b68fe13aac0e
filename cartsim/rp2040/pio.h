/* A PIO block: four state machines that share 32 instructions, 8 flags and the pins.
 *
 *     TX FIFO -> OSR -> +---------+ -> levels and directions; the highest machine wins
 *                       | X  Y PC |
 *     RX FIFO <- ISR <- +---------+ <- inputs
 *
 * pio.c has the registers, and pio_machine.c the instructions. What a machine does to flags and
 * pins is seen by the others in the next cycle. A machine that is stalled, or that goes round a
 * loop without effect, has no turns until something changes that it depends on. */
#ifndef CARTSIM_RP2040_PIO_H
#define CARTSIM_RP2040_PIO_H

#include "cartsim/rp2040/registers.h"

enum {
    RP_PIO_BLOCKS = 2,
    RP_PIO_MACHINES = 4,
    RP_PIO_PROGRAM_SIZE = 32,
    RP_PIO_DIVIDER_ONE = 256,
    RP_PIO_DIRECTIONS = 32, /* a set of pins has levels in its low half, directions in its high */
};

/* In FDEBUG, for machine 0. */
enum {
    RP_PIO_RX_STALL = 1 << 0,
    RP_PIO_RX_UNDERFLOW = 1 << 8,
    RP_PIO_TX_OVERFLOW = 1 << 16,
    RP_PIO_TX_STALL = 1 << 24,
};

/* A machine's four configuration registers, taken apart. */
struct rp_pio_settings {
    uint32_t divider; /* in 256ths */
    uint8_t wrap_bottom, wrap_top, jump_pin, status_level, out_enable_bit;
    uint8_t push_threshold, pull_threshold, tx_depth, rx_depth;
    uint8_t in_base, out_base, out_count, set_base, set_count;
    uint8_t side_base, side_count, delay_bits;
    bool side_optional, side_directions, sticky, inline_enable, status_of_rx;
    bool autopush, autopull, in_right, out_right;
};

struct rp_pio_state {
    uint32_t x, y, isr, osr;
    uint8_t pc, isr_count, osr_count, unused;
};

struct rp_pin_write {
    uint64_t pins, values;
};

struct rp_pio_machine {
    struct rp_pio_state state;
    struct rp_pio_settings settings;
    uint64_t due;       /* the cycle of its next turn */
    uint64_t delay_end; /* no instruction before this cycle */
    uint64_t divider_origin;
    unsigned index;
    bool will_stall; /* at `delay_end`, in a turn that is left out */
    bool enabled, stalled, waits_for_flag, raised_flag;
    bool has_inserted, is_forced; /* by OUT or MOV to EXEC; or forced, by SMx_INSTR */
    uint16_t inserted;
    uint32_t watched_pins;
    struct rp_pin_write write, last_out;

    struct {
        bool clean, parked;
        uint64_t start_cycle, period, written_pins;
        struct rp_pio_state start;
    } loop;

    uint32_t clkdiv, execctrl, shiftctrl, pinctrl;
    struct rp_fifo tx, rx;
};

struct rp_pio {
    unsigned index;
    uint32_t inputs, bypass;
    uint32_t watched_pins; /* at least those of all its machines */
    uint64_t pins;
    uint8_t flags, flags_to_set, flags_to_clear;
    bool any_sticky, interrupts_in_use;
    uint32_t fifo_status; /* FSTAT */
    uint32_t debug, irq_enable[2], irq_force[2];
    uint16_t program[RP_PIO_PROGRAM_SIZE];
    struct rp_pio_machine machines[RP_PIO_MACHINES];
};

void rp_pio_reset(struct rp2040 *chip, unsigned index);
bool rp_pio0_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_pio0_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_pio1_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_pio1_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
/* These tell the NVIC and the DMA that a flag, or one of a machine's FIFOs, has changed. */
void rp_pio_announce(struct rp2040 *chip, struct rp_pio *pio);
void rp_pio_announce_fifos(struct rp2040 *chip, struct rp_pio *pio,
                           const struct rp_pio_machine *machine);

void rp_pio_run(struct rp2040 *chip, struct rp_pio *pio);
/* To be called before anything changes that the machine may depend on. */
void rp_pio_disturb(struct rp2040 *chip, struct rp_pio *pio, struct rp_pio_machine *machine);
void rp_pio_disturb_watchers(struct rp2040 *chip, struct rp_pio *pio, uint32_t pins);
/* Gives the machine its next turn afresh, after its clock or its enable has changed. */
void rp_pio_replan(struct rp2040 *chip, struct rp_pio *pio, struct rp_pio_machine *machine);
void rp_pio_set_flags(struct rp2040 *chip, struct rp_pio *pio, uint8_t flags);

static inline void rp_pio_set_inputs(struct rp2040 *chip, struct rp_pio *pio, uint32_t levels)
{
    if ((levels ^ pio->inputs) & pio->watched_pins) {
        rp_pio_disturb_watchers(chip, pio, levels ^ pio->inputs);
    }
    pio->inputs = levels;
}

static inline uint32_t rp_pio_levels(const struct rp_pio *pio)
{
    return (uint32_t)pio->pins;
}

static inline uint32_t rp_pio_directions(const struct rp_pio *pio)
{
    return (uint32_t)(pio->pins >> RP_PIO_DIRECTIONS);
}

#endif

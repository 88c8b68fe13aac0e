/* Random PIO instructions, from random states and settings, against rp2040js. */
#include <stdlib.h>
#include <string.h>

#include "tests/unit/rp2040/bench.h"

#include "hardware/regs/pio.h"

#define TRIALS_FILE "pio_trials.txt"

enum kind {
    JMP,
    WAIT,
    IN,
    OUT,
    PUSH_OR_PULL,
    MOV,
    IRQ,
    SET
};

struct fifo {
    uint32_t level, words[4];
};

struct machine {
    uint32_t pc, x, y, isr, isr_count, osr, osr_count, flags, levels, directions;
    struct fifo tx, rx;
    uint32_t cycles; /* 0 for a stall */
};

struct trial {
    uint32_t index, instruction, execctrl, shiftctrl, pinctrl, inputs;
    struct machine machine;
};

static uint32_t small_or_any(uint64_t *seed)
{
    return random_below(seed, 2) ? random_below(seed, 3) : random_next(seed);
}

static struct fifo random_fifo(uint64_t *seed)
{
    struct fifo fifo = {.level = random_below(seed, 5)};
    for (unsigned i = 0; i < fifo.level; i++) {
        fifo.words[i] = random_next(seed);
    }
    return fifo;
}

static uint32_t random_pinctrl(uint64_t *seed)
{
    /* rp2040js does not wrap a group of pins from 31 to 0. */
    unsigned out_count = random_below(seed, 31);
    uint32_t value = out_count << PIO_SM0_PINCTRL_OUT_COUNT_LSB;
    value |= random_below(seed, 32 - out_count) << PIO_SM0_PINCTRL_OUT_BASE_LSB;
    value |= random_below(seed, 6) << PIO_SM0_PINCTRL_SIDESET_COUNT_LSB;
    value |= random_below(seed, 6) << PIO_SM0_PINCTRL_SET_COUNT_LSB;
    value |= random_below(seed, 32) << PIO_SM0_PINCTRL_IN_BASE_LSB;
    value |= random_below(seed, 27) << PIO_SM0_PINCTRL_SIDESET_BASE_LSB;
    return value | random_below(seed, 27) << PIO_SM0_PINCTRL_SET_BASE_LSB;
}

static struct trial random_trial(uint64_t *seed)
{
    struct trial trial = {.index = random_below(seed, 4)};
    struct machine *machine = &trial.machine;
    trial.instruction = random_below(seed, 0x10000);
    trial.instruction &= trial.instruction >> 13 == PUSH_OR_PULL ? ~31u : ~0u;
    trial.execctrl = random_next(seed) & 0x7F01FF97;
    trial.shiftctrl = random_next(seed) & 0x3FFF0000;
    trial.pinctrl = random_pinctrl(seed);
    trial.inputs = random_next(seed) & RP_ALL_PINS;
    machine->pc = random_below(seed, 32);
    machine->x = small_or_any(seed);
    machine->y = small_or_any(seed);
    machine->isr = random_next(seed);
    machine->isr_count = random_below(seed, 33);
    machine->osr = random_next(seed);
    machine->osr_count = random_below(seed, 33);
    machine->flags = random_below(seed, 256);
    machine->levels = random_next(seed) & RP_ALL_PINS;
    machine->directions = random_next(seed) & RP_ALL_PINS;
    machine->tx = random_fifo(seed);
    machine->rx = random_fifo(seed);
    return trial;
}

static void load_fifo(struct rp_fifo *to, const struct fifo *from)
{
    to->level = 0;
    for (unsigned i = 0; i < from->level; i++) {
        rp_fifo_push(to, from->words[i]);
    }
}

static struct fifo unload_fifo(struct rp_fifo *from)
{
    struct fifo fifo = {0};
    while (from->level != 0) {
        fifo.words[fifo.level++] = rp_fifo_pop(from);
    }
    return fifo;
}

static struct machine step_ours(const struct trial *trial)
{
    const struct machine *from = &trial->machine;
    struct rp_pio *pio = &chip->pio[0];
    struct rp_pio_machine *machine = &pio->machines[trial->index];
    uint32_t base = PIO0_BASE + trial->index * (PIO_SM1_CLKDIV_OFFSET - PIO_SM0_CLKDIV_OFFSET);
    rp_pio_reset(chip, 0);
    rp2040_set_inputs(chip, trial->inputs);
    run(4);
    poke(base + PIO_SM0_EXECCTRL_OFFSET, trial->execctrl);
    poke(base + PIO_SM0_SHIFTCTRL_OFFSET, trial->shiftctrl);
    poke(base + PIO_SM0_PINCTRL_OFFSET, trial->pinctrl);
    poke(PIO0_BASE + PIO_INSTR_MEM0_OFFSET + 4 * from->pc, trial->instruction);
    poke(PIO0_BASE + PIO_IRQ_FORCE_OFFSET, from->flags);
    machine->state = (struct rp_pio_state){from->x,  from->y,         from->isr,       from->osr,
                                           from->pc, from->isr_count, from->osr_count, 0};
    pio->pins = (uint64_t)from->directions << RP_PIO_DIRECTIONS | from->levels;
    load_fifo(&machine->tx, &from->tx);
    load_fifo(&machine->rx, &from->rx);
    poke(PIO0_BASE + PIO_CTRL_OFFSET, 1u << trial->index);
    run(1);

    const struct rp_pio_state *to = &machine->state;
    return (struct machine){
        to->pc,
        to->x,
        to->y,
        to->isr,
        to->isr_count,
        to->osr,
        to->osr_count,
        pio->flags,
        rp_pio_levels(pio) & RP_ALL_PINS,
        rp_pio_directions(pio) & RP_ALL_PINS,
        unload_fifo(&machine->tx),
        unload_fifo(&machine->rx),
        machine->stalled ? 0 : (uint32_t)(machine->delay_end - rp_cycle(chip)),
    };
}

/* Leaves out reserved encodings, and where rp2040js departs from the data sheet or does in one step
 * what takes two. The PIO's own test has those. */
static bool is_comparable(const struct trial *trial)
{
    uint32_t op = trial->instruction;
    unsigned place = op >> 5 & 7;
    if (trial->shiftctrl &
        PIO_SM0_SHIFTCTRL_AUTOPULL_BITS) { /* it refills only when OUT needs it */
        unsigned threshold =
            (rp_field(trial->shiftctrl, PIO_SM0_SHIFTCTRL_PULL_THRESH_LSB, 5) - 1) % 32 + 1;
        unsigned shifted = op >> 13 == OUT ? (op - 1) % 32 + 1 : 0;
        if (trial->machine.osr_count + shifted >= threshold || (op & 0xE0C0) == 0x8080) {
            return false;
        }
    }
    switch (op >> 13) {
    case WAIT:
        /* It never sees pins 30 and 31 as low. */
        return (place & 3) == 2 ||
               ((place & 3) != 3 &&
                (op + (place & 1) * (trial->pinctrl >> PIO_SM0_PINCTRL_IN_BASE_LSB)) % 32 <
                    NUM_BANK0_GPIOS);
    case IN:
        return place != 4 && place != 5;
    case OUT:
        return place != 7; /* EXEC */
    case PUSH_OR_PULL:     /* it heeds IfFull and IfEmpty only with autopush and autopull */
        return !(place & 2) || (trial->shiftctrl & (place & 4 ? PIO_SM0_SHIFTCTRL_AUTOPULL_BITS
                                                              : PIO_SM0_SHIFTCTRL_AUTOPUSH_BITS));
    case MOV:
        return place != 3 && place != 4 && (op & 7) != 4 && (op >> 3 & 3) != 3;
    case IRQ:
        return !(place & 4);
    default:
        return true;
    }
}

/* Takes from rp2040js's result what does not count. */
static void forgive(const struct trial *trial, struct machine *its)
{
    its->levels &= RP_ALL_PINS;
    its->directions &= RP_ALL_PINS;
    if (its->cycles == 0) { /* it keeps a stalled push's word elsewhere */
        its->isr = trial->machine.isr;
        its->isr_count = trial->machine.isr_count;
        its->osr_count = trial->machine.osr_count;
    }
    if ((trial->instruction & 0xE01F) == OUT << 13) { /* it leaves all 32 bits in the OSR */
        its->osr = 0;
    }
}

static void write_trials(uint64_t seed, unsigned count)
{
    FILE *file = fopen(TRIALS_FILE, "w");
    assert_non_null(file);
    for (unsigned i = 0; i < count; i++) {
        struct trial trial = random_trial(&seed);
        uint32_t words[sizeof trial / 4];
        memcpy(words, &trial, sizeof words);
        for (size_t j = 0; j < RP_COUNT(words); j++) {
            fprintf(file, "%x%c", words[j], j + 1 < RP_COUNT(words) ? ' ' : '\n');
        }
    }
    assert_int_equal(fclose(file), 0);
}

static struct machine read_result(FILE *referee)
{
    struct machine machine;
    uint32_t words[sizeof machine / 4];
    char line[sizeof words * 3];
    char *next = fgets(line, sizeof line, referee);
    assert_non_null(next);
    for (size_t i = 0; next && i < RP_COUNT(words); i++) {
        words[i] = strtoul(next, &next, 16);
    }
    memcpy(&machine, words, sizeof machine);
    return machine;
}

static void random_instructions_agree(void **state)
{
    (void)state;
    uint64_t seed = random_seed();
    unsigned count = scaled(40000);
    unsigned agreed = 0;
    bench_open(false);
    write_trials(seed, count);
    FILE *referee = popen("NODE_PATH='" MODULES "' node '" REFEREE "' <" TRIALS_FILE, "r");
    assert_non_null(referee);
    for (unsigned i = 0; i < count; i++) {
        struct trial trial = random_trial(&seed);
        struct machine its = read_result(referee);
        if (is_comparable(&trial)) {
            struct machine ours = step_ours(&trial);
            forgive(&trial, &its);
            if (memcmp(&ours, &its, sizeof ours) != 0) {
                print_error("line %u of %s, instruction %04x\n", i + 1, TRIALS_FILE,
                            trial.instruction);
            }
            assert_memory_equal(&ours, &its, sizeof ours);
            agreed++;
        }
    }
    assert_int_equal(pclose(referee), 0);
    print_message("%u instructions agree\n", agreed);
    assert_true(agreed > count / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_instructions_agree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

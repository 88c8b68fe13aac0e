#include "cartsim/board/board.h"

#include "cartsim/board/pins.h"
#include "cartsim/units.h"

static struct board_edge *edge_at(struct board *board, unsigned index)
{
    return &board->queue[index % BOARD_QUEUE_SIZE];
}

static void record(struct board *board, uint64_t time)
{
    uint32_t driven = board->outputs.driven;
    uint32_t pins = (board->inputs & ~driven) | (board->outputs.level & driven);
    vcd_record(board->vcd, time, pins & PINS_ALL, driven & PINS_DATA);
}

static uint64_t rise_time(const struct board *board, uint32_t pin)
{
    const uint64_t *of = board->timing->of;
    uint64_t rise = of[pin == PIN_SLTSL  ? TIMING_SLTSL_RISE
                       : pin == PIN_IORQ ? TIMING_IORQ_RISE
                                         : TIMING_WAIT_RISE];
    return rise + (board->outputs.pull_down & pin ? of[TIMING_PULL_DOWN_RISE] : 0);
}

static void follow_wait(struct board *board, uint64_t time, bool pulled)
{
    struct board_pull *pull = &board->pull;
    if (pulled == (pull->until == NEVER)) {
        return;
    }
    if (!pulled) {
        pull->until = later(pull->from, time + rise_time(board, PIN_WAIT));
        board->longest_pull = later(board->longest_pull, pull->until - pull->from);
        return;
    }
    uint64_t falls = time + board->timing->of[TIMING_SHIFTER_FALL];
    if (falls > pull->until) {
        board->earlier_pull = *pull;
        pull->from = falls;
    }
    pull->until = NEVER;
}

static void on_outputs(void *context, uint64_t time, const struct rp2040_outputs *outputs)
{
    struct board *board = context;
    uint64_t at_slot = time + board->timing->of[TIMING_PAD];
    board->outputs = *outputs;
    follow_wait(board, at_slot, outputs->driven & ~outputs->level & PIN_WAIT);
    rules_outputs_changed(&board->rules, at_slot, outputs->driven, outputs->level);
    if (board->vcd) {
        record(board, time);
    }
}

static void on_violation(void *context, uint64_t time, const char *rule, const char *detail)
{
    struct board *board = context;
    violations_add(board->rules.violations, time, rule, "%s", detail);
}

bool board_init(struct board *board, struct rp2040_config config, const struct timing *timing,
                struct violations *violations, bool buffered_slot)
{
    *board = (struct board){.timing = timing, .inputs = PINS_ALL, .outputs.pull_down = PINS_ALL};
    rules_init(&board->rules, violations, buffered_slot);
    config.context = board;
    config.outputs_changed = on_outputs;
    config.violation = on_violation;
    board->chip = rp2040_create(&config);
    if (!board->chip) {
        return false;
    }
    rp2040_set_inputs(board->chip, board->inputs);
    return true;
}

void board_destroy(struct board *board)
{
    rp2040_destroy(board->chip);
}

void board_drive(struct board *board, uint64_t time, uint32_t mask, uint32_t levels)
{
    if (board->tail - board->head == BOARD_QUEUE_SIZE) { /* only with delays of many cycles */
        board_run_until(board, edge_at(board, board->head)->time);
    }
    time += board->timing->of[TIMING_PAD];
    unsigned place = board->tail++;
    for (; place != board->head && edge_at(board, place - 1)->time > time; place--) {
        *edge_at(board, place) = *edge_at(board, place - 1);
    }
    *edge_at(board, place) = (struct board_edge){time, mask, levels & mask};
}

void board_pull_shifted(struct board *board, uint64_t time, uint32_t pin)
{
    time += board->timing->of[TIMING_SHIFTER_FALL];
    /* A line that is still on its way up never gets there. */
    uint64_t inside = time + board->timing->of[TIMING_PAD];
    for (unsigned i = board->tail; i != board->head && edge_at(board, i - 1)->time > inside; i--) {
        edge_at(board, i - 1)->levels &= ~pin;
    }
    board_drive(board, time, pin, 0);
}

void board_release_shifted(struct board *board, uint64_t time, uint32_t pin)
{
    board_drive(board, time + rise_time(board, pin), pin, pin);
}

void board_run_until(struct board *board, uint64_t time)
{
    for (; board->head != board->tail && edge_at(board, board->head)->time <= time; board->head++) {
        const struct board_edge *edge = edge_at(board, board->head);
        uint32_t inputs = (board->inputs & ~edge->mask) | edge->levels;
        if (inputs == board->inputs) {
            continue;
        }
        board->now = later(board->now, edge->time);
        rp2040_run_until(board->chip, board->now);
        board->inputs = inputs;
        rp2040_set_inputs(board->chip, inputs);
        if (board->vcd) {
            record(board, board->now);
        }
    }
    if (time > board->now) {
        board->now = time;
        rp2040_run_until(board->chip, time);
    }
}

void board_set_reset(struct board *board, uint64_t time, bool asserted)
{
    board_run_until(board, time);
    rp2040_set_run(board->chip, !asserted);
}

static enum board_wait wait_during(const struct board_pull *pull, uint64_t from, uint64_t to)
{
    if (pull->until <= from || pull->from > to) {
        return BOARD_WAIT_HIGH;
    }
    if (pull->from > from) {
        return BOARD_WAIT_FALLING;
    }
    return pull->until > to ? BOARD_WAIT_LOW : BOARD_WAIT_RISING;
}

enum board_wait board_wait_during(const struct board *board, uint64_t from, uint64_t to)
{
    enum board_wait wait = wait_during(&board->pull, from, to);
    return wait != BOARD_WAIT_HIGH ? wait : wait_during(&board->earlier_pull, from, to);
}

uint64_t board_longest_wait(const struct board *board)
{
    const struct board_pull *pull = &board->pull;
    bool goes_on = pull->until == NEVER && board->now > pull->from;
    return later(board->longest_pull, goes_on ? board->now - pull->from : 0);
}

#include "cartsim/steps.h"

#include <stdlib.h>

#include "cartsim/units.h"

/* The screen is read this often, so an --expect step's time is late by up to this much. */
#define GLANCE MILLISECOND

struct run {
    struct rig *rig;
    const struct step *step; /* NULL if there are none */
    uint64_t wait_ends;
    bool saw_out;
};

#define FAIL(rig, ...) snprintf((rig)->failure, sizeof((rig)->failure), __VA_ARGS__)

static bool make_room(struct port_trace *trace)
{
    size_t room = 2 * trace->room + KILOBYTE;
    uint8_t *bytes = realloc(trace->bytes, room);
    uint64_t *times = realloc(trace->times, room * sizeof *times);
    trace->bytes = bytes ? bytes : trace->bytes;
    trace->times = times ? times : trace->times;
    trace->room = bytes && times ? room : trace->room;
    return bytes && times;
}

static void trace_byte(struct rig *rig, uint8_t value)
{
    struct port_trace *trace = &rig->trace;
    if (trace->size == trace->room && !make_room(trace)) {
        FAIL(rig, "out of memory for --trace-port");
        return;
    }
    trace->bytes[trace->size] = value;
    trace->times[trace->size++] = rig->bus.now;
}

static bool on_out(void *context, uint8_t port, uint8_t value)
{
    struct run *run = context;
    const struct step *step = run->step;
    if (port == run->rig->options->trace_port) {
        trace_byte(run->rig, value);
    }
    run->saw_out |= step && step->kind == STEP_EXPECT_OUT && port == step->port &&
                    (step->value == OPTIONS_ANY_VALUE || value == step->value);
    return run->saw_out;
}

static void read_screen(struct rig *rig)
{
    if (!rig->msx.vdp.changed) {
        return;
    }
    rig->msx.vdp.changed = false;
    screen_text_read(&rig->screen, &rig->msx.vdp);
    for (unsigned i = 0; i < rig->options->rejected_count; i++) {
        if (screen_text_contains(&rig->screen, rig->options->rejected[i])) {
            FAIL(rig, "the screen shows \"%s\"", rig->options->rejected[i]);
        }
    }
}

static bool is_done(const struct run *run)
{
    const struct rig *rig = run->rig;
    if (!run->step) {
        return false;
    }
    switch (run->step->kind) {
    case STEP_EXPECT:
        return screen_text_contains(&rig->screen, run->step->argument);
    case STEP_TYPE:
    case STEP_PRESS:
    case STEP_JOYSTICK:
        return rig->msx.keyboard.phase == KEYBOARD_IDLE;
    case STEP_WAIT:
        return rig->bus.now >= run->wait_ends;
    case STEP_EXPECT_OUT:
        return run->saw_out;
    case STEP_PEEK:
    case STEP_HOLD:
    case STEP_RELEASE:
        break;
    }
    return true;
}

/* Returns whether the step was completed. */
static bool run_until_done(struct run *run)
{
    struct rig *rig = run->rig;
    uint64_t limit = rig->options->limit;
    while (!rig->failure[0] && !rig_has_stopped(rig)) {
        if (is_done(run)) {
            return true;
        }
        if (rig->bus.now >= limit) {
            break;
        }
        uint64_t next_event = rig_take_due_events(rig);
        uint64_t next_glance = (rig->bus.now / GLANCE + 1) * GLANCE;
        msx_run_until(&rig->msx,
                      earlier(earlier(next_event, next_glance), earlier(run->wait_ends, limit)));
        read_screen(rig);
    }
    return false;
}

static uint8_t *peek(struct rig *rig, const struct step *step)
{
    uint8_t *bytes = malloc(step->count);
    for (unsigned i = 0; bytes && i < step->count; i++) {
        bytes[i] = msx_peek(&rig->msx, step->address + i);
    }
    return bytes;
}

static void explain_miss(struct rig *rig, const struct step *step)
{
    static const char *const misses[] = {
        [STEP_EXPECT] = "the screen never showed",
        [STEP_TYPE] = "the time ran out while typing",
        [STEP_PRESS] = "the time ran out while pressing",
        [STEP_JOYSTICK] = "the time ran out during --joystick",
        [STEP_HOLD] = "the run ended before --hold",
        [STEP_RELEASE] = "the run ended before --release",
        [STEP_WAIT] = "the time ran out during --wait",
        [STEP_PEEK] = "the run ended before --peek",
        [STEP_EXPECT_OUT] = "the Z80 never wrote to port",
    };
    if (!rig->failure[0] && !rig_has_stopped(rig)) {
        FAIL(rig, "%s \"%.80s\" (--seconds %g)", misses[step->kind], step->argument,
             in_seconds(rig->options->limit));
    }
}

static void use_keys(struct keyboard *keyboard, uint64_t now, const struct step *step)
{
    switch (step->kind) {
    case STEP_TYPE:
        keyboard_type(keyboard, now, step->argument, KEYBOARD_TEXT);
        break;
    case STEP_PRESS:
        keyboard_type(keyboard, now, step->argument, KEYBOARD_NAMES);
        break;
    case STEP_JOYSTICK:
        keyboard_type(keyboard, now, step->argument, KEYBOARD_MOVES);
        break;
    case STEP_HOLD:
    case STEP_RELEASE:
        keyboard_hold(keyboard, step->argument, step->kind == STEP_HOLD);
        break;
    default:
        break;
    }
}

static bool take_step(struct run *run, const struct step *step)
{
    struct rig *rig = run->rig;
    *run = (struct run){.rig = rig,
                        .step = step,
                        .wait_ends = step->kind == STEP_WAIT ? rig->bus.now + step->length : NEVER};
    use_keys(&rig->msx.keyboard, rig->bus.now, step);
    if (!run_until_done(run)) {
        explain_miss(rig, step);
        return false;
    }
    uint8_t *bytes = step->kind == STEP_PEEK ? peek(rig, step) : NULL;
    rig->steps[rig->steps_taken++] = (struct step_result){.time = rig->bus.now,
                                                          .t_states = rig->bus.counts.t_states,
                                                          .reads = rig->bus.counts.reads,
                                                          .added_waits = bus_added_waits(&rig->bus),
                                                          .bytes = bytes};
    return true;
}

void steps_run(struct rig *rig)
{
    const struct options *options = rig->options;
    struct run run = {.rig = rig, .wait_ends = NEVER};
    rig->msx.on_out = on_out;
    rig->msx.context = &run;
    if (options->step_count == 0) {
        run_until_done(&run);
    }
    while (rig->steps_taken < options->step_count) {
        if (!take_step(&run, &options->steps[rig->steps_taken])) {
            break;
        }
    }
    rig->msx.on_out = NULL;
    rig->msx.context = NULL;
}

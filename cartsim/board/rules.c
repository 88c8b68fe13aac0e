#include "cartsim/board/rules.h"

#include "cartsim/board/pins.h"
#include "cartsim/units.h"

#define REFRESH_INTERVAL (2 * MILLISECOND)

/* docs/programming/margin-probe.md */
enum {
    DEVICE_PORT = 0x40,
    PROBE_PORT = 0x41,
    MARGIN_PROBE = 0xDB,
    PROBE_OPEN = 'M',
    PROBE_LATER = 1,
};

void rules_init(struct rules *rules, struct violations *violations, bool buffered_slot)
{
    *rules = (struct rules){.violations = violations,
                            .buffered_slot = buffered_slot,
                            .first_answer = NEVER,
                            .min_margin = INT64_MAX};
}

static const char *space_of(const struct rules_read *read)
{
    return read->is_io ? "port" : "address";
}

static unsigned place_of(const struct rules_read *read)
{
    return read->is_io ? read->address & 0xFF : read->address;
}

static uint8_t data_on_bus(const struct rules *rules)
{
    return (uint8_t)((rules->level | ~rules->driven) >> PINS_DATA_SHIFT);
}

static bool pulls_busdir(const struct rules *rules)
{
    return rules->driven & ~rules->level & PIN_BUSDIR;
}

static void note_margin(struct rules *rules, uint64_t settled)
{
    if (rules->probe == RULES_PROBE_DELAYING) {
        return;
    }
    struct rules_read *read = &rules->read;
    int64_t margin = (int64_t)(read->deadline - settled);
    if (margin < rules->min_margin) {
        rules->min_margin = margin;
    }
    rules->first_answer = earlier(rules->first_answer, settled);
    rules->max_access = later(rules->max_access, later(settled, read->opens) - read->opens);
    if (margin < 0 && !read->faulted) {
        read->faulted = true;
        violations_add(rules->violations, settled, "data-late",
                       "the byte for %s %02Xh changed %.1f ns after it was due, %.1f ns after /RD",
                       space_of(read), place_of(read), in_nanoseconds(-margin),
                       in_nanoseconds((int64_t)(settled - read->opens)));
    }
}

void rules_check_released(struct rules *rules, uint64_t time)
{
    bool holds_data = rules->driven & PINS_DATA;
    if (time <= rules->read.closes || rules->overstay_reported ||
        !(holds_data || pulls_busdir(rules))) {
        return;
    }
    rules->overstay_reported = true;
    violations_add(rules->violations, time, holds_data ? "data-held" : "busdir-outside-read",
                   "%s still driven %.1f ns after the read of %s %02Xh ended",
                   holds_data ? "D0-D7 were" : "/BUSDIR was",
                   in_nanoseconds((int64_t)(time - rules->read.ends)), space_of(&rules->read),
                   place_of(&rules->read));
}

static bool is_open(const struct rules_read *read, uint64_t time)
{
    return time >= read->opens && time <= read->closes;
}

static void judge_data(struct rules *rules, uint64_t time, bool starts_driving)
{
    const struct rules_read *read = &rules->read;
    if (!is_open(read, time)) {
        if (starts_driving) {
            rules->overstay_reported = true;
            violations_add(rules->violations, time, "data-outside-read",
                           "D0-D7 were driven while the cartridge was not being read");
        }
    } else if (time > read->deadline && (time < read->ends || starts_driving)) {
        note_margin(rules, time);
    }
}

static void judge_busdir_fall(struct rules *rules, uint64_t time)
{
    if (!is_open(&rules->read, time) || !rules->read.is_io) {
        rules->overstay_reported = true;
        violations_add(rules->violations, time, "busdir-outside-read",
                       "/BUSDIR was pulled low while no port was being read");
    } else if (rules->buffered_slot && time > rules->read.deadline) {
        note_margin(rules, time);
    }
}

static void judge_forbidden(struct rules *rules, uint64_t time, uint32_t driven, uint32_t level)
{
    uint32_t newly_high = driven & level & ~(rules->driven & rules->level);
    uint32_t newly_driven = driven & ~rules->driven & PINS_INPUT_ONLY;
    if (newly_high & PIN_WAIT) {
        violations_add(rules->violations, time, "wait-driven-high",
                       "/WAIT is shared: it may only be pulled low or left floating");
    }
    if (newly_high & PIN_BUSDIR) {
        violations_add(rules->violations, time, "busdir-driven-high",
                       "/BUSDIR is shared: it may only be pulled low or left floating");
    }
    if (newly_driven) {
        violations_add(rules->violations, time, "input-driven",
                       "GPIO %d is an output of the MSX, and the cartridge drove it",
                       __builtin_ctz(newly_driven));
    }
}

void rules_outputs_changed(struct rules *rules, uint64_t time, uint32_t driven, uint32_t level)
{
    level &= driven;
    rules_check_released(rules, time);
    judge_forbidden(rules, time, driven, level);

    if (((driven ^ rules->driven) | (level ^ rules->level)) & PINS_DATA) {
        judge_data(rules, time, driven & ~rules->driven & PINS_DATA);
        rules->earlier_data = data_on_bus(rules);
        rules->data_changed = time;
    }
    bool pulled_busdir = pulls_busdir(rules);
    rules->driven = driven;
    rules->level = level;
    if (pulls_busdir(rules) != pulled_busdir) {
        rules->busdir_changed = time;
        if (!pulled_busdir) {
            judge_busdir_fall(rules, time);
        }
    }
}

void rules_open_read(struct rules *rules, uint64_t time, uint16_t address, bool is_io)
{
    rules->read = (struct rules_read){.address = address,
                                      .is_io = is_io,
                                      .opens = time,
                                      .deadline = NEVER,
                                      .ends = NEVER,
                                      .closes = NEVER};
    rules->overstay_reported = false;
}

struct rules_answer rules_latch(struct rules *rules, uint64_t deadline, uint64_t ends,
                                uint64_t closes)
{
    struct rules_read *read = &rules->read;
    read->deadline = deadline;
    read->ends = ends;
    read->closes = closes;

    bool is_late = rules->data_changed > deadline;
    if (!(rules->driven & PINS_DATA) && !is_late) {
        return (struct rules_answer){.data = 0xFF};
    }
    bool needs_busdir = read->is_io && rules->buffered_slot;
    note_margin(rules, later(rules->data_changed, needs_busdir ? rules->busdir_changed : 0));
    return (struct rules_answer){.driven = true,
                                 .passed = !needs_busdir || pulls_busdir(rules),
                                 .data = is_late ? rules->earlier_data : data_on_bus(rules)};
}

void rules_hear_port_write(struct rules *rules, uint8_t port, uint8_t value)
{
    if (port == DEVICE_PORT) {
        rules->probe = value == MARGIN_PROBE ? RULES_PROBE_SELECTED : RULES_PROBE_CLOSED;
    } else if (port == PROBE_PORT && rules->probe == RULES_PROBE_SELECTED && value == PROBE_OPEN) {
        rules->probe = RULES_PROBE_OPEN;
    } else if (port == PROBE_PORT && rules->probe == RULES_PROBE_OPEN && value == PROBE_LATER) {
        rules->probe = RULES_PROBE_DELAYING;
    }
}

void rules_reset_devices(struct rules *rules)
{
    rules->probe = RULES_PROBE_CLOSED;
}

/* The row that is next in turn is the one that has waited longest. */
static void check_refresh(struct rules *rules, uint64_t time)
{
    uint64_t oldest = rules->refreshed[rules->row];
    if (time > oldest + REFRESH_INTERVAL && rules->last_wait > oldest &&
        oldest >= rules->starved_until) {
        rules->starved_until = NEVER;
        violations_add(rules->violations, time, "refresh-starved",
                       "/WAIT kept the Z80 from refreshing %d rows in 2 ms", RULES_REFRESH_ROWS);
    }
}

void rules_refresh(struct rules *rules, uint64_t time)
{
    check_refresh(rules, time);
    rules->starved_until = earlier(rules->starved_until, time);
    rules->refreshed[rules->row] = time;
    rules->row = (rules->row + 1) % RULES_REFRESH_ROWS;
}

void rules_waited(struct rules *rules, uint64_t time)
{
    rules->last_wait = time;
    check_refresh(rules, time);
}

void rules_restart_refresh(struct rules *rules, uint64_t time)
{
    for (int row = 0; row < RULES_REFRESH_ROWS; row++) {
        rules->refreshed[row] = time;
    }
}

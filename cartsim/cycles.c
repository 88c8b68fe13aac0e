#include "cartsim/cycles.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cartsim/board/driver.h"
#include "cartsim/parse.h"
#include "cartsim/report.h"
#include "cartsim/units.h"

#define SPACES          " \t\r\n"
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum {
    MOST_READS = 1 << 24,
    /* A polling loop is a load, a test and a jump. */
    POLL_FETCHES = 3,
    POLL_INNER_T_STATES = 14
};

enum space {
    OUR_SLOT,
    OUR_OPCODES,
    OTHER_SLOT,
    PORTS
};

struct script {
    struct rig *rig;
    struct driver driver;
    FILE *answers;
    const char *rest; /* of the line */
};

struct command {
    const char *name, *usage;
    bool (*play)(struct script *script, int variant);
    int variant; /* an enum space or an enum event_kind */
};

static bool is_at_end(struct script *script)
{
    script->rest += strspn(script->rest, SPACES);
    return *script->rest == '\0' || *script->rest == '#';
}

static bool take_number(struct script *script, unsigned most, unsigned *number)
{
    return !is_at_end(script) && parse_number(&script->rest, 0, most, number);
}

static bool take_last_seconds(struct script *script, uint64_t *time)
{
    return !is_at_end(script) && parse_seconds(&script->rest, time) && is_at_end(script);
}

static uint8_t read_byte(struct script *script, enum space space, uint16_t address)
{
    rig_take_due_events(script->rig);
    if (space == PORTS) {
        return driver_in(&script->driver, address);
    }
    return space == OUR_OPCODES
               ? driver_fetch(&script->driver, address)
               : driver_read(&script->driver, (struct bus_address){address, true}, BUS_FLOATING);
}

static void end_answer(struct script *script)
{
    fputc('\n', script->answers);
    fflush(script->answers);
}

static bool play_read(struct script *script, int space)
{
    unsigned address, count = 1;
    if (!take_number(script, UINT16_MAX, &address) ||
        !(is_at_end(script) || take_number(script, MOST_READS, &count)) || !is_at_end(script)) {
        return false;
    }
    for (unsigned i = 0; i < count; i++) {
        uint8_t value = read_byte(script, space, space == PORTS ? address : address + i);
        fprintf(script->answers, "%02X", value);
    }
    end_answer(script);
    return true;
}

static bool play_write(struct script *script, int space)
{
    unsigned address, value;
    if (!take_number(script, UINT16_MAX, &address)) {
        return false;
    }
    do {
        if (!take_number(script, UINT8_MAX, &value)) {
            return false;
        }
        rig_take_due_events(script->rig);
        if (space == PORTS) {
            driver_out(&script->driver, address, value);
        } else {
            driver_write(&script->driver, (struct bus_address){address++, space == OUR_SLOT},
                         value);
        }
    } while (!is_at_end(script));
    return true;
}

static bool play_other_read(struct script *script, int space)
{
    unsigned address, value = BUS_FLOATING;
    if (!take_number(script, UINT16_MAX, &address) ||
        !(is_at_end(script) || take_number(script, UINT8_MAX, &value)) || !is_at_end(script)) {
        return false;
    }
    driver_read(&script->driver, (struct bus_address){address, space == OUR_SLOT}, value);
    return true;
}

static bool play_poll(struct script *script, int space)
{
    unsigned address, mask, wanted;
    uint64_t length;
    if (!take_number(script, UINT16_MAX, &address) || !take_number(script, UINT8_MAX, &mask) ||
        !take_number(script, UINT8_MAX, &wanted) || !take_last_seconds(script, &length)) {
        return false;
    }
    struct bus *bus = &script->rig->bus;
    uint64_t end = bus->now + length;
    uint8_t value = read_byte(script, space, address);
    while ((value & mask) != wanted && bus->now < end && !rig_has_stopped(script->rig)) {
        for (int fetch = 0; fetch < POLL_FETCHES; fetch++) {
            driver_fetch_elsewhere(&script->driver);
        }
        bus_idle(bus, POLL_INNER_T_STATES);
        value = read_byte(script, space, address);
    }
    fprintf(script->answers, "%02X", value);
    end_answer(script);
    return true;
}

static bool play_idle(struct script *script, int unused)
{
    (void)unused;
    unsigned t_states;
    if (!take_number(script, UINT32_MAX, &t_states) || !is_at_end(script)) {
        return false;
    }
    bus_idle(&script->rig->bus, t_states);
    return true;
}

static bool play_wait(struct script *script, int unused)
{
    (void)unused;
    uint64_t length;
    if (!take_last_seconds(script, &length)) {
        return false;
    }
    struct bus *bus = &script->rig->bus;
    for (uint64_t end = bus->now + length; bus->now < end;) {
        rig_take_due_events(script->rig);
        driver_fetch_elsewhere(&script->driver);
    }
    return true;
}

static bool play_event(struct script *script, int kind)
{
    struct event event = {.kind = kind};
    bool good = kind != EVENT_TURBO
                    ? take_last_seconds(script, &event.length)
                    : !is_at_end(script) &&
                          parse_real(&script->rest, TIMING_MIN_MHZ, TIMING_MAX_MHZ, &event.mhz) &&
                          is_at_end(script);
    if (good) {
        rig_take_event(script->rig, &event);
    }
    return good;
}

static bool play_acknowledge(struct script *script, int unused)
{
    (void)unused;
    driver_acknowledge_interrupt(&script->driver);
    return is_at_end(script);
}

static bool play_report(struct script *script, int unused)
{
    (void)unused;
    bus_settle(&script->rig->bus);
    report_print_json(script->rig, script->answers);
    fflush(script->answers);
    return is_at_end(script);
}

static const struct command commands[] = {
    {"read", " ADDRESS [COUNT]", play_read, OUR_SLOT},
    {"fetch", " ADDRESS [COUNT]", play_read, OUR_OPCODES},
    {"in", " PORT [COUNT]", play_read, PORTS},
    {"write", " ADDRESS BYTE...", play_write, OUR_SLOT},
    {"out", " PORT BYTE...", play_write, PORTS},
    {"other-read", " ADDRESS [BYTE]", play_other_read, OTHER_SLOT},
    {"other-write", " ADDRESS BYTE...", play_write, OTHER_SLOT},
    {"poll", " ADDRESS MASK VALUE SECONDS", play_poll, OUR_SLOT},
    {"poll-in", " PORT MASK VALUE SECONDS", play_poll, PORTS},
    {"acknowledge", "", play_acknowledge, 0},
    {"idle", " T-STATES", play_idle, 0},
    {"wait", " SECONDS", play_wait, 0},
    {"stop", " SECONDS", play_event, EVENT_PAUSE},
    {"reset", " SECONDS", play_event, EVENT_RESET},
    {"power-cut", " SECONDS", play_event, EVENT_POWER_CUT},
    {"mhz", " 1..12", play_event, EVENT_TURBO},
    {"report", "", play_report, 0},
};

static bool play_line(struct script *script, size_t number)
{
    if (is_at_end(script)) {
        return true;
    }
    const char *path = script->rig->options->cycles;
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        const struct command *command = &commands[i];
        if (parse_word(&script->rest, command->name, SPACES "#")) {
            rig_take_due_events(script->rig);
            return command->play(script, command->variant) ||
                   complain("%s, line %zu: the form is \"%s%s\"", path, number, command->name,
                            command->usage);
        }
    }
    return complain("%s, line %zu: there is no command \"%.*s\"", path, number,
                    (int)strcspn(script->rest, SPACES), script->rest);
}

/* UTF-16 has zero bytes; a file with bare carriage returns would be all one comment. */
static bool is_plain_text(const char *line, size_t length)
{
    return strcspn(line, "\r") + strlen("\r\n") >= length && strlen(line) == length;
}

static bool play_lines(struct script *script, FILE *stream)
{
    struct rig *rig = script->rig;
    char *line = NULL;
    size_t room = 0;
    bool good = true;
    for (size_t number = 1; good && !rig_has_stopped(rig); number++) {
        ssize_t length = getline(&line, &room, stream);
        if (length < 0) {
            break;
        }
        if (rig->bus.now > rig->options->limit) {
            snprintf(rig->failure, sizeof rig->failure, "the time ran out before line %zu", number);
            break;
        }
        script->rest = line + (number == 1 ? strspn(line, BYTE_ORDER_MARK) : 0);
        good = is_plain_text(line, length)
                   ? play_line(script, number)
                   : complain("%s, line %zu is not plain text; save it as UTF-8, with LF or CR LF",
                              rig->options->cycles, number);
    }
    free(line);
    return good;
}

bool cycles_run(struct rig *rig)
{
    const char *path = rig->options->cycles;
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "r");
    if (!stream) {
        return complain("cannot open %s: %s", path, strerror(errno));
    }
    FILE *answers = rig->outputs[OUTPUT_ANSWERS];
    struct script script = {
        .rig = rig, .driver.bus = &rig->bus, .answers = answers ? answers : stdout};
    bool good = play_lines(&script, stream) &&
                (!ferror(stream) || complain("cannot read %s: %s", path, strerror(errno)));
    fclose(stream);
    return good;
}

#include "cartsim/board/bus.h"

#include "cartsim/board/pins.h"
#include "cartsim/units.h"

/* T-states up to the first one in which the cartridge's /WAIT counts, and in all. The MSX's own
 * wait state in a fetch hides the cartridge's /WAIT in T2. */
enum {
    MEMORY_UNTIL_WAIT = 2,
    FETCH_UNTIL_WAIT = 3,
    IO_UNTIL_WAIT = 3,
    ACKNOWLEDGE_UNTIL_WAIT = 4,
    REFRESH_T_STATES = 2,
    MEMORY_T_STATES = MEMORY_UNTIL_WAIT + 1,
    FETCH_T_STATES = FETCH_UNTIL_WAIT + REFRESH_T_STATES,
    IO_T_STATES = IO_UNTIL_WAIT + 1,
    ACKNOWLEDGE_T_STATES = ACKNOWLEDGE_UNTIL_WAIT + REFRESH_T_STATES,

    FIRST_MAPPER_PORT = 0xFC
};

void bus_init(struct bus *bus, const struct bus_config *config)
{
    *bus = (struct bus){.config = *config, .give_up_at = NEVER, .junk = 1};
    bus->config.timing.buffered_slot = config->buffered_slot;
    bus_set_mhz(bus, config->mhz);
}

static void show_clock(struct bus *bus)
{
    if (bus->board && bus->board->vcd) {
        board_run_until(bus->board, bus->now);
        vcd_set_clock(bus->board->vcd, bus->now, bus->timing.period);
    }
}

void bus_set_mhz(struct bus *bus, double mhz)
{
    bus->timing = timing_at(&bus->config.timing, mhz);
    show_clock(bus);
}

/* A figure's delay after the rising or the falling clock edge of the current T-state. */
static uint64_t after_rise(const struct bus *bus, enum timing_figure figure)
{
    return bus->now + bus->timing.of[figure];
}

static uint64_t after_fall(const struct bus *bus, enum timing_figure figure)
{
    return after_rise(bus, figure) + bus->timing.half_period;
}

static uint32_t on_data_pins(uint8_t value)
{
    return (uint32_t)value << PINS_DATA_SHIFT;
}

static void put_address(struct bus *bus, uint16_t address)
{
    bus->junk = bus->junk * 1664525 + 1013904223;
    uint64_t valid = after_rise(bus, TIMING_ADDRESS);
    uint64_t invalid = earlier(after_rise(bus, TIMING_ADDRESS_HOLD), valid);
    board_drive(bus->board, invalid, PINS_ADDRESS | PINS_DATA, bus->junk >> 8);
    board_drive(bus->board, valid, PINS_ADDRESS, address);
}

static void select_slot(struct bus *bus)
{
    uint64_t time = after_fall(bus, TIMING_MREQ) + bus->timing.of[TIMING_SLTSL_DELAY];
    board_pull_shifted(bus->board, time, PIN_SLTSL);
}

static void deselect_slot(struct bus *bus, uint64_t mreq_rises)
{
    board_release_shifted(bus->board, mreq_rises + bus->timing.of[TIMING_SLTSL_DELAY], PIN_SLTSL);
}

static void open_read(struct bus *bus, uint64_t time, uint16_t address, bool is_io)
{
    board_run_until(bus->board, time - earlier(time, bus->timing.of[TIMING_PAD]));
    rules_check_released(&bus->board->rules, time);
    rules_open_read(&bus->board->rules, time, address, is_io);
}

static struct rules_answer latch(struct bus *bus, uint64_t edge, enum timing_figure setup)
{
    const uint64_t *of = bus->timing.of;
    uint64_t ends = edge + of[TIMING_STROBE_END];
    board_run_until(bus->board, edge);
    return rules_latch(&bus->board->rules, edge - of[setup], ends, ends + of[TIMING_RELEASE]);
}

/* Samples /WAIT in the T-state that has just ended. A line that changes within the set-up time
 * could be read either way, so it is read the way that is worse for the cartridge. */
static bool cartridge_waits(struct bus *bus, bool is_our_read)
{
    uint64_t edge = bus->now - bus->timing.period + bus->timing.half_period;
    uint64_t due = edge - bus->timing.of[TIMING_WAIT_SETUP];
    board_run_until(bus->board, edge);
    enum board_wait wait = board_wait_during(bus->board, due, edge);
    if (wait == BOARD_WAIT_FALLING && is_our_read) {
        const struct rules *rules = &bus->board->rules;
        violations_add(rules->violations, edge, "wait-late",
                       "/WAIT fell within its set-up time, %.1f ns after it was due, reading %04Xh",
                       in_nanoseconds((int64_t)(bus->board->pull.from - due)), rules->read.address);
        return false;
    }
    return wait != BOARD_WAIT_HIGH;
}

static unsigned other_device_waits(struct bus *bus)
{
    if (bus->config.other_wait_states == 0 ||
        ++bus->cycles_since_other_wait < bus->config.other_wait_every) {
        return 0;
    }
    bus->cycles_since_other_wait = 0;
    return bus->config.other_wait_states;
}

/* Runs `t_states`, in the last of which /WAIT is sampled, and then the wait states. Returns
 * whether the cartridge added any. */
static bool run_through_waits(struct bus *bus, unsigned t_states, enum bus_cycle kind)
{
    bus_idle(bus, t_states);
    unsigned others = other_device_waits(bus);
    if (others) {
        uint64_t falls = bus->now - bus->timing.period;
        board_pull_shifted(bus->board, falls, PIN_WAIT);
        board_release_shifted(bus->board, falls + others * bus->timing.period, PIN_WAIT);
        bus_idle(bus, others);
    }
    uint64_t before = bus->counts.waits[kind];
    while (cartridge_waits(bus, kind != BUS_OTHER) && bus->now < bus->give_up_at) {
        bus_idle(bus, 1);
        bus->counts.waits[kind]++;
        rules_waited(&bus->board->rules, bus->now);
    }
    return bus->counts.waits[kind] != before;
}

static void refresh_row(struct bus *bus, struct bus_address at)
{
    bool selected = at.selected && bus->config.refresh_select;
    put_address(bus, at.address);
    if (selected) {
        select_slot(bus);
    }
    bus_idle(bus, 1);
    if (selected) {
        deselect_slot(bus, after_fall(bus, TIMING_STROBE_END));
    }
    bus_idle(bus, 1);
    rules_refresh(&bus->board->rules, bus->now);
}

/* Leaves the bus at the start of T3. */
static uint8_t play_memory_read(struct bus *bus, struct bus_address at, uint8_t inside,
                                enum bus_cycle kind)
{
    bool is_fetch = kind == BUS_OPCODE;
    uint64_t rd_falls = after_fall(bus, TIMING_RD);
    put_address(bus, at.address);
    board_drive(bus->board, rd_falls, PIN_RD | PINS_DATA, on_data_pins(inside));
    if (at.selected) {
        select_slot(bus);
        open_read(bus, rd_falls, at.address, false);
    }
    run_through_waits(bus, is_fetch ? FETCH_UNTIL_WAIT : MEMORY_UNTIL_WAIT,
                      at.selected ? kind : BUS_OTHER);

    uint64_t edge = bus->now + (is_fetch ? 0 : bus->timing.half_period);
    uint64_t ends = edge + bus->timing.of[TIMING_STROBE_END];
    board_drive(bus->board, ends, PIN_RD, PIN_RD);
    if (!at.selected) {
        return inside;
    }
    deselect_slot(bus, ends);
    return latch(bus, edge, is_fetch ? TIMING_OPCODE_SETUP : TIMING_DATA_SETUP).data;
}

static void run_mask_rom_cycle(struct bus *bus, unsigned t_states)
{
    bus_idle(bus, t_states + other_device_waits(bus));
}

uint8_t bus_fetch(struct bus *bus, struct bus_address at, uint8_t inside,
                  struct bus_address refresh)
{
    bus->counts.fetches += at.selected;
    bus->counts.reads += at.selected;
    if (!bus->board) {
        run_mask_rom_cycle(bus, FETCH_T_STATES);
        return at.selected ? mask_rom_read(bus->mask_rom, at.address) : inside;
    }
    uint8_t value = play_memory_read(bus, at, inside, BUS_OPCODE);
    refresh_row(bus, refresh);
    return value;
}

uint8_t bus_read(struct bus *bus, struct bus_address at, uint8_t inside)
{
    bus->counts.reads += at.selected;
    if (!bus->board) {
        run_mask_rom_cycle(bus, MEMORY_T_STATES);
        return at.selected ? mask_rom_read(bus->mask_rom, at.address) : inside;
    }
    uint8_t value = play_memory_read(bus, at, inside, BUS_DATA);
    bus_idle(bus, 1);
    return value;
}

static void put_write_data(struct bus *bus, uint16_t address, uint8_t value)
{
    put_address(bus, address);
    board_drive(bus->board, after_fall(bus, TIMING_WRITE_DATA), PINS_DATA, on_data_pins(value));
}

void bus_write(struct bus *bus, struct bus_address at, uint8_t value)
{
    bus->counts.writes += at.selected;
    if (!bus->board) {
        run_mask_rom_cycle(bus, MEMORY_T_STATES);
        if (at.selected) {
            mask_rom_write(bus->mask_rom, at.address, value);
        }
        return;
    }
    put_write_data(bus, at.address, value);
    if (at.selected) {
        select_slot(bus);
    }
    board_drive(bus->board, after_fall(bus, TIMING_WR) + bus->timing.period, PIN_WR, 0);
    run_through_waits(bus, MEMORY_UNTIL_WAIT, BUS_OTHER);
    board_drive(bus->board, after_fall(bus, TIMING_WR_END), PIN_WR, PIN_WR);
    if (at.selected) {
        deselect_slot(bus, after_fall(bus, TIMING_STROBE_END));
    }
    bus_idle(bus, 1);
}

static struct rules_answer play_port_read(struct bus *bus, uint16_t port, uint8_t inside)
{
    uint64_t rd_falls = after_rise(bus, TIMING_IO_RD) + bus->timing.period;
    put_address(bus, port);
    board_pull_shifted(bus->board, after_rise(bus, TIMING_IORQ) + bus->timing.period, PIN_IORQ);
    board_drive(bus->board, rd_falls, PIN_RD | PINS_DATA, on_data_pins(inside));
    open_read(bus, rd_falls, port, true);
    bus->counts.port_stretched[port % BUS_PORTS] |= run_through_waits(bus, IO_UNTIL_WAIT, BUS_IO);

    uint64_t ends = after_fall(bus, TIMING_STROBE_END);
    board_drive(bus->board, ends, PIN_RD, PIN_RD);
    board_release_shifted(bus->board, ends, PIN_IORQ);
    struct rules_answer answer = latch(bus, bus->now + bus->timing.half_period, TIMING_DATA_SETUP);
    bus_idle(bus, 1);
    return answer;
}

uint8_t bus_in(struct bus *bus, uint16_t port, int inside)
{
    uint8_t number = (uint8_t)port;
    uint8_t inside_byte = inside == BUS_NOBODY ? BUS_FLOATING : (uint8_t)inside;
    if (!bus->board) {
        run_mask_rom_cycle(bus, IO_T_STATES);
        return inside_byte & mask_rom_in(bus->mask_rom, number);
    }
    struct rules_answer answer = play_port_read(bus, port, inside_byte);
    bus->counts.port_driven[number] |= answer.driven;
    /* Every memory mapper answers its ports, by design, and a low bit wins. */
    if (answer.driven && inside != BUS_NOBODY && number < FIRST_MAPPER_PORT) {
        violations_add(bus->board->rules.violations, bus->now, "data-outside-read",
                       "D0-D7 were driven against the machine's own port %02Xh", number);
    }
    return answer.passed ? inside_byte & answer.data : inside_byte;
}

void bus_out(struct bus *bus, uint16_t port, uint8_t value)
{
    if (!bus->board) {
        run_mask_rom_cycle(bus, IO_T_STATES);
        mask_rom_out(bus->mask_rom, (uint8_t)port, value);
        return;
    }
    rules_hear_port_write(&bus->board->rules, (uint8_t)port, value);
    put_write_data(bus, port, value);
    board_pull_shifted(bus->board, after_rise(bus, TIMING_IORQ) + bus->timing.period, PIN_IORQ);
    board_drive(bus->board, after_rise(bus, TIMING_IO_WR) + bus->timing.period, PIN_WR, 0);
    bus->counts.port_stretched[port % BUS_PORTS] |=
        run_through_waits(bus, IO_UNTIL_WAIT, BUS_OTHER);
    board_drive(bus->board, after_fall(bus, TIMING_WR_END), PIN_WR, PIN_WR);
    board_release_shifted(bus->board, after_fall(bus, TIMING_STROBE_END), PIN_IORQ);
    bus_idle(bus, 1);
}

void bus_acknowledge_interrupt(struct bus *bus, uint16_t address, struct bus_address refresh)
{
    if (!bus->board) {
        run_mask_rom_cycle(bus, ACKNOWLEDGE_T_STATES);
        return;
    }
    put_address(bus, address);
    board_pull_shifted(bus->board, after_fall(bus, TIMING_IORQ) + 2 * bus->timing.period, PIN_IORQ);
    run_through_waits(bus, ACKNOWLEDGE_UNTIL_WAIT, BUS_OTHER);
    board_release_shifted(bus->board, after_rise(bus, TIMING_STROBE_END), PIN_IORQ);
    refresh_row(bus, refresh);
}

void bus_settle(struct bus *bus)
{
    if (bus->board) {
        board_run_until(bus->board, bus->now);
        rules_check_released(&bus->board->rules, bus->now);
    }
}

void bus_stop(struct bus *bus, uint64_t length)
{
    bus->now += length;
    if (bus->board) {
        rules_restart_refresh(&bus->board->rules, bus->now);
        show_clock(bus);
    }
}

void bus_reset(struct bus *bus, uint64_t length)
{
    if (!bus->board) {
        bus_stop(bus, length);
        mask_rom_reset(bus->mask_rom);
        return;
    }
    rules_reset_devices(&bus->board->rules);
    board_set_reset(bus->board, bus->now, true);
    bus_stop(bus, length);
    board_set_reset(bus->board, bus->now, false);
}

uint64_t bus_added_waits(const struct bus *bus)
{
    uint64_t sum = 0;
    for (int kind = 0; kind < BUS_CYCLE_KINDS; kind++) {
        sum += bus->counts.waits[kind];
    }
    return sum;
}

const char *bus_fault(const struct bus *bus)
{
    return bus->board ? rp2040_fault(bus->board->chip) : NULL;
}

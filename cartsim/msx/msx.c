#include "cartsim/msx/msx.h"

#include "cartsim/msx/screen_text.h"
#include "cartsim/units.h"
#include "image/bytes.h"

#define TIMER_PERIOD (14 * (SECOND / 3579545)) /* 3.911 us, whatever the Z80's clock */

enum port {
    MAKER_SELECT = 0x40,
    PANASONIC_SPEED = 0x41,
    PSG_INDEX = 0xA0,
    PSG_WRITE = 0xA1,
    PSG_READ = 0xA2,
    PPI_SLOTS = 0xA8,
    PPI_KEYS = 0xA9,
    PPI_PORT_C = 0xAA,
    PPI_CONTROL = 0xAB,
    CLOCK_INDEX = 0xB4,
    CLOCK_DATA = 0xB5,
    TIMER_LOW = 0xE6,
    TIMER_HIGH = 0xE7,
    RESET_FLAG = 0xF4,
    FIRST_MAPPER_PORT = 0xFC
};

enum {
    /* What libz80ex counts for a cycle. */
    FETCH_T_STATES = 4,
    MEMORY_T_STATES = 3,
    IO_T_STATES = 4,
    ACKNOWLEDGE_T_STATES = 6,

    PSG_JOYSTICK = 14,
    PSG_JOYSTICK_CONTROL = 15,
    JOYSTICK_BITS = 0x3F,
    JOYSTICK_BUTTONS_SHIFT = 4,
    SECOND_JOYSTICK = 0x40,
    PANASONIC = 8,
    PANASONIC_SLOW = 0x01,
    PANASONIC_HAS_NO_TURBO = 0x04,
    PPI_SETS_MODE = 0x80,
    CLOCK_MODE_REGISTER = 13,
    RESET_FLAG_UNUSED = 0x7F,
    FONT_POINTER = 0x0004
};

static uint8_t *clock_register(struct msx *msx)
{
    return msx->clock_index == CLOCK_MODE_REGISTER
               ? &msx->clock_mode
               : &msx->clock[msx->clock_mode % 4][msx->clock_index];
}

/* The PSG also drives the buttons' pins, through open collectors: a 0 there reads as pressed. */
static uint8_t read_joystick(struct msx *msx)
{
    uint8_t control = msx->psg[PSG_JOYSTICK_CONTROL];
    unsigned port = control & SECOND_JOYSTICK ? 1 : 0;
    unsigned pulled_low = (~control >> 2 * port & 3) << JOYSTICK_BUTTONS_SHIFT;
    return keyboard_read_row(&msx->keyboard, KEYBOARD_JOYSTICK_ROW + port) & ~pulled_low &
           JOYSTICK_BITS;
}

static bool hears_panasonic_port(const struct msx *msx)
{
    return msx->is_panasonic && msx->maker == PANASONIC;
}

static void set_turbo(struct msx *msx, bool is_on)
{
    if (is_on != msx->is_turbo_on) {
        msx->is_turbo_on = is_on;
        bus_set_mhz(msx->bus, msx->bus->config.mhz * (is_on ? 1.5 : 1));
    }
}

static int read_system_timer(const struct msx *msx, unsigned byte)
{
    uint64_t count = (msx->bus->now - msx->timer_cleared_at) / TIMER_PERIOD;
    return msx->has_system_timer ? (uint8_t)(count >> 8 * byte) : BUS_NOBODY;
}

static int read_device(struct msx *msx, uint8_t port)
{
    switch (port) {
    case TIMER_LOW:
    case TIMER_HIGH:
        return read_system_timer(msx, port - TIMER_LOW);
    case MAKER_SELECT:
        return hears_panasonic_port(msx) ? (uint8_t)~PANASONIC : BUS_NOBODY;
    case PANASONIC_SPEED:
        return hears_panasonic_port(msx) ? (uint8_t) ~(PANASONIC_HAS_NO_TURBO | msx->is_turbo_on)
                                         : BUS_NOBODY;
    case VDP_FIRST_PORT:
    case VDP_FIRST_PORT + 1:
        return vdp_read(&msx->vdp, msx->bus->now, port - VDP_FIRST_PORT);
    case PSG_READ:
        return msx->psg_index == PSG_JOYSTICK ? read_joystick(msx) : msx->psg[msx->psg_index];
    case PPI_SLOTS:
        return msx->memory.slots;
    case PPI_KEYS:
        return keyboard_read_row(&msx->keyboard, msx->ppi_port_c % 16);
    case PPI_PORT_C:
        return msx->ppi_port_c;
    case CLOCK_DATA:
        return msx->model == MSX_1 ? BUS_NOBODY : *clock_register(msx) | 0xF0;
    case RESET_FLAG:
        return msx->model == MSX_2_PLUS ? msx->reset_flag | RESET_FLAG_UNUSED : BUS_NOBODY;
    default:
        return port >= FIRST_MAPPER_PORT && memory_has_mapper(&msx->memory)
                   ? memory_read_segment(&msx->memory, port - FIRST_MAPPER_PORT)
                   : BUS_NOBODY;
    }
}

static void write_device(struct msx *msx, uint8_t port, uint8_t value)
{
    unsigned bit = value >> 1 & 7;
    switch (port) {
    case MAKER_SELECT:
        msx->maker = value;
        break;
    case PANASONIC_SPEED:
        if (hears_panasonic_port(msx)) {
            set_turbo(msx, !(value & PANASONIC_SLOW));
        }
        break;
    case PSG_INDEX:
        msx->psg_index = value % 16;
        break;
    case PSG_WRITE:
        msx->psg[msx->psg_index] = value;
        break;
    case PPI_SLOTS:
        msx->memory.slots = value;
        break;
    case PPI_PORT_C:
        msx->ppi_port_c = value;
        break;
    case PPI_CONTROL:
        if (!(value & PPI_SETS_MODE)) {
            msx->ppi_port_c = (msx->ppi_port_c & ~(1 << bit)) | (value & 1) << bit;
        }
        break;
    case CLOCK_INDEX:
        msx->clock_index = value % 16;
        break;
    case CLOCK_DATA:
        *clock_register(msx) = value;
        break;
    case TIMER_LOW:
        msx->timer_cleared_at = msx->bus->now;
        break;
    case RESET_FLAG:
        msx->reset_flag = value;
        break;
    default:
        if (port >= FIRST_MAPPER_PORT) {
            msx->memory.segments[port - FIRST_MAPPER_PORT] = value;
        } else if (port / 4 == VDP_FIRST_PORT / 4) {
            vdp_write(&msx->vdp, port % 4, value);
        }
    }
}

static struct bus_address decode(const struct msx *msx, uint16_t address)
{
    bool selected = memory_slot_at(&msx->memory, address) == msx->memory.cartridge_slot;
    return (struct bus_address){address, selected};
}

static struct bus_address refresh_address(const struct msx *msx)
{
    unsigned row = (z80ex_get_reg(msx->z80, regR) & 0x7F) | (z80ex_get_reg(msx->z80, regR7) & 0x80);
    return decode(msx, z80ex_get_reg(msx->z80, regI) << 8 | row);
}

/* Idles through the Z80's inner work up to T-state `start` of the opcode. libz80ex gives all of
 * an operand's bytes the T-state of the first, so a cycle may also have to start later. */
static void begin_cycle(struct msx *msx, int start, int t_states)
{
    if (start > msx->t_states_played) {
        bus_idle(msx->bus, start - msx->t_states_played);
        msx->t_states_played = start;
    }
    msx->t_states_played += t_states;
}

static Z80EX_BYTE on_read(Z80EX_CONTEXT *z80, Z80EX_WORD address, int is_fetch, void *context)
{
    struct msx *msx = context;
    uint8_t inside = memory_read(&msx->memory, address);
    if (!is_fetch) {
        begin_cycle(msx, z80ex_op_tstate(z80), MEMORY_T_STATES);
        return bus_read(msx->bus, decode(msx, address), inside);
    }
    if (address == 0 && memory_slot_at(&msx->memory, address) == 0) {
        msx->restarts += msx->has_started;
        msx->has_started = true;
    }
    begin_cycle(msx, 0, FETCH_T_STATES);
    return bus_fetch(msx->bus, decode(msx, address), inside, refresh_address(msx));
}

static void on_write(Z80EX_CONTEXT *z80, Z80EX_WORD address, Z80EX_BYTE value, void *context)
{
    struct msx *msx = context;
    begin_cycle(msx, z80ex_op_tstate(z80), MEMORY_T_STATES);
    bus_write(msx->bus, decode(msx, address), value);
    memory_write(&msx->memory, address, value);
}

/* libz80ex reports a port access in the cycle's second T-state. */
static Z80EX_BYTE on_in(Z80EX_CONTEXT *z80, Z80EX_WORD port, void *context)
{
    struct msx *msx = context;
    begin_cycle(msx, z80ex_op_tstate(z80) - 1, IO_T_STATES);
    return bus_in(msx->bus, port, read_device(msx, (uint8_t)port));
}

static void on_out(Z80EX_CONTEXT *z80, Z80EX_WORD port, Z80EX_BYTE value, void *context)
{
    struct msx *msx = context;
    begin_cycle(msx, z80ex_op_tstate(z80) - 1, IO_T_STATES);
    bus_out(msx->bus, port, value);
    write_device(msx, (uint8_t)port, value);
    if (msx->on_out && msx->on_out(msx->context, (uint8_t)port, value)) {
        msx->run_ends = 0;
    }
}

static Z80EX_BYTE on_vector(Z80EX_CONTEXT *z80, void *context)
{
    (void)z80;
    (void)context;
    return BUS_FLOATING;
}

bool msx_init(struct msx *msx, enum msx_model model, struct bus *bus)
{
    msx->model = model;
    msx->bus = bus;
    msx->memory.is_expanded = model != MSX_1;
    msx->z80 = z80ex_create(on_read, msx, on_write, msx, on_in, msx, on_out, msx, on_vector, msx);
    return msx->z80;
}

void msx_destroy(struct msx *msx)
{
    z80ex_destroy(msx->z80);
}

void msx_reset(struct msx *msx, uint64_t length)
{
    static const enum vdp_model vdps[] = {
        [MSX_1] = VDP_TMS9929, [MSX_2] = VDP_V9938, [MSX_2_PLUS] = VDP_V9958};
    set_turbo(msx, false);
    msx->maker = 0;
    msx->psg[PSG_JOYSTICK_CONTROL] = BUS_FLOATING; /* its pins are inputs after a reset */
    bus_reset(msx->bus, length);
    z80ex_reset(msx->z80);
    memory_reset(&msx->memory);
    vdp_reset(&msx->vdp, vdps[msx->model], msx->bus->now);
    msx->reset_flag = BUS_FLOATING;
    msx->has_started = false;
}

static void step(struct msx *msx)
{
    int t_states;
    msx->t_states_played = 0;
    if (vdp_interrupts(&msx->vdp) && z80ex_int_possible(msx->z80)) {
        begin_cycle(msx, 0, ACKNOWLEDGE_T_STATES);
        bus_acknowledge_interrupt(msx->bus, z80ex_get_reg(msx->z80, regPC), refresh_address(msx));
        t_states = z80ex_int(msx->z80);
    } else {
        t_states = z80ex_step(msx->z80);
    }
    begin_cycle(msx, t_states, 0);
}

void msx_run_until(struct msx *msx, uint64_t time)
{
    msx->run_ends = time;
    while (msx->bus->now < msx->run_ends) {
        if (msx->bus->now >= msx->vdp.next_line) {
            vdp_run_until(&msx->vdp, msx->bus->now);
            keyboard_run_until(&msx->keyboard, msx->bus->now);
        }
        step(msx);
    }
}

uint8_t msx_peek(struct msx *msx, uint16_t address)
{
    return bus_read(msx->bus, decode(msx, address), memory_read(&msx->memory, address));
}

const uint8_t *msx_font(const struct msx *msx)
{
    const uint8_t *bios = msx->memory.bios;
    size_t address = get_le16(bios + FONT_POINTER);
    return address && address + SCREEN_FONT_SIZE <= sizeof msx->memory.bios ? bios + address : NULL;
}

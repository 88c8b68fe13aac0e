#include "firmware/bus_pio.h"

#include "bus.pio.h"
#include "firmware/pins.h"
#include "firmware/turbo_port.h"
#include "hardware/gpio.h"
#include "hardware/pio.h"
#include "wait.pio.h"

_Static_assert(RD_GPIO == PIN_RD && WR_GPIO == PIN_WR && SLTSL_GPIO == PIN_SLTSL,
               "the PIO programs name their own pins");
_Static_assert(READ_ENDED_IRQ == READ_ENDED_FLAG, "and their own flag");

typedef pio_sm_config config_maker(uint offset);

struct machine {
    PIO pio;
    uint offset;
    pio_sm_config config;
};

static struct machine load(PIO pio, const pio_program_t *program, config_maker *default_config)
{
    uint offset = (uint)pio_add_program(pio, program);
    struct machine machine = {pio, offset, default_config(offset)};
    if (pio == DATA_PIO) {
        sm_config_set_out_pins(&machine.config, PIN_D0, DATA_PINS);
        sm_config_set_sideset_pins(&machine.config, PIN_BUSDIR);
    } else {
        sm_config_set_set_pins(&machine.config, PIN_WAIT, 1);
        sm_config_set_sideset_pins(&machine.config, PIN_WAIT);
    }
    return machine;
}

#define LOAD(pio, name) load(pio, &name##_program, name##_program_get_default_config)

static void place(const struct machine *machine, uint sm)
{
    pio_sm_init(machine->pio, sm, machine->offset, &machine->config);
}

void bus_pio_release_pads(void)
{
    for (uint pin = 0; pin < PIN_COUNT; pin++) {
        gpio_disable_pulls(pin);
        gpio_set_input_enabled(pin, true); /* the SDK turns it off on the ADC's pins */
    }
}

static void init_data_machines(void)
{
    struct machine latch = LOAD(DATA_PIO, data_latch);
    sm_config_set_out_shift(&latch.config, true, true, DATA_PINS);
    place(&latch, SM_DATA_LATCH);

    struct machine gate = LOAD(DATA_PIO, read_gate);
    sm_config_set_jmp_pin(&gate.config, PIN_SLTSL);
    place(&gate, SM_READ_GATE);

    struct machine port = LOAD(DATA_PIO, port_answer);
    sm_config_set_out_shift(&port.config, true, true, DATA_PINS);
    place(&port, SM_PORT_ANSWER);

    struct machine capture = LOAD(DATA_PIO, write_capture);
    capture.offset += write_capture_offset_begin;
    sm_config_set_jmp_pin(&capture.config, PIN_SLTSL);
    sm_config_set_in_pins(&capture.config, PIN_A0);
    sm_config_set_in_shift(&capture.config, true, true, 32);
    sm_config_set_fifo_join(&capture.config, PIO_FIFO_JOIN_RX);
    place(&capture, SM_WRITE_CAPTURE);
}

#ifdef DAYBREAK_CLASSIC
static void init_read_wait(struct bus_map *map, uint32_t flash_pages, const struct machine *stall)
{
    (void)map;
    (void)stall;
    (void)flash_pages;
    struct machine wait = LOAD(WAIT_PIO, wait_for_answer);
    sm_config_set_jmp_pin(&wait.config, PIN_RD);
    place(&wait, SM_READ_WAIT);
}
#else
/* It wakes when turbo_guard does. */
static void place_asleep(const struct machine *machine, uint sm)
{
    place(machine, sm);
    WAIT_PIO->irq_force = 1 << SLOW_Z80_FLAG;
    pio_sm_exec(WAIT_PIO, sm, pio_encode_wait_irq(false, false, SLOW_Z80_FLAG));
    pio_sm_set_enabled(WAIT_PIO, sm, true);
}

static void init_page_filter(uint32_t flash_pages)
{
    struct machine filter = LOAD(WAIT_PIO, page_filter);
    for (uint page = 0; page < BUS_PAGES; page++) {
        uint choice = flash_pages >> page & 1 ? page_filter_offset_with_flash
                                              : page_filter_offset_without_flash;
        WAIT_PIO->instr_mem[page] = page_filter_program_instructions[choice];
    }
    filter.offset += page_filter_offset_watch;
    sm_config_set_in_pins(&filter.config, PIN_A0 + BUS_PAGE_BITS);
    place_asleep(&filter, SM_PAGE_FILTER);
}

static void init_read_wait(struct bus_map *map, uint32_t flash_pages, const struct machine *stall)
{
    if (flash_pages == 0) {
        return;
    }
    init_page_filter(flash_pages);
    place_asleep(stall, SM_BRAKE);
    map->brake = &WAIT_PIO->txf[SM_BRAKE];

    struct machine guard = LOAD(WAIT_PIO, turbo_guard);
    sm_config_set_in_pins(&guard.config, PIN_RD);
    sm_config_set_jmp_pin(&guard.config, PIN_IORQ);
    place(&guard, SM_READ_WAIT);
    turbo_port_init(map, pio_encode_jmp(guard.offset + turbo_guard_offset_arm));
    pio_sm_set_enabled(WAIT_PIO, SM_READ_WAIT, true);
}
#endif

/* Out of reset a PIO block's outputs are low and disabled, which is what /WAIT and /BUSDIR need. */
void bus_pio_init(struct bus_map *map, uint32_t flash_pages)
{
    init_data_machines();
    for (uint pin = PIN_D0; pin < PIN_D0 + DATA_PINS; pin++) {
        gpio_set_drive_strength(pin, GPIO_DRIVE_STRENGTH_8MA);
        pio_gpio_init(DATA_PIO, pin);
    }
    pio_gpio_init(DATA_PIO, PIN_BUSDIR);

    struct machine stall = LOAD(WAIT_PIO, stall);
    place(&stall, SM_STALL);
    pio_sm_set_enabled(WAIT_PIO, SM_STALL, true);
    init_read_wait(map, flash_pages, &stall);
    pio_gpio_init(WAIT_PIO, PIN_WAIT);
}

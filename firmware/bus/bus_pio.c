#include "firmware/bus/bus_pio.h"

#include "bus.pio.h"
#include "firmware/bus/pio_machine.h"
#include "firmware/pins.h"
#include "hardware/gpio.h"

_Static_assert(RD_GPIO == PIN_RD && WR_GPIO == PIN_WR && SLTSL_GPIO == PIN_SLTSL,
               "the PIO programs name their own pins");
_Static_assert(READ_ENDED_IRQ == READ_ENDED_FLAG, "and their own flag");

enum {
    PIN_A15 = PIN_A0 + 15
};

static uint latch_offset;

void bus_pio_release_pads(void)
{
    for (uint pin = 0; pin < PIN_COUNT; pin++) {
        gpio_disable_pulls(pin);
        gpio_set_input_enabled(pin, true); /* the SDK turns it off on the ADC's pins */
    }
}

static void place(struct pio_machine *machine, uint sm, uint entry)
{
    sm_config_set_out_pins(&machine->config, PIN_D0, DATA_PINS);
    pio_machine_place(machine, sm, entry);
}

static void place_machines(void)
{
    struct pio_machine latch;
    PIO_MACHINE_LOAD(&latch, DATA_PIO, data_latch);
    sm_config_set_out_shift(&latch.config, true, true, DATA_PINS);
    sm_config_set_jmp_pin(&latch.config, PIN_A15);
    place(&latch, SM_DATA_LATCH, 0);
    latch_offset = latch.offset;
    bus_pio_answer_on_time();

    struct pio_machine gate;
    PIO_MACHINE_LOAD(&gate, DATA_PIO, read_gate);
    sm_config_set_jmp_pin(&gate.config, PIN_SLTSL);
    place(&gate, SM_READ_GATE, 0);

    struct pio_machine port;
    PIO_MACHINE_LOAD(&port, DATA_PIO, port_answer);
    pio_machine_side_sets(&port, PIN_BUSDIR);
    sm_config_set_out_shift(&port.config, true, true, DATA_PINS);
    place(&port, SM_PORT_ANSWER, 0);

    struct pio_machine capture;
    PIO_MACHINE_LOAD(&capture, DATA_PIO, write_capture);
    sm_config_set_jmp_pin(&capture.config, PIN_SLTSL);
    sm_config_set_in_pins(&capture.config, PIN_A0);
    sm_config_set_in_shift(&capture.config, true, true, 32);
    sm_config_set_fifo_join(&capture.config, PIO_FIFO_JOIN_RX);
    place(&capture, SM_WRITE_CAPTURE, write_capture_offset_begin);
}

/* Out of reset a PIO block's outputs are low and disabled, which is what /BUSDIR needs. */
void bus_pio_init(void)
{
    place_machines();
    for (uint pin = PIN_D0; pin < PIN_D0 + DATA_PINS; pin++) {
        gpio_set_drive_strength(pin, GPIO_DRIVE_STRENGTH_8MA);
        pio_gpio_init(DATA_PIO, pin);
    }
    pio_gpio_init(DATA_PIO, PIN_BUSDIR);
}

void bus_pio_answer_later(void)
{
    uint late = latch_offset + data_latch_offset_late;
    pio_sm_exec(DATA_PIO, SM_DATA_LATCH, pio_encode_jmp_y_dec(late));
    pio_sm_exec(DATA_PIO, SM_DATA_LATCH, pio_encode_jmp(late));
}

void bus_pio_answer_on_time(void)
{
    pio_sm_exec(DATA_PIO, SM_DATA_LATCH, pio_encode_set(pio_y, 0));
    pio_sm_exec(DATA_PIO, SM_DATA_LATCH, pio_encode_jmp(latch_offset + data_latch_offset_on_time));
}

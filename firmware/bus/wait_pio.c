#include "firmware/bus/wait_pio.h"

#include "firmware/pins.h"
#include "wait.pio.h"

static uint stall_origin;

static void stall_z80(uint32_t microseconds)
{
    pio_sm_put(WAIT_PIO, SM_STALL, microseconds * SYS_CLK_MHZ);
}

void wait_pio_start_asleep(const struct pio_machine *machine, uint sm, uint entry)
{
    pio_machine_place(machine, sm, entry);
    pio_sm_exec(WAIT_PIO, sm, pio_encode_wait_irq(false, false, ASLEEP_FLAG));
    pio_sm_set_enabled(WAIT_PIO, sm, true);
}

/* Out of reset a PIO block's outputs are low and disabled, which is what /WAIT needs. */
void wait_pio_init(struct bus_map *map)
{
    struct pio_machine stall;
    PIO_MACHINE_LOAD(&stall, WAIT_PIO, stall);
    pio_machine_side_sets(&stall, PIN_WAIT);
    sm_config_set_out_shift(&stall.config, true, true, 32);
    stall_origin = stall.offset;
    pio_machine_place(&stall, SM_STALL, 0);
    pio_sm_set_enabled(WAIT_PIO, SM_STALL, true);
    WAIT_PIO->irq_force = 1 << ASLEEP_FLAG;
    wait_pio_start_asleep(&stall, SM_BRAKE, 0);
    pio_gpio_init(WAIT_PIO, PIN_WAIT);
    map->stall = stall_z80;
    map->brake = &WAIT_PIO->txf[SM_BRAKE];
}

void wait_pio_hold_every_read(void)
{
    struct pio_machine wait;
    PIO_MACHINE_LOAD(&wait, WAIT_PIO, wait_for_answer);
    pio_machine_side_sets(&wait, PIN_WAIT);
    sm_config_set_jmp_pin(&wait.config, PIN_RD);
    pio_machine_place(&wait, SM_READ_WAIT, 0);
}

void wait_pio_watch_speed(void)
{
    struct pio_machine trigger;
    PIO_MACHINE_LOAD(&trigger, WAIT_PIO, brake_trigger);
    sm_config_set_jmp_pin(&trigger.config, PIN_RD);
    pio_machine_place(&trigger, SM_READ_WAIT, brake_trigger_offset_measure);
    pio_sm_set_enabled(WAIT_PIO, SM_READ_WAIT, true);
}

/* The count lasts 21 s. */
void wait_pio_freeze(void)
{
    pio_sm_exec(WAIT_PIO, SM_STALL, pio_encode_mov_not(pio_x, pio_null));
    pio_sm_exec(WAIT_PIO, SM_STALL, pio_encode_jmp(stall_origin + stall_offset_counted));
    while (pio_sm_get_pc(WAIT_PIO, SM_STALL) != stall_origin + stall_offset_holding) {
        tight_loop_contents();
    }
}

void wait_pio_thaw(void)
{
    pio_sm_exec(WAIT_PIO, SM_STALL, pio_encode_jmp(stall_origin + stall_offset_thaw));
}

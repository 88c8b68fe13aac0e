# The sources of the bus engines, as the parent folder names them.
set(PIO_PROGRAMS bus/bus.pio bus/wait.pio)
set(EITHER_ENGINE bus/bus_hold.c bus/bus_pio.c bus/flash_speed.c bus/pio_machine.c bus/wait_pio.c)
set(DEFAULT_ENGINE ${EITHER_ENGINE}
    bus/bus_loop.S bus/engine_default.c bus/guard_pio.c bus/margin_probe.c bus/switched_io.c)
set(CLASSIC_ENGINE ${EITHER_ENGINE} bus/engine_classic.c)

#include "cartsim/board/driver.h"

enum {
    MOST_CYCLES = 4, /* LD (nn),HL */
    MOST_WRITES = 2, /* PUSH */
    IO_SPACING = 2,  /* OUT (n),A */
    REFRESH_ROW_MASK = 0x7F,
    NOP = 0x00
};

static void count_toward_io(struct driver *driver)
{
    driver->cycles_before_io -= driver->cycles_before_io > 0;
}

/* Returns the refresh address, which is taken to be in our slot. */
static struct bus_address begin_opcode(struct driver *driver)
{
    driver->cycles = driver->writes = 0;
    driver->did_io = false;
    count_toward_io(driver);
    return (struct bus_address){driver->refresh_row++ & REFRESH_ROW_MASK, true};
}

void driver_fetch_elsewhere(struct driver *driver)
{
    struct bus_address at = {driver->program_counter++, false};
    bus_fetch(driver->bus, at, NOP, begin_opcode(driver));
}

uint8_t driver_fetch(struct driver *driver, uint16_t address)
{
    struct bus_address at = {address, true};
    return bus_fetch(driver->bus, at, BUS_FLOATING, begin_opcode(driver));
}

void driver_acknowledge_interrupt(struct driver *driver)
{
    bus_acknowledge_interrupt(driver->bus, driver->program_counter, begin_opcode(driver));
}

static void begin_memory_cycle(struct driver *driver, bool is_write)
{
    if (driver->cycles == MOST_CYCLES || (is_write && driver->writes == MOST_WRITES)) {
        driver_fetch_elsewhere(driver);
    }
    driver->cycles++;
    driver->writes += is_write;
    count_toward_io(driver);
}

static void begin_io_cycle(struct driver *driver)
{
    while (driver->cycles == MOST_CYCLES || driver->did_io || driver->cycles_before_io > 0) {
        driver_fetch_elsewhere(driver);
    }
    driver->cycles++;
    driver->did_io = true;
    driver->cycles_before_io = IO_SPACING;
}

uint8_t driver_read(struct driver *driver, struct bus_address at, uint8_t inside)
{
    begin_memory_cycle(driver, false);
    return bus_read(driver->bus, at, inside);
}

void driver_write(struct driver *driver, struct bus_address at, uint8_t value)
{
    begin_memory_cycle(driver, true);
    bus_write(driver->bus, at, value);
}

uint8_t driver_in(struct driver *driver, uint16_t port)
{
    begin_io_cycle(driver);
    return bus_in(driver->bus, port, BUS_NOBODY);
}

void driver_out(struct driver *driver, uint16_t port, uint8_t value)
{
    begin_io_cycle(driver);
    bus_out(driver->bus, port, value);
}

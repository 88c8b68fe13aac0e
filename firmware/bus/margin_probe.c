#include "firmware/bus/margin_probe.h"

#include "firmware/bus/bus_pio.h"
#include "firmware/flash/flash_driver.h"
#include "hardware/structs/ssi.h"

enum {
    DESCRIPTION_BLOCK = 0x4000 >> BUS_BLOCK_BITS,
    VERSION = 1,
    STEP_NS = 1000 / SYS_CLK_MHZ,
};

static struct {
    char magic[2];
    uint8_t version;
    uint8_t step_ns;
    uint8_t jedec_id[3];
    uint8_t flash_mhz;
} description = {{'M', 'P'}, VERSION, STEP_NS, {0}, 0};

static const struct bus_window description_window = {.base = (bus_location)&description,
                                                     .mask = sizeof description - 1};
static const struct bus_window *covered;

void margin_probe_describe_flash(void)
{
    uint32_t id = flash_driver_jedec_id();
    description.jedec_id[0] = (uint8_t)(id >> 16);
    description.jedec_id[1] = (uint8_t)(id >> 8);
    description.jedec_id[2] = (uint8_t)id;
    description.flash_mhz = (uint8_t)(SYS_CLK_MHZ / ssi_hw->baudr);
}

void margin_probe_open(struct bus_map *map)
{
    covered = map->memory[DESCRIPTION_BLOCK];
    map->memory[DESCRIPTION_BLOCK] = &description_window;
}

void margin_probe_write(uint32_t value)
{
    if (value) {
        bus_pio_answer_later();
    } else {
        bus_pio_answer_on_time();
    }
}

void margin_probe_close(struct bus_map *map)
{
    map->memory[DESCRIPTION_BLOCK] = covered;
    bus_pio_answer_on_time();
}

#include "firmware/bus/margin_probe.h"

#include "firmware/bus/bus_pio.h"
#include "firmware/flash/flash_driver.h"
#include "hardware/structs/ssi.h"

enum {
    DESCRIPTION_BLOCK = 0x4000 >> BUS_BLOCK_BITS,
    VERSION = 1,
    OPEN = 'M',
    ANSWER_LATER = 1,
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
static const struct bus_window *covered; /* NULL while the probe is closed */

void margin_probe_describe_flash(void)
{
    uint32_t id = flash_driver_jedec_id();
    description.jedec_id[0] = (uint8_t)(id >> 16);
    description.jedec_id[1] = (uint8_t)(id >> 8);
    description.jedec_id[2] = (uint8_t)id;
    description.flash_mhz = (uint8_t)(SYS_CLK_MHZ / ssi_hw->baudr);
}

/* A program that only looks for devices selects each in turn, and must not lose its code at 4000h.
 */
void margin_probe_write(struct bus_map *map, uint32_t value)
{
    if (!covered && value == OPEN) {
        covered = map->memory[DESCRIPTION_BLOCK];
        map->memory[DESCRIPTION_BLOCK] = &description_window;
    } else if (covered && value == ANSWER_LATER) {
        bus_pio_answer_later();
    }
}

void margin_probe_close(struct bus_map *map)
{
    if (covered) {
        map->memory[DESCRIPTION_BLOCK] = covered;
        covered = NULL;
        bus_pio_answer_on_time();
    }
}

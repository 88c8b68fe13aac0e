#include "cartsim/chip_assumptions.h"

#include <stddef.h>

#include "cartsim/parse.h"

#define AT(field) offsetof(struct rp2040_assumptions, field)

enum {
    MOST_CYCLES = 100,
    MOST_MICROSECONDS = 10000000
};

static const struct assumption {
    const char *name;
    size_t offset;
    unsigned least, most;
} table[] = {
    {"apb-read-waits", AT(apb_read_waits), 0, MOST_CYCLES},
    {"apb-write-waits", AT(apb_write_waits), 0, MOST_CYCLES},
    {"ssi-read-waits", AT(ssi_read_waits), 0, MOST_CYCLES},
    {"ssi-write-waits", AT(ssi_write_waits), 0, MOST_CYCLES},
    {"ssi-start-cycles", AT(ssi_start_cycles), 0, MOST_CYCLES},
    {"ssi-select-clocks", AT(ssi_select_clocks), 0, MOST_CYCLES},
    {"ssi-receive-cycles", AT(ssi_receive_cycles), 0, MOST_CYCLES},
    {"ssi-deselect-clocks", AT(ssi_deselect_clocks), 0, MOST_CYCLES},
    {"xip-miss-cycles", AT(xip_miss_cycles), 0, MOST_CYCLES},
    {"flash-round-trip-ps", AT(flash_round_trip_ps), 0, 100000},
    {"flash-top-mhz", AT(flash_top_mhz), 1, 133},
    {"flash-program-us", AT(flash_program_us), 0, MOST_MICROSECONDS},
    {"flash-first-byte-us", AT(flash_first_byte_us), 0, MOST_MICROSECONDS},
    {"flash-next-byte-ns", AT(flash_next_byte_ns), 0, 1000000},
    {"flash-erase-us", AT(flash_erase_us), 0, MOST_MICROSECONDS},
    {"flash-block-erase-us", AT(flash_block_erase_us), 0, MOST_MICROSECONDS},
    {"flash-status-write-us", AT(flash_status_write_us), 0, MOST_MICROSECONDS},
    {"dma-start-cycles", AT(dma_start_cycles), 1, MOST_CYCLES},
    {"dma-write-cycles", AT(dma_write_cycles), 1, MOST_CYCLES},
    {"exception-return-cycles", AT(exception_return_cycles), 0, MOST_CYCLES},
    {"wake-cycles", AT(wake_cycles), 0, MOST_CYCLES},
    {"rom-float-cycles", AT(rom_float_cycles), 0, 10000},
    {"rosc-hz", AT(rosc_hz), 1000000, 20000000},
    {"pll-lock-us", AT(pll_lock_us), 0, MOST_MICROSECONDS},
    {"regulator-settle-us", AT(regulator_settle_us), 0, MOST_MICROSECONDS},
    {0},
};

static uint32_t *value_in(struct rp2040_assumptions *assumptions, const struct assumption *row)
{
    return (uint32_t *)((char *)assumptions + row->offset);
}

static bool choose_one(struct rp2040_assumptions *assumptions, const char **text)
{
    for (const struct assumption *row = table; row->name; row++) {
        if (parse_word(text, row->name, "=")) {
            return parse_character(text, '=') &&
                   parse_number(text, row->least, row->most, value_in(assumptions, row));
        }
    }
    return false;
}

bool chip_assumptions_choose(struct rp2040_assumptions *assumptions, const char *list)
{
    do {
        if (!choose_one(assumptions, &list)) {
            return false;
        }
    } while (parse_character(&list, ','));
    return *list == '\0';
}

void chip_assumptions_print(FILE *out)
{
    struct rp2040_assumptions usual = rp2040_default_assumptions;
    for (const struct assumption *row = table; row->name; row++) {
        fprintf(out, "%-24s%8u  (%u to %u)\n", row->name, *value_in(&usual, row), row->least,
                row->most);
    }
}

#include "cart/ide/sunrise.h"

enum {
    CONTROL_OVERLAY = 0x01,
    CONTROL_PAGE_SHIFT = 5,
    NOWHERE = 0x10000,
    DATA_BLOCKS = (SUNRISE_REGISTERS - SUNRISE_DATA) >> BUS_BLOCK_BITS,
};

void sunrise_init(struct sunrise *sunrise, struct bus_map *map, struct bus_window *rom_window,
                  bus_location rom, struct block_queue *queue)
{
    struct ata *ata = &sunrise->ata;
    *sunrise = (struct sunrise){
        .page = rom,
        .rom_window = rom_window,
        .overlay = &map->memory[SUNRISE_DATA >> BUS_BLOCK_BITS],
        .data_view = rom_window,
        .register_view = rom_window,
        .overlay_start = NOWHERE,
        .data_window = {(bus_location)ata->data, sizeof ata->data - 1, ata_data_was_read, ata},
        .register_window = {(bus_location)ata->registers, ATA_REGISTERS - 1, ata_register_was_read,
                            ata},
    };
    for (uint32_t bits = 0; bits < SUNRISE_PAGES; bits++) {
        uint32_t page = (bits & 1) << 2 | (bits & 2) | bits >> 2;
        sunrise->pages[bits] = rom + page * SUNRISE_PAGE_SIZE;
    }
    ata_init(ata, map, queue);
    sunrise_show(sunrise);
}

BUS_INLINE void lay_over(struct sunrise *sunrise, const struct bus_window *data_view,
                         const struct bus_window *register_view)
{
    const struct bus_window **overlay = sunrise->overlay;
    overlay[0] = overlay[1] = sunrise->data_view = data_view;
    overlay[2] = sunrise->register_view = register_view;
}

BUS_INLINE void write_control(struct sunrise *sunrise, uint32_t value)
{
    struct bus_window *rom_window = sunrise->rom_window;
    rom_window->base = sunrise->page = sunrise->pages[value >> CONTROL_PAGE_SHIFT];
    if (value & CONTROL_OVERLAY) {
        sunrise->overlay_start = SUNRISE_DATA;
        lay_over(sunrise, &sunrise->data_window, &sunrise->register_window);
    } else {
        sunrise->overlay_start = NOWHERE;
        lay_over(sunrise, rom_window, rom_window);
    }
}

/* Written to need only four registers: saving a fifth is too slow for a 7.16 MHz Z80. */
void sunrise_write(void *device, uint32_t address, uint32_t value)
{
    struct sunrise *sunrise = device;
    uint32_t block = (address - sunrise->overlay_start) >> BUS_BLOCK_BITS;
    if (block == DATA_BLOCKS) {
        ata_write_register(&sunrise->ata, address % ATA_REGISTERS, value);
    } else if (block > DATA_BLOCKS) {
        if (address == SUNRISE_CONTROL) {
            write_control(sunrise, value);
        }
    } else if (address % 2) {
        ata_write_data(&sunrise->ata, sunrise->low_byte, value);
    } else {
        sunrise->low_byte = value;
    }
}

#include "cart/sunrise.h"

enum {
    CONTROL_OVERLAY = 0x01,
    CONTROL_PAGE_SHIFT = 5,
    DATA_SIZE = SUNRISE_REGISTERS - SUNRISE_DATA,
    OVERLAY_SIZE = DATA_SIZE + 0x100,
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

static inline void write_control(struct sunrise *sunrise, uint32_t value)
{
    struct bus_window *rom_window = sunrise->rom_window;
    rom_window->base = sunrise->page = sunrise->pages[value >> CONTROL_PAGE_SHIFT];

    const struct bus_window **overlay = sunrise->overlay;
    const struct bus_window *view = value & CONTROL_OVERLAY ? &sunrise->data_window : rom_window;
    overlay[0] = overlay[1] = sunrise->data_view = view;
    view = value & CONTROL_OVERLAY ? &sunrise->register_window : rom_window;
    overlay[2] = sunrise->register_view = view;
}

void sunrise_write(void *device, uint32_t address, uint32_t value)
{
    struct sunrise *sunrise = device;
    uint32_t offset = address - SUNRISE_DATA;
    if (offset >= OVERLAY_SIZE) {
        if (address == SUNRISE_CONTROL) {
            write_control(sunrise, value);
        }
        return;
    }
    if (sunrise->data_view == sunrise->rom_window) {
        return;
    }
    if (offset >= DATA_SIZE) {
        ata_write_register(&sunrise->ata, offset % ATA_REGISTERS, value);
    } else if (offset % 2 == 0) {
        sunrise->low_byte = (uint8_t)value;
    } else {
        ata_write_data(&sunrise->ata, sunrise->low_byte, value);
    }
}

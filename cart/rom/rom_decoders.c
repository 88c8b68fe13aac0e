#include "cart/rom/rom_decoders.h"

BUS_INLINE void show_bank(const struct rom_mapper *mapper, struct rom_window *window, uint32_t bank)
{
    rom_show(window, mapper->views[bank]);
}

void rom_decode_bank(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window = rom_register_at(device, address);
    if (window) {
        show_bank(device, window, value);
    }
}

void rom_decode_neo(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window = rom_register_at(device, address);
    if (!window) {
        return;
    }
    window->bank_bytes[address & 1] = (uint8_t)value;
    rom_show(window, rom_view_of_bank(device, window->bank & 0x0FFF));
}

/* Bit 4 chooses the second ROM chip, which has only 8 banks. */
void rom_decode_r_type(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window = rom_register_at(device, address);
    if (window) {
        show_bank(device, window, value & (value & 0x10 ? 0x17 : 0x0F));
    }
}

/* Window 1 is page 2. Window 2 is pages 0 and 3, which show only the first ROM chip. */
void rom_decode_cross_blaim(void *device, uint32_t address, uint32_t value)
{
    (void)address;
    struct rom_mapper *mapper = device;
    if (value & 2) {
        show_bank(mapper, &mapper->windows[1], value & 3);
        rom_show(&mapper->windows[2], BUS_NOTHING);
    } else {
        show_bank(mapper, &mapper->windows[1], 1);
        show_bank(mapper, &mapper->windows[2], 1);
    }
}

/* Page 1 shows the even banks, and page 2 the odd ones. */
void rom_decode_harry_fox(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window = rom_register_at(device, address);
    if (window) {
        show_bank(device, window, (value & 1) << 1 | (address >> 12 & 1));
    }
}

void rom_decode_super_swangi(void *device, uint32_t address, uint32_t value)
{
    struct rom_mapper *mapper = device;
    if (address == 0x8000) {
        show_bank(mapper, &mapper->windows[1], value >> 1);
    }
}

/* ASCII16, with two more registers at 6FFFh and 7FFFh. */
void rom_decode_msx_write(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window =
        rom_register_at(device, (address | 0x1000) == 0x7FFF ? address - 0x0FFF : address);
    if (window) {
        show_bank(device, window, value);
    }
}

void rom_decode_zemina(void *device, uint32_t address, uint32_t value)
{
    struct rom_mapper *mapper = device;
    uint32_t index = address - 0x4000;
    if (index < 4) {
        show_bank(mapper, &mapper->windows[index], value);
    }
}

/* The low 6 bits choose 16 KB. The top 2 say how it fills pages 1 and 2. */
static void decode_zemina90(void *device, uint32_t port, uint32_t value)
{
    enum {
        MODE_BITS = 0xC0,
        WHOLE_32K = 0x80,
        SWAP_IN_PAGE_2 = 0xC0,
    };
    (void)port;
    struct rom_mapper *mapper = device;
    uint32_t page_1 = (value & ~MODE_BITS) << 1;
    uint32_t page_2 = page_1;
    if ((value & MODE_BITS) == WHOLE_32K) {
        page_1 &= ~2u;
        page_2 |= 2;
    } else if ((value & MODE_BITS) == SWAP_IN_PAGE_2) {
        page_2 |= 1;
    }
    show_bank(mapper, &mapper->windows[0], page_1);
    show_bank(mapper, &mapper->windows[1], page_1 ^ 1);
    show_bank(mapper, &mapper->windows[2], page_2);
    show_bank(mapper, &mapper->windows[3], page_2 ^ 1);
}

void rom_add_zemina90_port(const struct rom_setup *setup)
{
    setup->mapper->port_writer = (struct bus_writer){decode_zemina90, setup->mapper};
    setup->map->port_writers[0x77] = &setup->mapper->port_writer;
}

void rom_add_playball_status(const struct rom_setup *setup)
{
    /* So small a ROM is always a copy in RAM. */
    const struct bus_window *page_2 = &setup->mapper->windows[1].bus;
    *(uint8_t *)(page_2->base + page_2->mask) = 0xFF;
}

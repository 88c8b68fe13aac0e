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

/* Its four registers are 1 KB apart, from 5000h on. */
void rom_decode_holy_quran(void *device, uint32_t address, uint32_t value)
{
    struct rom_mapper *mapper = device;
    uint32_t index = (address - 0x5000) >> 10;
    if (index < 4) {
        show_bank(mapper, &mapper->windows[index], value);
    }
}

BUS_INLINE void show_and_keep_bank(const struct rom_mapper *mapper, struct rom_window *window,
                                   uint32_t bank)
{
    window->bank = (uint8_t)bank;
    window->bus.base = mapper->views[(uint8_t)bank].base; /* they wrap, so the mask stays */
}

/* BA00h takes an offset plus 2, which moves all four windows and every later bank. Less than 2
 * locks them. A window that is never shown keeps that value. */
void rom_decode_matra(void *device, uint32_t address, uint32_t value)
{
    enum {
        OFFSET_WINDOW = 4,
        NO_OFFSET = 2,
    };
    struct rom_mapper *mapper = device;
    uint32_t *offset = &mapper->windows[OFFSET_WINDOW].bank;
    if (address == 0xBA00) {
        *offset = value;
        if (value >= NO_OFFSET) {
            rom_brake(mapper);
#pragma GCC unroll 4
            for (struct rom_window *window = mapper->windows; window < mapper->windows + 4;
                 window++) {
                show_and_keep_bank(mapper, window, window->bank + value - NO_OFFSET);
            }
        }
    } else if (*offset >= NO_OFFSET &&
               (address == 0x5000 || address == 0x6000 || address == 0x8000 || address == 0xA000)) {
        show_and_keep_bank(mapper, &mapper->windows[(address >> ROM_8K) - 2],
                           value + *offset - NO_OFFSET);
    }
}

void rom_decode_korean128(void *device, uint32_t address, uint32_t value)
{
    struct rom_mapper *mapper = device;
    if (address == 0x6000) {
#pragma GCC unroll 4
        for (uint32_t i = 0; i < 4; i++) {
            show_bank(mapper, &mapper->windows[i], value ^ i);
        }
    }
}

/* The banks count down from the value. */
void rom_decode_zemina25(void *device, uint32_t address, uint32_t value)
{
    struct rom_mapper *mapper = device;
    if (address == 0) {
#pragma GCC unroll 4
        for (uint32_t i = 0; i < 4; i++) {
            show_bank(mapper, &mapper->windows[i], (uint8_t)(value - i));
        }
    }
}

BUS_INLINE void show_32k(struct rom_mapper *mapper, uint32_t value)
{
    uint32_t bank = (value & 0x1F) << 1;
    show_bank(mapper, &mapper->windows[0], bank);
    show_bank(mapper, &mapper->windows[1], bank + 1);
}

/* Bit 5 makes a choice the last until reset. */
static void decode_al_alamiah(void *device, uint32_t port, uint32_t value)
{
    (void)port;
    struct rom_mapper *mapper = device;
    uint32_t *last = &mapper->windows[0].bank;
    if (!(*last & 0x20)) {
        *last = value;
        show_32k(mapper, value);
    }
}

static void decode_retrohard(void *device, uint32_t port, uint32_t value)
{
    (void)port;
    show_32k(device, value);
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
    rom_brake(mapper);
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

static void add_ports(const struct rom_setup *setup, bus_write_hook *decoder, unsigned first,
                      unsigned last)
{
    setup->mapper->port_writer = (struct bus_writer){decoder, setup->mapper};
    for (unsigned port = first; port <= last; port++) {
        setup->map->port_writers[port] = &setup->mapper->port_writer;
    }
}

void rom_add_zemina90_port(const struct rom_setup *setup)
{
    add_ports(setup, decode_zemina90, 0x77, 0x77);
}

void rom_add_al_alamiah_ports(const struct rom_setup *setup)
{
    add_ports(setup, decode_al_alamiah, 0x00, 0x07);
}

void rom_add_retrohard_port(const struct rom_setup *setup)
{
    add_ports(setup, decode_retrohard, 0x94, 0x94);
}

enum {
    ARC_PORT = 0x7F,
    ARC_WINDOW = 2 /* it is in no page; its bank is the count */
};

static void decode_arc(void *device, uint32_t port, uint32_t value)
{
    static const uint8_t answers[] = {0xFF, 0xFF, 0xFF, 0xDA};
    (void)port;
    struct rom_window *window = &((struct rom_mapper *)device)->windows[ARC_WINDOW];
    window->bank += value == 0x35;
    window->bus.base = (bus_location)&answers[window->bank % sizeof answers];
}

void rom_add_arc_port(const struct rom_setup *setup)
{
    struct rom_window *window = &setup->mapper->windows[ARC_WINDOW];
    *window = (struct rom_window){.bus = bus_unmapped};
    setup->map->ports[ARC_PORT] = &window->bus;
    add_ports(setup, decode_arc, ARC_PORT, ARC_PORT);
}

void rom_add_nettou_yakyuu_player(const struct rom_setup *setup)
{
    for (uint32_t value = 0x80; value < ROM_REGISTER_VALUES; value++) {
        setup->mapper->views[value] = BUS_NOTHING;
    }
}

void rom_add_namco_doubling(const struct rom_setup *setup)
{
    struct rom_mapper *mapper = setup->mapper;
    for (uint32_t i = 0; mapper->bank_count > 2 && i < 4; i++) {
        show_bank(mapper, &mapper->windows[i], i);
    }
}

void rom_add_playball_status(const struct rom_setup *setup)
{
    /* So small a ROM is always a copy in RAM. */
    const struct bus_window *page_2 = &setup->mapper->windows[1].bus;
    *(uint8_t *)(page_2->base + page_2->mask) = 0xFF;
}

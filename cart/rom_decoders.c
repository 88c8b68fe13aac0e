#include "cart/rom_decoders.h"

enum {
    REGION_MASK = (1 << ROM_REGION_BITS) - 1,
    ASCII16_SRAM_BANK = 0x10,
};

void rom_decode_bank(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window = rom_register_at(device, address);
    if (window) {
        rom_show_bank(device, window, value);
    }
}

void rom_decode_neo(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window = rom_register_at(device, address);
    if (!window) {
        return;
    }
    uint32_t bank = window->bank;
    bank = address & 1 ? (value & 0x0F) << 8 | (bank & 0xFF) : (bank & ~0xFFu) | value;
    window->bank = bank;
    rom_show_bank(device, window, bank);
}

BUS_INLINE void show_sram(struct rom_window *window, bus_location base, uint32_t mask)
{
    window->bus.base = base;
    window->bus.mask = mask;
    window->shows_sram = true;
}

BUS_INLINE void show_rom(const struct rom_mapper *mapper, struct rom_window *window, uint32_t bank)
{
    window->shows_sram = false;
    rom_show_bank(mapper, window, bank);
}

BUS_INLINE void write_sram(const struct rom_mapper *mapper, uint32_t address, uint32_t value)
{
    const struct rom_window *window = mapper->writable[address >> ROM_REGION_BITS];
    if (window && window->shows_sram) {
        *(uint8_t *)(window->bus.base + (address & window->bus.mask)) = (uint8_t)value;
    }
}

void rom_decode_ascii8_sram(void *device, uint32_t address, uint32_t value)
{
    const struct rom_mapper *mapper = device;
    struct rom_window *window = rom_register_at(mapper, address);
    if (!window) {
        write_sram(mapper, address, value);
    } else if (value & mapper->sram_select) {
        show_sram(window, mapper->sram + (value << ROM_8K & mapper->sram_mask),
                  mapper->sram_mask & REGION_MASK);
    } else {
        show_rom(mapper, window, value);
    }
}

void rom_decode_ascii16_sram(void *device, uint32_t address, uint32_t value)
{
    const struct rom_mapper *mapper = device;
    struct rom_window *window = rom_register_at(mapper, address);
    if (!window) {
        write_sram(mapper, address, value);
    } else if (value == ASCII16_SRAM_BANK) {
        show_sram(window, mapper->sram, mapper->sram_mask);
    } else {
        show_rom(mapper, window, value);
    }
}

void rom_decode_game_master2(void *device, uint32_t address, uint32_t value)
{
    enum {
        SHOW_SRAM = 0x10,
        UPPER_HALF = 0x20,
        HALF_SIZE = 0x1000,
        WRITE_AREA = 0xB000,
        WINDOW_AT_A000 = 3,
    };
    struct rom_mapper *mapper = device;
    struct rom_window *window = rom_register_at(mapper, address);
    /* Writes go to the half that was chosen last, through any window. */
    uint32_t *chosen_half = &mapper->windows[WINDOW_AT_A000].bank;
    if (!window) {
        if (address - WRITE_AREA < HALF_SIZE && mapper->windows[WINDOW_AT_A000].shows_sram) {
            *(uint8_t *)(mapper->sram + *chosen_half + address - WRITE_AREA) = (uint8_t)value;
        }
    } else if (value & SHOW_SRAM) {
        *chosen_half = (value & UPPER_HALF) * (HALF_SIZE / UPPER_HALF);
        show_sram(window, mapper->sram + *chosen_half, HALF_SIZE - 1);
    } else {
        show_rom(mapper, window, value & 0x0F);
    }
}

/* Bit 4 chooses the second ROM chip, which has only 8 banks. */
void rom_decode_r_type(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window = rom_register_at(device, address);
    if (window) {
        rom_show_bank(device, window, value & (value & 0x10 ? 0x17 : 0x0F));
    }
}

/* Window 1 is page 2. Window 2 is pages 0 and 3, which show only the first ROM chip. */
void rom_decode_cross_blaim(void *device, uint32_t address, uint32_t value)
{
    (void)address;
    struct rom_mapper *mapper = device;
    if (value & 2) {
        rom_show_bank(mapper, &mapper->windows[1], value & 3);
        bus_window_show_nothing(&mapper->windows[2].bus);
    } else {
        rom_show_bank(mapper, &mapper->windows[1], 1);
        rom_show_bank(mapper, &mapper->windows[2], 1);
    }
}

/* Page 1 shows the even banks, and page 2 the odd ones. */
void rom_decode_harry_fox(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window = rom_register_at(device, address);
    if (window) {
        rom_show_bank(device, window, (value & 1) << 1 | (address >> 12 & 1));
    }
}

void rom_decode_super_swangi(void *device, uint32_t address, uint32_t value)
{
    struct rom_mapper *mapper = device;
    if (address == 0x8000) {
        rom_show_bank(mapper, &mapper->windows[1], value >> 1);
    }
}

/* ASCII16, with two more registers at 6FFFh and 7FFFh. */
void rom_decode_msx_write(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window =
        rom_register_at(device, (address | 0x1000) == 0x7FFF ? address - 0x0FFF : address);
    if (window) {
        rom_show_bank(device, window, value);
    }
}

void rom_decode_zemina(void *device, uint32_t address, uint32_t value)
{
    struct rom_mapper *mapper = device;
    uint32_t index = address - 0x4000;
    if (index < 4) {
        rom_show_bank(mapper, &mapper->windows[index], value);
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
    rom_show_bank(mapper, &mapper->windows[0], page_1);
    rom_show_bank(mapper, &mapper->windows[1], page_1 ^ 1);
    rom_show_bank(mapper, &mapper->windows[2], page_2);
    rom_show_bank(mapper, &mapper->windows[3], page_2 ^ 1);
}

void rom_add_zemina90_port(struct rom_mapper *mapper, struct bus_map *map,
                           const struct rom_source *source)
{
    (void)source;
    mapper->port_writer = (struct bus_writer){decode_zemina90, mapper};
    map->port_writers[0x77] = &mapper->port_writer;
}

void rom_add_playball_status(struct rom_mapper *mapper, struct bus_map *map,
                             const struct rom_source *source)
{
    (void)mapper;
    (void)source;
    map->override_address = 0xBFFF;
    map->override_value = 0xFF;
}

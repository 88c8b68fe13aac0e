/* These hooks take up to 120 cycles, so they always brake a fast Z80. */
#include "cart/rom/multicarts.h"

#include "cart/rom/flash_chip.h"
#include "cart/rom/flash_mappers.h"

enum {
    CONFIGURATION_REGISTER = 0x7FFD,
    OFFSET_REGISTER = 0x7FFE,
    MODE_REGISTER = 0x7FFF,
    SCC_MODE_REGISTER = 0xBFFE, /* and the next address */

    YAMANOOTO_REGISTERS_ON = 1 << 0, /* in the mode */
    WRITES_FLASH = 1 << 4,
    YAMANOOTO_BANKS_LOCKED = 1 << 0, /* in the configuration */
    YAMANOOTO_KONAMI = 1 << 3,
    YAMANOOTO_LOW_OFFSET_SHIFT = 4,

    ULTIMATE_BANKS_LOCKED = 1 << 1,
    ULTIMATE_REGISTERS_LOCKED = 1 << 2,
    ULTIMATE_FIRST_BANK_LOCKED = 1 << 3,
    ULTIMATE_KONAMI = 1 << 5,
    ULTIMATE_QUARTER_SHIFT = 6,

    SCC_OFF = 1 << 4,
    SCC_OWN_MODE = 1 << 5,
    SCC_I_BANK = 0x80,
    SCC_WINDOW = 2,
    SCC_I_WINDOW = 3,
    PAGE_COUNT = 1024,
};

/* The bank registers of each mapper, as a bit for each 2 KB. */
#define SCC_REGISTERS    0x44444444u
#define KONAMI_REGISTERS 0xF0FFF0FFu
#define REGISTER_5000    0x00000400u
#define PAGES_1_AND_2    0x00FFFF00u

struct multicart {
    uint8_t banks[FLASH_WINDOWS]; /* as they were written: the SCC goes by these */
    uint8_t mode;
    uint8_t configuration;
    uint8_t offset;
    uint8_t scc_mode;
    uint32_t bank_registers;
    uint32_t first_page;
    struct bus_map *map;
    struct flash_chip *chip;
    struct scc *scc;
    struct rom_window *windows;
};

BUS_INLINE uint32_t window_at(uint32_t address)
{
    return (address >> FLASH_PAGE_BITS ^ 2) % FLASH_WINDOWS;
}

BUS_INLINE bool is_bank_register(const struct multicart *cart, uint32_t address)
{
    return cart->bank_registers >> (address >> ROM_REGISTER_BITS) & 1;
}

BUS_INLINE bool is_scc_mode_register(uint32_t address)
{
    return address >> 1 == SCC_MODE_REGISTER >> 1;
}

BUS_INLINE void show_scc(const struct multicart *cart, uint32_t address, bool is_shown)
{
    scc_show(cart->scc, address, is_shown, &cart->windows[window_at(address)].bus);
}

/* Moves the SCC from `other` to `address`, or hides it. */
BUS_INLINE void move_scc(const struct multicart *cart, uint32_t other, uint32_t address,
                         bool is_shown)
{
    const uint32_t range = cart->scc->shown_range;
    if (range == other >> SCC_RANGE_BITS) {
        show_scc(cart, other, false);
    }
    if (is_shown && range != address >> SCC_RANGE_BITS) {
        show_scc(cart, address, true);
    } else if (!is_shown && range == address >> SCC_RANGE_BITS) {
        show_scc(cart, address, false);
    }
}

/*
 * A write hook has no time to move the SCC, or all four windows. But an opcode fetch follows it,
 * and leaves the time of the refresh for one step. Only the bridge can be in the way, with a
 * request.
 */
BUS_INLINE void after_fetch(struct multicart *cart, void (*step)(void *device))
{
    struct bus_map *map = cart->map;
    if (map->background) {
        step(cart);
    } else {
        map->background = step;
        map->background_device = cart;
    }
}

BUS_INLINE void begin_step(const struct multicart *cart, void (*step)(void *device))
{
    struct bus_map *map = cart->map;
    *map->brake = BUS_BRAKE;
    if (map->background == step) {
        map->background = NULL;
    }
}

static void place_scc(void *device)
{
    const struct multicart *cart = device;
    begin_step(cart, place_scc);
    const bool is_on = !(cart->scc_mode & SCC_OFF) && !(cart->configuration & YAMANOOTO_KONAMI);
    if (cart->scc_mode & SCC_OWN_MODE) {
        move_scc(cart, SCC_ADDRESS, SCC_I_ADDRESS, is_on && cart->banks[SCC_I_WINDOW] & SCC_I_BANK);
    } else {
        move_scc(cart, SCC_I_ADDRESS, SCC_ADDRESS, is_on && !(~cart->banks[SCC_WINDOW] & SCC_BANK));
    }
}

BUS_INLINE void switch_bank(struct multicart *cart, uint32_t window, uint32_t bank, uint32_t page)
{
    const struct flash_chip *chip = cart->chip;
    cart->banks[window] = (uint8_t)bank;
    if (flash_chip_shows_pages(chip)) {
        flash_chip_select(chip, cart->windows + window, page);
    } else {
        cart->windows[window].bank = page;
    }
}

/* For an address that scc_is_at. */
BUS_INLINE void write_scc(const struct multicart *cart, uint32_t address, uint32_t value)
{
    if (address & (SCC_ADDRESS ^ SCC_I_ADDRESS)) {
        scc_i_write_in_own_mode(cart->scc, address, value);
    } else {
        scc_i_write(cart->scc, address, value);
    }
}

BUS_INLINE void set_scc_mode(struct multicart *cart, uint32_t mode)
{
    cart->scc_mode = (uint8_t)mode;
    scc_i_set_own_mode(cart->scc, mode & SCC_OWN_MODE);
}

BUS_INLINE void control_yamanooto(struct multicart *cart, uint32_t address, uint32_t value)
{
    if (address == MODE_REGISTER) {
        cart->mode = (uint8_t)value;
        return;
    }
    if (!(cart->mode & YAMANOOTO_REGISTERS_ON)) {
        return;
    }
    if (address == OFFSET_REGISTER) {
        cart->offset = (uint8_t)value;
    } else {
        cart->configuration = (uint8_t)value;
        cart->bank_registers = value & YAMANOOTO_BANKS_LOCKED ? 0
                               : value & YAMANOOTO_KONAMI     ? KONAMI_REGISTERS
                                                              : SCC_REGISTERS;
    }
    cart->first_page = cart->offset << 2 | (cart->configuration >> YAMANOOTO_LOW_OFFSET_SHIFT & 3);
}

BUS_INLINE void switch_yamanooto(struct multicart *cart, uint32_t address, uint32_t value)
{
    switch_bank(cart, window_at(address), value, (cart->first_page + value) % PAGE_COUNT);
}

static void decode_yamanooto(void *device, uint32_t address, uint32_t value)
{
    struct multicart *cart = device;
    *cart->map->brake = BUS_BRAKE;
    if (scc_is_at(cart->scc, address) && !is_scc_mode_register(address)) {
        if (!(cart->mode & WRITES_FLASH)) {
            write_scc(cart, address, value);
        }
        return;
    }
    if (address - CONFIGURATION_REGISTER <= MODE_REGISTER - CONFIGURATION_REGISTER) {
        control_yamanooto(cart, address, value);
        if (is_bank_register(cart, MODE_REGISTER) && !(cart->mode & WRITES_FLASH)) {
            switch_yamanooto(cart, MODE_REGISTER, value);
        }
    } else if (cart->mode & WRITES_FLASH) {
        if (!scc_is_at(cart->scc, address)) {
            flash_chip_write(cart->chip, address, value);
        }
        return;
    } else if (is_bank_register(cart, address)) {
        switch_yamanooto(cart, address, value);
    } else if (is_scc_mode_register(address) && !(cart->configuration & YAMANOOTO_KONAMI)) {
        set_scc_mode(cart, value & SCC_OWN_MODE);
    }
    after_fetch(cart, place_scc);
}

BUS_INLINE uint32_t ultimate_page(const struct multicart *cart, uint32_t bank)
{
    return cart->first_page | (uint8_t)(bank + cart->offset);
}

static void move_windows(void *device)
{
    const struct multicart *cart = device;
    begin_step(cart, move_windows);
#pragma GCC unroll 4
    for (uint32_t window = 0; window < FLASH_WINDOWS; window++) {
        flash_chip_select(cart->chip, cart->windows + window,
                          ultimate_page(cart, cart->banks[window]));
    }
    if (!flash_chip_shows_pages(cart->chip)) {
        flash_chip_show(cart->chip);
    }
}

BUS_INLINE void control_ultimate(struct multicart *cart, uint32_t address, uint32_t value)
{
    if (address == OFFSET_REGISTER) {
        cart->offset = (uint8_t)value;
    } else {
        const uint32_t first = value & ULTIMATE_FIRST_BANK_LOCKED ? 0 : REGISTER_5000;
        cart->mode = (uint8_t)value;
        cart->first_page = value >> ULTIMATE_QUARTER_SHIFT << 8;
        cart->bank_registers = value & ULTIMATE_BANKS_LOCKED ? 0
                               : value & ULTIMATE_KONAMI
                                   ? (KONAMI_REGISTERS & PAGES_1_AND_2) | first
                                   : SCC_REGISTERS & PAGES_1_AND_2;
    }
    if (is_bank_register(cart, MODE_REGISTER)) {
        cart->banks[window_at(MODE_REGISTER)] = (uint8_t)value;
    }
    after_fetch(cart, move_windows);
}

static void decode_ultimate(void *device, uint32_t address, uint32_t value)
{
    struct multicart *cart = device;
    *cart->map->brake = BUS_BRAKE;
    if (address >> 1 == OFFSET_REGISTER >> 1 && !(cart->mode & ULTIMATE_REGISTERS_LOCKED)) {
        control_ultimate(cart, address, value);
        return;
    }
    if (is_scc_mode_register(address)) {
        if (cart->bank_registers) {
            set_scc_mode(cart, value);
        }
    } else if (scc_is_at(cart->scc, address)) {
        write_scc(cart, address, value);
        return;
    }
    if (cart->mode & WRITES_FLASH && address - 0x4000 < 0x8000) {
        /* The chip hears it first, so a byte is programmed in the bank that it switches away. */
        flash_chip_write(cart->chip, address, value);
    }
    if (is_bank_register(cart, address)) {
        switch_bank(cart, window_at(address), value, ultimate_page(cart, value));
    }
    after_fetch(cart, place_scc);
}

/* The registers go at the end of the source's RAM, and the flash chip gets the rest. */
static struct multicart *add(const struct rom_setup *setup, const struct flash_part *part,
                             bus_write_hook *decoder)
{
    struct rom_source source = *setup->source;
    source.ram_size -= sizeof(struct multicart);
    struct rom_setup for_chip = *setup;
    for_chip.source = &source;

    struct multicart *cart = (struct multicart *)(source.ram + source.ram_size);
    *cart = (struct multicart){
        .banks = {0, 1, 2, 3},
        .map = setup->map,
        .windows = setup->mapper->windows,
        .bank_registers = SCC_REGISTERS,
        .chip = flash_chip_init(part, &for_chip),
        .scc = scc_init(setup, SCC_I),
    };
    setup->map->memory_writer = (struct bus_writer){decoder, cart};
    return cart;
}

void multicart_add_yamanooto(const struct rom_setup *setup)
{
    add(setup, &flash_s29gl064, decode_yamanooto);
}

void multicart_add_konami_ultimate(const struct rom_setup *setup)
{
    add(setup, &flash_m29w640, decode_ultimate)->bank_registers &= PAGES_1_AND_2;
}

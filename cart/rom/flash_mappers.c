#include "cart/rom/flash_mappers.h"

#include "cart/rom/flash_chip.h"

#define PAGES_IN_KB(count) ((count)*1024 / FLASH_PAGE_SIZE)

/* clang-format off */
static const uint16_t s29gl064_query[128] = {
    /* The IDs: maker, device, sector protection; the rest of the device. */
    0x0001, 0x227E, 0x0000, 0xFF0A, [0x0E] = 0x2210, 0x2200,
    /* AMD's command set, described at 40h. */
    [0x10] = 'Q', 'R', 'Y', 0x02, 0x00, 0x40,
    /* 2.7 to 3.6 V; typical and longest times, as powers of two. */
    [0x1B] = 0x27, 0x36, 0x00, 0x00, 8, 0, 9, 16, 3, 0, 1, 0,
    /* 2^23 bytes, 8 or 16 bits wide, no write buffer; 8 sectors of 8 KB, then 127 of 64 KB. */
    [0x27] = 23, 0x02, 0x00, 0x00, 0x00, 2, 7, 0x00, 0x20, 0x00, 126, 0x00, 0x00, 0x01,
    /* Version 1.3, with nothing optional; the small sectors are at the bottom. */
    [0x40] = 'P', 'R', 'I', '1', '3', [0x4F] = 0x02,
};
/* clang-format on */

const struct flash_part flash_s29gl064 = {
    .pages = PAGES_IN_KB(8192),
    .small_sectors = 8,
    .last_writable = FLASH_MOST_PAGES - 1,
    .address_shift = 1,
    .ids = {s29gl064_query, s29gl064_query},
    .id_mask = 0x1E,
    .query_table = s29gl064_query,
};

static const uint16_t m29w640_ids[16] = {0x0020, 0x007E, 0x0000, 0x0008, [0x0E] = 0x0010, 0x0000};

/* It has the same sectors, so the other's query table serves. */
const struct flash_part flash_m29w640 = {
    .pages = PAGES_IN_KB(8192),
    .small_sectors = 8,
    .last_writable = FLASH_MOST_PAGES - 1,
    .address_shift = 1,
    .ids = {m29w640_ids, m29w640_ids},
    .id_mask = 0x1E,
    .query_table = s29gl064_query,
};

static const uint8_t am29f040_ids[2][4] = {{0x01, 0xA4, 0x01, 0x01}, {0x01, 0xA4, 0x00, 0x01}};

#define AM29F040(first_kb, size_kb)                                                                \
    {                                                                                              \
        .pages = PAGES_IN_KB(512), .first_writable = PAGES_IN_KB(first_kb),                        \
        .last_writable = PAGES_IN_KB((first_kb) + (size_kb)) - 1,                                  \
        .ids = {am29f040_ids[0], am29f040_ids[1]}, .id_mask = 0x03,                                \
    }

static const struct flash_part manbow2_chip = AM29F040(448, 64);
static const struct flash_part hamaraja_night_chip = AM29F040(256, 128);

static const uint8_t am29f016_ids[4] = {0x01, 0xAD, 0x00, 0x00};

static const struct flash_part am29f016 = {
    .pages = PAGES_IN_KB(2048),
    .last_writable = PAGES_IN_KB(2048) - 1,
    .ids = {am29f016_ids, am29f016_ids},
    .id_mask = 0x03,
};

enum {
    SCC_WINDOW = 2
};

/* These two return false if the address is no register. */

BUS_INLINE bool switch_ascii16x(struct flash_chip *chip, uint32_t address, uint32_t value)
{
    if (!(address & 0x2000)) {
        return false;
    }
    struct rom_window *pair = address & 0x1000 ? chip->windows + 2 : chip->windows;
    uint32_t page = ((address & 0x0F00) | value) << 1 & chip->page_mask;
    flash_chip_select(chip, pair, page);
    flash_chip_select(chip, pair + 1, page + 1);
    return true;
}

BUS_INLINE bool switch_manbow2(struct flash_chip *chip, uint32_t address, uint32_t value)
{
    if ((address & 0x1800) != 0x1000) {
        return false;
    }
    flash_chip_select(chip, chip->windows + ((address - 0x4000) >> FLASH_PAGE_BITS),
                      value & chip->page_mask);
    return true;
}

/* The chip hears a write first, so a byte is programmed in the bank that it also switches away. */
BUS_INLINE void tell_chip(struct flash_chip *chip, uint32_t address_shift, uint32_t address,
                          uint32_t value)
{
    if (!flash_chip_takes_unlock(chip, flash_chip_command_word(address, address_shift), value)) {
        flash_chip_write(chip, address, value);
    }
}

/* These two are not inlined, so that plain bank switches save fewer registers. */

__attribute__((noinline)) static void command_ascii16x(struct flash_chip *chip, uint32_t address,
                                                       uint32_t value)
{
    *chip->map->brake = BUS_BRAKE;
    tell_chip(chip, flash_s29gl064.address_shift, address, value);
    if (switch_ascii16x(chip, address, value) && !flash_chip_shows_pages(chip)) {
        flash_chip_show(chip);
    }
}

__attribute__((noinline)) static void command_manbow2(struct flash_chip *chip, uint32_t address,
                                                      uint32_t value)
{
    tell_chip(chip, 0, address, value);
    if (switch_manbow2(chip, address, value) && !flash_chip_shows_pages(chip)) {
        flash_chip_show(chip);
    }
}

static void decode_ascii16x(void *device, uint32_t address, uint32_t value)
{
    if (flash_chip_ignores(device, address >> flash_s29gl064.address_shift, value)) {
        switch_ascii16x(device, address, value);
    } else {
        command_ascii16x(device, address, value);
    }
}

/* On the real cartridge the flash chip also hears the SCC's writes. Here it does not, since both
 * would take too long. That matters only to a program that mixes them into a command. */
static void decode_manbow2(void *device, uint32_t address, uint32_t value)
{
    struct flash_chip *chip = device;
    *chip->map->brake = BUS_BRAKE;
    struct scc *scc = chip->scc;
    if (address >> SCC_RANGE_BITS == SCC_BANK_REGISTER >> SCC_RANGE_BITS) {
        const bool shows_scc = (value & SCC_BANK) == SCC_BANK;
        if (shows_scc == (scc->shown_range == SCC_HIDDEN)) {
            scc_show(scc, SCC_ADDRESS, shows_scc, &chip->windows[SCC_WINDOW].bus);
        }
    } else if (scc_is_at(scc, address)) {
        scc_write(scc, address, value);
        return;
    } else if (address - 0x4000 >= 0x8000) {
        return;
    }
    if (flash_chip_ignores(chip, address, value)) {
        switch_manbow2(chip, address, value);
    } else {
        command_manbow2(chip, address, value);
    }
}

/* Manbow 2's mapper, with no SCC. */
static void decode_rbsc(void *device, uint32_t address, uint32_t value)
{
    struct flash_chip *chip = device;
    if (address - 0x4000 >= 0x8000) {
        return;
    }
    if (flash_chip_ignores(chip, address, value)) {
        switch_manbow2(chip, address, value);
    } else {
        *chip->map->brake = BUS_BRAKE;
        command_manbow2(chip, address, value);
    }
}

void flash_add_rbsc(const struct rom_setup *setup)
{
    setup->map->memory_writer = (struct bus_writer){decode_rbsc, flash_chip_init(&am29f016, setup)};
}

void flash_add_ascii16x(const struct rom_setup *setup)
{
    setup->map->memory_writer =
        (struct bus_writer){decode_ascii16x, flash_chip_init(&flash_s29gl064, setup)};
}

static void add_chip_and_scc(const struct flash_part *part, const struct rom_setup *setup)
{
    struct flash_chip *chip = flash_chip_init(part, setup);
    chip->scc = scc_init(setup, SCC_ORIGINAL);
    setup->map->memory_writer = (struct bus_writer){decode_manbow2, chip};
}

void flash_add_manbow2(const struct rom_setup *setup)
{
    add_chip_and_scc(&manbow2_chip, setup);
}

void flash_add_hamaraja_night(const struct rom_setup *setup)
{
    add_chip_and_scc(&hamaraja_night_chip, setup);
}

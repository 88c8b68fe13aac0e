#include "cart/rom/flash_chip.h"

#include <stdatomic.h>
#include <string.h>

enum command {
    SHOW_IDS = 0x90,
    PROGRAM = 0xA0,
    ERASE = 0x80,
    ERASE_SECTOR = 0x30,
    ERASE_CHIP = 0x10,
    RESET = 0xF0,
};

enum {
    QUERY_ADDRESS = 0x55
};

enum status {
    STATUS_NOT_THE_DATA = 0x80, /* the complement of the bit being programmed; 0 while erasing */
    STATUS_TOGGLE = 0x40,
    STATUS_FAILED = 0x20,
    STATUS_ERASE_BEGUN = 0x08,
};

enum {
    PAGE_MASK = FLASH_PAGE_SIZE - 1,
    SECTOR_PAGES = 8,
    /* Sized so that the next status read, 8 T-states later at the soonest, finds us ready. */
    COPY_STEP = 2,
    BLANK_STEP = 32,
};

static void status_was_read(void *device, uint32_t address);

BUS_INLINE void show_everywhere(struct flash_chip *chip, struct bus_view view, bus_read_hook *hook)
{
#pragma GCC unroll 4
    for (struct rom_window *window = chip->windows, *end = window + FLASH_WINDOWS; window < end;
         window++) {
        rom_show(window, view);
        window->bus.after_read = hook;
    }
}

/* It looks at the state only once, because a program reads the chip straight after a command. */
void flash_chip_show(struct flash_chip *chip)
{
    const struct flash_part *part = chip->part;
    struct rom_window *window = chip->windows, *end = window + FLASH_WINDOWS;
    if (flash_chip_shows_pages(chip)) {
        for (const bus_location *pages = chip->pages; window < end; window++) {
            rom_show(window, (struct bus_view){pages[window->bank], PAGE_MASK});
            window->bus.after_read = NULL;
        }
    } else if (chip->state == FLASH_SHOWING_IDS) {
        for (; window < end; window++) {
            const void *ids = part->ids[flash_chip_is_writable(chip, window->bank)];
            rom_show(window, (struct bus_view){(bus_location)ids, part->id_mask});
            window->bus.after_read = NULL;
        }
    } else if (chip->state == FLASH_SHOWING_QUERY) {
        show_everywhere(chip, (struct bus_view){(bus_location)part->query_table, 0xFF}, NULL);
    } else {
        show_everywhere(chip, (struct bus_view){(bus_location)&chip->status, 0}, status_was_read);
    }
}

static void enter(struct flash_chip *chip, enum flash_state state)
{
    chip->state = state;
    flash_chip_show(chip);
}

static uint8_t *next_spare(const struct flash_chip *chip)
{
    return chip->spares[chip->spare_count - 1];
}

BUS_INLINE bus_location give_spare(struct flash_chip *chip, uint32_t page)
{
    bus_location spare = (bus_location)next_spare(chip);
    chip->clean_count = --chip->spare_count;
    chip->pages[page] = spare;
    return spare;
}

/* The other core relies on this order, here and in erase_page. */
BUS_INLINE void clear_bits(struct flash_chip *chip, bus_location location, uint32_t value)
{
    *(uint8_t *)location &= value;
    atomic_signal_fence(memory_order_release);
    chip->programmed[flash_chip_block_at(chip, location)] = true;
    chip->has_changed = true;
}

static void finish_program(struct flash_chip *chip, uint32_t offset, uint32_t value)
{
    clear_bits(chip, give_spare(chip, offset >> FLASH_PAGE_BITS) + (offset & PAGE_MASK), value);
    enter(chip, FLASH_READING);
}

static void program(struct flash_chip *chip, uint32_t offset, uint32_t value)
{
    bus_location page = chip->pages[offset >> FLASH_PAGE_BITS];
    chip->state = FLASH_READING;
    if (flash_chip_is_in_ram(chip, page)) {
        clear_bits(chip, page + (offset & PAGE_MASK), value);
        return;
    }
    if (!flash_chip_is_writable(chip, offset >> FLASH_PAGE_BITS)) {
        return;
    }
    chip->status = ~value & STATUS_NOT_THE_DATA;
    if (chip->spare_count == 0) {
        chip->status |= STATUS_FAILED;
        enter(chip, FLASH_FAILED);
    } else if (page == chip->blank) {
        finish_program(chip, offset, value);
    } else {
        chip->pending_offset = offset;
        chip->pending_value = (uint8_t)value;
        chip->progress = 0;
        enter(chip, FLASH_COPYING);
    }
}

static void copy_some(struct flash_chip *chip)
{
    if (chip->progress == FLASH_PAGE_SIZE) {
        finish_program(chip, chip->pending_offset, chip->pending_value);
        return;
    }
    bus_location from = chip->pages[chip->pending_offset >> FLASH_PAGE_BITS] + chip->progress;
    uint8_t *to = next_spare(chip) + chip->progress;
    chip->progress += COPY_STEP;
    for (uint32_t i = 0; i < COPY_STEP; i++) {
        to[i] = *(const uint8_t *)(from + i);
    }
}

static void erase_page(struct flash_chip *chip, uint32_t page)
{
    if (!flash_chip_is_writable(chip, page)) {
        return;
    }
    if (flash_chip_is_in_ram(chip, chip->pages[page])) {
        chip->spares[chip->spare_count++] = (uint8_t *)chip->pages[page];
    }
    chip->pages[page] = chip->blank;
    atomic_signal_fence(memory_order_release);
    chip->erased[page] = true;
    chip->has_changed = true;
}

static void begin_sector(struct flash_chip *chip, uint32_t page)
{
    uint32_t count = page < chip->part->small_sectors ? 1 : SECTOR_PAGES;
    chip->next_to_erase = page & -count;
    chip->erase_end = chip->next_to_erase + count;
}

static void erase_some(struct flash_chip *chip)
{
    if (chip->next_to_erase < chip->erase_end) {
        erase_page(chip, chip->next_to_erase++);
    } else if (chip->waiting_count > 0) {
        begin_sector(chip, chip->waiting[--chip->waiting_count]);
    } else if (chip->clean_count == chip->spare_count) {
        enter(chip, FLASH_READING);
    } else if (chip->progress == FLASH_PAGE_SIZE) {
        chip->progress = 0;
        chip->clean_count++;
    } else {
        uint32_t *words = (uint32_t *)(chip->spares[chip->clean_count] + chip->progress);
        chip->progress += BLANK_STEP;
#pragma GCC unroll 8
        for (size_t i = 0; i < BLANK_STEP / sizeof *words; i++) {
            words[i] = UINT32_MAX;
        }
    }
}

static void status_was_read(void *device, uint32_t address)
{
    (void)address;
    struct flash_chip *chip = device;
    chip->status ^= STATUS_TOGGLE;
    if (chip->state == FLASH_COPYING) {
        copy_some(chip);
    } else if (chip->state == FLASH_ERASING) {
        erase_some(chip);
    }
}

static uint32_t page_at(const struct flash_chip *chip, uint32_t address)
{
    return ((const struct rom_window *)chip->map->memory[address >> BUS_BLOCK_BITS])->bank;
}

static void add_sector(struct flash_chip *chip, uint32_t address)
{
    if (chip->waiting_count < FLASH_MOST_SECTORS) {
        chip->waiting[chip->waiting_count++] = (uint16_t)page_at(chip, address);
    }
}

static void take_erase_command(struct flash_chip *chip, uint32_t address, uint32_t value)
{
    if (value == ERASE_SECTOR) {
        add_sector(chip, address);
    } else if (value == ERASE_CHIP) {
        chip->next_to_erase = 0;
        chip->erase_end = chip->page_mask + 1;
    } else {
        chip->state = FLASH_READING;
        return;
    }
    chip->progress = 0;
    chip->status = STATUS_ERASE_BEGUN;
    enter(chip, FLASH_ERASING);
}

static void take_command(struct flash_chip *chip, uint32_t value)
{
    if (value == SHOW_IDS) {
        enter(chip, FLASH_SHOWING_IDS);
    } else {
        chip->state = value == PROGRAM ? FLASH_AWAITING_BYTE
                      : value == ERASE ? FLASH_ERASE_ASKED
                                       : FLASH_READING;
    }
}

static bool asks_for_query(const struct flash_chip *chip, uint32_t word, uint32_t value)
{
    return value == FLASH_QUERY && (uint8_t)word == QUERY_ADDRESS && chip->part->query_table;
}

void flash_chip_write(struct flash_chip *chip, uint32_t address, uint32_t value)
{
    uint32_t word = flash_chip_command_word(address, chip->part->address_shift);
    switch ((enum flash_state)chip->state) {
    case FLASH_READING:
        if (flash_chip_is_unlock(word, value)) {
            chip->state = FLASH_HALF_UNLOCKED;
        } else if (asks_for_query(chip, word, value)) {
            enter(chip, FLASH_SHOWING_QUERY);
        }
        break;
    case FLASH_ERASE_ASKED:
        chip->state = flash_chip_is_unlock(word, value) ? FLASH_ERASE_HALF_UNLOCKED : FLASH_READING;
        break;
    case FLASH_HALF_UNLOCKED:
    case FLASH_ERASE_HALF_UNLOCKED:
        chip->state = flash_chip_is_unlock_again(word, value) ? chip->state + 1 : FLASH_READING;
        break;
    case FLASH_UNLOCKED:
        take_command(chip, word == FLASH_UNLOCK_ADDRESS ? value : RESET);
        break;
    case FLASH_AWAITING_BYTE:
        program(chip, page_at(chip, address) << FLASH_PAGE_BITS | (address & PAGE_MASK), value);
        break;
    case FLASH_ERASE_UNLOCKED:
        take_erase_command(chip, address, value);
        break;
    case FLASH_SHOWING_IDS:
    case FLASH_SHOWING_QUERY:
    case FLASH_FAILED:
        if (value == RESET) {
            enter(chip, FLASH_READING);
        } else if (chip->state == FLASH_SHOWING_IDS && asks_for_query(chip, word, value)) {
            enter(chip, FLASH_SHOWING_QUERY);
        }
        break;
    case FLASH_ERASING:
        if (value == ERASE_SECTOR) {
            add_sector(chip, address);
        }
        break;
    case FLASH_COPYING:
        break;
    }
}

void flash_chip_erase_now(struct flash_chip *chip, uint32_t page)
{
    erase_page(chip, page);
    if (chip->clean_count < chip->spare_count) {
        memset(chip->spares[chip->clean_count++], 0xFF, FLASH_PAGE_SIZE);
    }
}

uint8_t *flash_chip_page_in_ram(struct flash_chip *chip, uint32_t page)
{
    bus_location location = chip->pages[page];
    if (flash_chip_is_in_ram(chip, location)) {
        return (uint8_t *)location;
    }
    if (chip->spare_count == 0) {
        return NULL;
    }
    if (location != chip->blank) {
        const uint8_t *from = chip->source.bytes + (page << FLASH_PAGE_BITS);
        if (chip->source.copy) {
            chip->source.copy(next_spare(chip), from, FLASH_PAGE_SIZE);
        } else {
            memcpy(next_spare(chip), from, FLASH_PAGE_SIZE);
        }
    }
    return (uint8_t *)give_spare(chip, page);
}

void flash_chip_forget_changes(struct flash_chip *chip)
{
    memset((void *)chip->erased, 0, chip->page_mask + 1);
    memset((void *)chip->programmed, 0, FLASH_MOST_BLOCKS);
    chip->has_changed = false;
}

/* With its writable pages in RAM from the start, such a chip programs a byte at once. */
static void load_writable_pages(struct flash_chip *chip)
{
    const struct flash_part *part = chip->part;
    if (part->last_writable - part->first_writable >= chip->spare_count) {
        return;
    }
    for (uint32_t page = part->first_writable;
         page <= part->last_writable && chip->pages[page] != chip->blank; page++) {
        flash_chip_page_in_ram(chip, page);
    }
}

struct flash_chip *flash_chip_init(const struct flash_part *part, const struct rom_setup *setup)
{
    struct rom_mapper *mapper = setup->mapper;
    const struct rom_source *source = setup->source;
    uint32_t page_count = part->pages;
    while (page_count < mapper->bank_count) {
        page_count *= 2;
    }
    struct flash_chip *chip = (struct flash_chip *)source->ram;
    bus_location *pages = (bus_location *)(chip + 1);
    uint8_t *erased = (uint8_t *)(pages + page_count);
    uint8_t *programmed = erased + page_count;
    uint8_t *blank = programmed + FLASH_MOST_BLOCKS;
    uint8_t *ram_end = source->ram + source->ram_size;
    *chip = (struct flash_chip){
        .source = *source,
        .erased = erased,
        .programmed = programmed,
        .page_mask = page_count - 1,
        .windows = mapper->windows,
        .pages = pages,
        .part = part,
        .map = setup->map,
        .blank = (bus_location)blank,
        .ram_end = (bus_location)ram_end,
    };

    memset(blank, 0xFF, (size_t)(ram_end - blank));
    for (uint8_t *spare = blank + FLASH_PAGE_SIZE;
         ram_end - spare >= FLASH_PAGE_SIZE && chip->spare_count < FLASH_MOST_SPARES;
         spare += FLASH_PAGE_SIZE) {
        chip->spares[chip->spare_count++] = spare;
    }
    chip->clean_count = chip->spare_count;
    for (uint32_t page = 0; page < page_count; page++) {
        pages[page] = flash_chip_new_page(chip, mapper, page);
    }
    for (size_t i = 0; i < FLASH_WINDOWS; i++) {
        chip->windows[i].bus.device = chip;
    }
    flash_chip_forget_changes(chip);
    load_writable_pages(chip);
    flash_chip_show(chip);
    return chip;
}

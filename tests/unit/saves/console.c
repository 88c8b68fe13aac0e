#include "tests/unit/saves/console.h"

#include <string.h>

#include "cart/rom/rom_types.h"
#include "tests/support/unit.h"

enum {
    POLL_TIME = 20,
    WRITE_TIME = 6,
    WINDOW = 0x8000,
    BANK = 8 * KB,
};

static struct console *lender;
static uint64_t steps_outside_loans;

static void begin_loan(void)
{
    assert_int_equal(lender->flash.steps + lender->flash.bytes_read, steps_outside_loans);
    lender->loans++;
}

static void end_loan(void)
{
    assert_int_equal(lender->flash.busy_polls, 0);
    steps_outside_loans = lender->flash.steps + lender->flash.bytes_read;
}

static bool has_chip(const struct console *console)
{
    return console->session.shape.medium == SAVE_IN_FLASH_CHIP;
}

struct console *console_new(uint32_t chip_size, uint8_t type, bool rom_in_flash)
{
    struct console *console = calloc(1, sizeof *console);
    fake_flash_init(&console->flash, chip_size, 1);
    console->rom_in_flash = rom_in_flash;
    console->ram_size = sizeof console->ram;
    for (uint32_t i = 0; i < sizeof console->rom; i++) {
        console->rom[i] = (uint8_t)(i * 0x9E3779B1u >> 24);
    }
    console_insert(console, type, 1);
    return console;
}

void console_free(struct console *console)
{
    fake_flash_free(&console->flash);
    free(console);
}

/* An ASCII16-X game here uses the last 64 KB of its ROM, and the 64 KB after it. */
void console_insert(struct console *console, uint8_t type, uint8_t number)
{
    const struct save_shape shape = save_shape_of(type, CONSOLE_ROM_SIZE);
    console->game = (struct image_contents){
        .name = "Game", .type = type, .rom_size = CONSOLE_ROM_SIZE, .sha1 = {number}};
    console->first = type == IMAGE_ASCII16X ? CONSOLE_ROM_SIZE - 64 * KB : shape.first;
    console->size = type == IMAGE_ASCII16X ? CONSOLE_MOST_USED : shape.size;
}

void console_switch_on(struct console *console)
{
    static const struct save_flash_loan loan = {begin_loan, end_loan};
    static struct save_compact_workspace workspace;
    struct save_session *session = &console->session;
    struct rom_source source = {.location = (bus_location)console->rom,
                                .bytes = console->rom,
                                .size = CONSOLE_ROM_SIZE,
                                .ram = console->ram,
                                .ram_size = console->ram_size};
    console->now = console->next_poll = console->flash.busy_polls = 0;
    bus_map_init(&console->map);
    rom_mapper_init(&(struct rom_setup){&console->mapper, &console->map,
                                        rom_type_by_id(console->game.type)->mapping, &source});
    save_session_open(session, &console->flash.device, &console->game);
    if (save_session_is_untidy(session, console->rom_in_flash)) {
        console->upkeeps++;
        save_session_tidy(session, &workspace);
        while (console->rom_in_flash && save_session_begin_erasing(session)) {
            while (save_store_is_erasing(&session->store)) {
            }
        }
    }
    save_keeper_start(
        &console->keeper, session,
        has_chip(console)
            ? flash_memory_init(&console->chip, &console->mapper, flash_chip_of(&source))
            : sram_memory_init(&console->sram, &console->mapper, console->ram + 64 * KB),
        console->rom_in_flash ? &loan : NULL);
    while (save_keeper_load(&console->keeper)) {
    }
    lender = console;
    steps_outside_loans = console->flash.steps + console->flash.bytes_read;
}

void console_wait(struct console *console, uint64_t microseconds)
{
    const uint64_t end = console->now + microseconds;
    while (console->next_poll <= end) {
        console->next_poll += save_keeper_poll(&console->keeper, console->next_poll) + POLL_TIME;
    }
    console->now = end;
}

static void put(struct console *console, uint32_t address, uint32_t value)
{
    bus_map_write(&console->map, (uint16_t)address, (uint8_t)value);
}

/* Shows the offset in page 2, and returns its address. */
static uint32_t show(struct console *console, uint32_t offset)
{
    offset += console->first;
    if (console->game.type == IMAGE_ASCII16X) {
        put(console, 0x7000, offset / (2 * BANK));
        return WINDOW + offset % (2 * BANK);
    }
    if (has_chip(console)) {
        put(console, 0x5000, offset / BANK);
        return 0x4000 + offset % BANK;
    }
    put(console, 0x7000, CONSOLE_ROM_SIZE / BANK + offset / BANK);
    return WINDOW + offset % BANK;
}

static void command(struct console *console, uint32_t address, uint8_t value)
{
    const uint32_t shift = console->game.type == IMAGE_ASCII16X;
    put(console, 0x4000 + (0x555 << shift), 0xAA);
    put(console, 0x4000 + (0x2AA << shift), 0x55);
    put(console, address ? address : 0x4000u + (0x555 << shift), value);
}

static void await_chip(struct console *console)
{
    const struct flash_chip *chip = console->chip.chip;
    while (chip->state == FLASH_ERASING || chip->state == FLASH_COPYING) {
        bus_map_read(&console->map, 0x4000);
    }
}

void console_write(struct console *console, uint32_t offset, uint8_t value)
{
    const uint32_t address = show(console, offset);
    if (has_chip(console)) {
        command(console, 0, 0xA0);
    }
    put(console, address, value);
    if (has_chip(console)) {
        await_chip(console);
    }
}

void console_erase(struct console *console, uint32_t offset)
{
    if (has_chip(console)) {
        const uint32_t address = show(console, offset);
        command(console, 0, 0x80);
        command(console, address, 0x30);
        await_chip(console);
    }
}

void console_save(struct console *console, uint32_t offset, uint32_t size, uint64_t *seed)
{
    console_erase(console, offset);
    for (uint32_t i = 0; i < size; i++) {
        console_write(console, offset + i, (uint8_t)random_next(seed));
        console_wait(console, WRITE_TIME);
    }
}

static const uint8_t *bank_at(const struct console *console, uint32_t offset)
{
    return (const uint8_t *)(has_chip(console)
                                 ? console->chip.chip->pages[(console->first + offset) / BANK]
                                 : console->mapper.sram + offset);
}

void console_read(const struct console *console, uint8_t *bytes)
{
    for (uint32_t at = 0; at < console->size; at += BANK) {
        memcpy(bytes + at, bank_at(console, at), console->size < BANK ? console->size : BANK);
    }
}

uint32_t console_hash(const struct console *console)
{
    static uint8_t bytes[CONSOLE_MOST_USED];
    console_read(console, bytes);
    return save_hash(SAVE_HASH_START, bytes, console->size);
}

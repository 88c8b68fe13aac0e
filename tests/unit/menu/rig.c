#include "tests/unit/menu/rig.h"

#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"
#include "tests/support/unit.h"

enum {
    CHIP_SIZE = 2 << 20,
    FIRMWARE_SIZE = 1024,
    LABEL_OFFSET = 264,
    ROM_SIZE = 16 << 10,
    DISTINCT_ROMS = 40,
    NAMES = 0x1800,
    COLOURS = 0x2000,
};

struct rig rig;

static uint8_t roms[DISTINCT_ROMS][ROM_SIZE];
static bool is_blanked;

int rig_set_up(void **state)
{
    (void)state;
    memset(&rig, 0, sizeof rig);
    fake_flash_init(&rig.flash, CHIP_SIZE, 1);
    rig.version = MSX_2;
    rig.traits = MSX_HAS_MAPPER;
    return 0;
}

int rig_tear_down(void **state)
{
    (void)state;
    fake_flash_free(&rig.flash);
    return 0;
}

uint16_t rig_add_folder(uint16_t parent, const char *name)
{
    struct directory_entry *entry = &rig.items[rig.item_count].entry;
    *entry = (struct directory_entry){.kind = DIRECTORY_FOLDER, .parent = parent};
    strncpy(entry->name, name, DIRECTORY_NAME_SIZE);
    return (uint16_t)rig.item_count++;
}

uint16_t rig_add_rom(uint16_t parent, const char *name)
{
    uint16_t index = rig_add_folder(parent, name);
    uint8_t *rom = roms[index % DISTINCT_ROMS];
    memcpy(rom, (const uint8_t[]){'A', 'B', 0x10, 0x40}, 4);
    rom[0x10] = index % DISTINCT_ROMS;
    rig.items[index].bytes = rom;
    rig.items[index].entry.kind = DIRECTORY_ROM;
    rig.items[index].entry.contents = (struct image_contents){
        .type = IMAGE_PLAIN16, .rom_size = ROM_SIZE, .plain_start = 0x4000, .sha1 = {1, rom[0x10]}};
    return index;
}

void rig_flash(void)
{
    uint8_t firmware[FIRMWARE_SIZE] = {0};
    memcpy(firmware + LABEL_OFFSET, (const char[]){IMAGE_LABEL_MAGIC}, 8);
    size_t size = directory_lay_out(sizeof firmware, rig.items, rig.item_count);
    assert_in_range(size, 0, CHIP_SIZE);
    directory_pack(rig.flash.bytes, size, firmware, sizeof firmware, rig.items, rig.item_count,
                   &rig.collection);
}

static void write_mailbox(size_t field, uint8_t value)
{
    terminal_write(&rig.terminal, rig.terminal.mailbox_block << 8 | field, value);
}

#define WRITE_MAILBOX(field, value) write_mailbox(offsetof(struct mailbox, field), value)

static uint16_t next_address;

static uint8_t take(void)
{
    assert_in_range(next_address, TERMINAL_COMMANDS,
                    TERMINAL_COMMANDS + TERMINAL_COMMANDS_SIZE - 1);
    return bus_map_read(&rig.map, next_address++);
}

static void run_vram_command(uint8_t command)
{
    uint32_t address = take();
    address = (address | take() << 8) ^ 0x4000;
    uint32_t count = ((uint8_t)(take() - 1) + 1) * (command == TERMINAL_FILL ? 8 : 1);
    assert_in_range(address + count, 0, sizeof rig.vram);
    if (command == TERMINAL_FILL) {
        assert_true(is_blanked);
        memset(rig.vram + address, take(), count);
    }
    while (command == TERMINAL_WRITE && count-- > 0) {
        rig.vram[address++] = take();
    }
}

static void run_commands(void)
{
    next_address = TERMINAL_COMMANDS;
    for (uint8_t command; (command = take()) != TERMINAL_END;) {
        if (command == TERMINAL_LEAVE) {
            WRITE_MAILBOX(has_left, TERMINAL_YES);
        } else if (command == TERMINAL_REGISTER) {
            uint8_t number = take(), value = take();
            assert_true(number < 8 || rig.version != MSX_1);
            is_blanked = number == 1 ? !(value & 0x40) : is_blanked;
        } else if (command == TERMINAL_PALETTE) {
            assert_int_not_equal(rig.version, MSX_1);
            next_address += PALETTE_SIZE;
        } else {
            run_vram_command(command);
        }
    }
    WRITE_MAILBOX(has_commands, 0);
}

void rig_report(enum terminal_input input, uint8_t value)
{
    uint8_t head = rig.terminal.mailbox.events_head;
    write_mailbox(head, input);
    write_mailbox(head + 1, value);
    WRITE_MAILBOX(events_head, (head + 2) % TERMINAL_EVENTS_SIZE);
}

static void tap(uint8_t key)
{
    static const uint8_t on_keyboard[256][2] = {
        [KEY_UP] = {INPUT_KEY_ROW_8, 0x20},      [KEY_DOWN] = {INPUT_KEY_ROW_8, 0x40},
        [KEY_LEFT] = {INPUT_KEY_ROW_8, 0x10},    [KEY_RIGHT] = {INPUT_KEY_ROW_8, 0x80},
        [KEY_RETURN] = {INPUT_KEY_ROW_7, 0x80},  [KEY_BUTTON_B] = {INPUT_BUTTONS, 2},
        [KEY_ESCAPE] = {INPUT_KEY_ROW_7, 0x04},  [KEY_BACKSPACE] = {INPUT_KEY_ROW_7, 0x20},
        [KEY_HOME] = {INPUT_KEY_ROW_8, 0x02},    [KEY_HELP] = {INPUT_KEY_ROW_6, 0x20},
        [KEY_OPTIONS] = {INPUT_KEY_ROW_6, 0x40}, [KEY_SETTINGS] = {INPUT_KEY_ROW_6, 0x80},
        [KEY_LEAVE] = {INPUT_KEY_ROW_7, 0x02}};
    static const uint8_t on_joystick[256][2] = {
        [KEY_UP] = {INPUT_DIRECTION, 1},   [KEY_DOWN] = {INPUT_DIRECTION, 5},
        [KEY_LEFT] = {INPUT_DIRECTION, 7}, [KEY_RIGHT] = {INPUT_DIRECTION, 3},
        [KEY_RETURN] = {INPUT_BUTTONS, 1}, [KEY_BUTTON_B] = {INPUT_BUTTONS, 2}};
    if (key_is_character(key)) {
        assert_false(rig.uses_joystick);
        rig_report(INPUT_CHARACTER, key);
        return;
    }
    assert_in_range(key, KEY_UP, rig.uses_joystick ? KEY_BUTTON_B : KEY_LEAVE);
    const uint8_t *event = rig.uses_joystick ? on_joystick[key] : on_keyboard[key];
    rig_report(event[0], event[1]);
    rig_report(event[0], 0);
}

/* Follows the jump at the INIT that the BIOS would find, and takes the prelude's arguments. */
static void run_prelude(void)
{
    extern const size_t prelude_code_size;
    uint8_t bytes[sizeof rig.prelude];
    uint16_t address = 0x4002;
    for (int step = 0; step < 3; step++) {
        for (size_t i = 0; i < sizeof bytes; i++) {
            bytes[i] = bus_map_read(&rig.map, (uint16_t)(address + i));
        }
        address = step == 0 ? get_le16(bytes) : (uint16_t)(get_le16(bytes + 1) + prelude_code_size);
    }
    memcpy(&rig.prelude, bytes, sizeof bytes);
    rig.had_prelude = true;
    terminal_write(&rig.terminal, get_le16(rig.prelude.mailbox_at), TERMINAL_YES);
}

void rig_z80_frame(void)
{
    if (rig.map.memory[TERMINAL_COMMANDS >> 8] != &rig.terminal.commands_window) {
        run_prelude();
        return;
    }
    if (rig.terminal.mailbox.has_commands) {
        run_commands();
    }
    if (rig.later_keys && *rig.later_keys) {
        tap((uint8_t)*rig.later_keys++);
    }
    WRITE_MAILBOX(frames, rig.terminal.mailbox.frames + 1);
}

static uint32_t crc(uint32_t offset, uint32_t size)
{
    assert_in_range(offset + size, 0, CHIP_SIZE);
    return crc32_add(CRC32_START, rig.flash.bytes + offset, size);
}

static bool fits_in_sram(const struct image_contents *contents)
{
    return contents->type == IMAGE_PLAIN16;
}

static void launch(const struct image_contents *contents)
{
    assert_false(rig.has_launched);
    assert_false(rig.flash.device.is_busy(&rig.flash.device));
    rig.has_launched = true;
    rig.launched = *contents;
}

void rig_boot(bool is_power_on)
{
    static struct menu_platform platform;
    platform = (struct menu_platform){&rig.flash.device,
                                      (const uint32_t *)rig.flash.bytes,
                                      crc,
                                      fits_in_sram,
                                      rig_z80_frame,
                                      launch};
    rig.has_launched = rig.had_prelude = false;
    bus_map_init(&rig.map);
    terminal_init(&rig.terminal, &rig.map);
    menu_init(&rig.menu, &platform, &rig.terminal, &rig.collection, is_power_on);
    static struct sort_scratch scratch;
    assert_true(directory_source_init(&rig.packed, &platform, &rig.collection, &scratch));
    menu_add_source(&rig.menu, &rig.packed.source);
    WRITE_MAILBOX(version, rig.version);
    WRITE_MAILBOX(traits, rig.traits);
    WRITE_MAILBOX(has_started, TERMINAL_YES);
}

void rig_run(uint32_t frames)
{
    for (; frames > 0 && !rig.has_launched; frames--) {
        menu_work(&rig.menu);
        if (!rig.has_launched) {
            rig_z80_frame();
        }
    }
}

void rig_press(const char *keys)
{
    rig.later_keys = keys;
    while (*rig.later_keys && !rig.has_launched) {
        rig_run(1);
    }
    rig.later_keys = NULL;
    rig_run(3);
}

static const uint8_t *tile_at(int row, int column)
{
    return rig.vram +
           (row / 8 * 256 + rig.vram[NAMES + row * CANVAS_COLUMNS + column]) * TILE_LINES;
}

static char letter_at(int row, int column)
{
    for (int letter = '!'; letter <= '~'; letter++) {
        unsigned line = 0;
        while (line < TILE_LINES &&
               tile_at(row, column)[line] == theme_dots((uint8_t)letter, line)) {
            line++;
        }
        if (line == TILE_LINES) {
            return (char)letter;
        }
    }
    return ' ';
}

const char *rig_row(int row)
{
    static char text[CANVAS_COLUMNS + 1];
    assert_false(is_blanked);
    int length = 0;
    for (int column = 0; column < CANVAS_COLUMNS; column++) {
        text[column] = letter_at(row, column);
        length = text[column] == ' ' ? length : column + 1;
    }
    text[length] = '\0';
    return text + strspn(text, " ");
}

const char *rig_marked(void)
{
    for (int row = 0; row < CANVAS_ROWS; row++) {
        if (tile_at(row, TEXT_LEFT)[COLOURS] == theme_colours(STYLE_MARKED, 0)) {
            return rig_row(row);
        }
    }
    return "";
}

bool rig_shows(const char *text)
{
    for (int row = 0; row < CANVAS_ROWS; row++) {
        if (strstr(rig_row(row), text)) {
            return true;
        }
    }
    return false;
}

void rig_check_vram(void)
{
    for (int i = 0; i < CANVAS_CELLS; i++) {
        const uint8_t *tile = tile_at(i / CANVAS_COLUMNS, i % CANVAS_COLUMNS);
        uint16_t cell = rig.menu.canvas.cells[i];
        for (unsigned line = 0; line < TILE_LINES; line++) {
            if (tile[line] != theme_dots((uint8_t)cell, line) ||
                tile[COLOURS + line] != theme_colours(cell >> 8, line)) {
                fail_msg("cell %d is not as it was drawn", i);
            }
        }
    }
}

/* A game in its real mapper, with the keeper beside it, as a play program has them. */
#ifndef TESTS_UNIT_SAVES_CONSOLE_H
#define TESTS_UNIT_SAVES_CONSOLE_H

#include "saves/play/flash_memory.h"
#include "saves/play/save_keeper.h"
#include "saves/play/sram_memory.h"
#include "tests/support/fake_flash.h"

enum {
    KB = 1 << 10,
    MB = 1 << 20,
    CONSOLE_ROM_SIZE = 512 * KB,
    CONSOLE_MOST_USED = 128 * KB,
    MILLISECOND = 1000,
};

struct console {
    struct fake_flash flash;
    struct image_contents game;
    bool rom_in_flash;
    uint8_t rom[CONSOLE_ROM_SIZE];

    /* The part of the save memory that the game uses: offsets below count from its start. */
    uint32_t first, size;

    uint64_t now, next_poll;
    uint32_t loans, upkeeps;
    uint32_t ram_size;
    _Alignas(8) uint8_t ram[208 * KB]; /* a host's tables are larger */
    struct bus_map map;
    struct rom_mapper mapper;
    struct sram_memory sram;
    struct flash_memory chip;
    struct save_session session;
    struct save_keeper keeper;
};

/* With a blank chip, and not yet switched on. */
struct console *console_new(uint32_t chip_size, uint8_t type, bool rom_in_flash);
void console_free(struct console *console);

/* Another ROM, or the same one for the same number. */
void console_insert(struct console *console, uint8_t type, uint8_t number);
void console_switch_on(struct console *console);
void console_wait(struct console *console, uint64_t microseconds);

/* With bus cycles, and in no time. A flash chip can only clear bits. */
void console_write(struct console *console, uint32_t offset, uint8_t value);
/* The sector of a flash chip. It does nothing to an SRAM. */
void console_erase(struct console *console, uint32_t offset);
/* Erases, and writes noise, as slowly as a Z80 does. */
void console_save(struct console *console, uint32_t offset, uint32_t size, uint64_t *seed);

void console_read(const struct console *console, uint8_t *bytes);
uint32_t console_hash(const struct console *console);

#endif

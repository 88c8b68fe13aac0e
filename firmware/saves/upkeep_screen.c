#include "firmware/saves/upkeep_screen.h"

#include <stdatomic.h>
#include <string.h>

#include "firmware/usb/clock.h"
#include "hardware/structs/timer.h"

/* As in z80/upkeep.asm. */
enum {
    ROM_START = 0x4000,
    ROM_CODE = ROM_START + 16,
    STATUS = ROM_START + 512,
    GOODBYE = STATUS - 1,
};

enum status {
    AT_WORK,
    DONE,
    STORE_FULL,
};

/* In microseconds. */
enum {
    HEADER_TO_INIT = 20000, /* a BIOS that has read the header calls INIT sooner than this */
    LONGEST_BOOT = 8000000,
};

extern const uint8_t upkeep_rom[];

static const struct bus_window *game_blocks[BUS_BLOCKS];
static bus_write_hook *game_hook;
static volatile uint8_t status;
static volatile uint32_t last_read;

static void note_read(void *device, uint32_t address)
{
    (void)device;
    last_read = address;
}

void upkeep_screen_open(struct bus_map *map)
{
    static const struct bus_window rom = {(bus_location)upkeep_rom, GOODBYE - ROM_START, note_read,
                                          NULL};
    static const struct bus_window status_window = {.base = (bus_location)&status};
    memcpy(game_blocks, map->memory, sizeof game_blocks);
    game_hook = map->memory_writer.write;
    map->memory_writer.write = bus_ignore_write;
    bus_map_route(map, 0x0000, 0xFFFF, &bus_unmapped);
    bus_map_route(map, ROM_START, GOODBYE, &rom);
    bus_map_route(map, STATUS, STATUS, &status_window);
}

static bool may_close(uint32_t waited, uint32_t patience)
{
    const uint32_t address = last_read;
    if (address >= ROM_CODE) {
        return address == GOODBYE;
    }
    return waited >= patience + (address == 0 ? 0 : HEADER_TO_INIT);
}

void upkeep_screen_close(struct bus_map *map, bool is_store_full)
{
    const uint32_t began = timer_hw->timerawl;
    status = is_store_full ? STORE_FULL : DONE;
    while (!may_close(timer_hw->timerawl - began, is_store_full ? LONGEST_BOOT : 0)) {
        clock_sleep();
    }
    /* The header's block goes first, before a BIOS can have read more than its first byte. */
    map->memory[ROM_START >> BUS_BLOCK_BITS] = game_blocks[ROM_START >> BUS_BLOCK_BITS];
    for (uint32_t block = 0; block < BUS_BLOCKS; block++) {
        atomic_thread_fence(memory_order_seq_cst); /* a word at a time, as core 0 reads them */
        map->memory[block] = game_blocks[block];
    }
    map->memory_writer.write = game_hook;
}

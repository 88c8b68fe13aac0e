/*
 * Every ROM type with ROMs of any size, in memory of exactly the promised size, so that the
 * sanitizers see a stray access. tests/system/test_mappers.py judges the bytes at the pins.
 */
#include "cart/rom/rom_types.h"

#include <string.h>

#include "cart/rom/rom_mapper.h"
#include "image/image.h"
#include "image/programs.h"
#include "tests/support/unit.h"

enum {
    MOST_BANKS = 70,
    PAGE = 0x2000,
    SECTOR = 0x10000,
};

struct bench {
    struct bus_map map;
    struct rom_mapper mapper;
    uint8_t *rom, *ram;
    uint32_t size;
};

static struct bench *plug(const struct rom_type *type, uint32_t size, uint64_t *seed)
{
    struct bench *bench = calloc(1, sizeof *bench);
    bench->size = size;
    bench->rom = malloc(size);
    bench->ram = malloc(type->mapping->ram_size + !type->mapping->ram_size);
    for (uint32_t at = 0; at < size; at++) {
        bench->rom[at] = (uint8_t)random_next(seed);
    }
    struct rom_source source = {
        .location = (bus_location)bench->rom,
        .bytes = bench->rom,
        .size = size,
        .plain_start = (uint16_t)(random_below(seed, 3) << BUS_PAGE_BITS),
        .plain_mirrors = random_below(seed, 2),
        .ram = bench->ram,
        .ram_size = type->mapping->ram_size,
    };
    bus_map_init(&bench->map);
    rom_mapper_init(&(struct rom_setup){&bench->mapper, &bench->map, type->mapping, &source});
    return bench;
}

static void unplug(struct bench *bench)
{
    free(bench->rom);
    free(bench->ram);
    free(bench);
}

/* `shift` is 1 for a 16-bit chip. */
static void unlock(struct bus_map *map, unsigned shift)
{
    bus_map_write(map, 0x4000 + (0x555 << shift), 0xAA);
    bus_map_write(map, 0x4000 + (0x2AA << shift), 0x55);
}

static void flash_command(struct bus_map *map, unsigned shift, uint8_t command)
{
    unlock(map, shift);
    bus_map_write(map, 0x4000 + (0x555 << shift), command);
}

static void act_at_random(struct bus_map *map, uint64_t *seed)
{
    static const uint8_t commands[] = {0xA0, 0xA0, 0xA0, 0x80, 0x90, 0xF0};
    uint16_t address = (uint16_t)random_next(seed);
    unsigned shift = random_below(seed, 2);
    switch (random_below(seed, 8)) {
    case 0:
        flash_command(map, shift, commands[random_below(seed, sizeof commands)]);
        break;
    case 1:
        unlock(map, shift);
        bus_map_write(map, address, random_below(seed, 8) ? 0x30 : 0x10);
        break;
    case 2:
        bus_map_write_port(map, 0x77, (uint8_t)random_next(seed));
        break;
    case 3:
        for (uint32_t count = random_below(seed, 500); count > 0; count--) {
            bus_map_read(map, address++);
        }
        break;
    default:
        bus_map_write(map, address, (uint8_t)random_next(seed));
    }
}

TEST(no_write_reaches_the_rom_or_leaves_the_ram)
{
    uint64_t seed = random_seed();
    for (size_t round = 0; round < scaled(4) * rom_type_count; round++) {
        const struct rom_type *type = &rom_types[round % rom_type_count];
        uint32_t bank = rom_type_bank_size(type);
        uint32_t most = type->max_size / bank < MOST_BANKS ? type->max_size / bank : MOST_BANKS;
        struct bench *bench = plug(type, bank * (1 + random_below(&seed, most)), &seed);
        uint8_t *before = memcpy(malloc(bench->size), bench->rom, bench->size);
        for (int step = 0; step < 3000; step++) {
            act_at_random(&bench->map, &seed);
        }
        assert_memory_equal(bench->rom, before, bench->size);
        free(before);
        unplug(bench);
    }
}

static uint16_t reach_ascii16x(struct bus_map *map, uint32_t offset)
{
    bus_map_write(map, 0x7000, (uint8_t)(offset >> BUS_PAGE_BITS));
    return 0x8000 + offset % (1 << BUS_PAGE_BITS);
}

static void await_toggle(struct bus_map *map, uint16_t address)
{
    uint8_t before = bus_map_read(map, address);
    for (uint8_t now; (now = bus_map_read(map, address)) != before;) {
        before = now;
    }
}

/* Two small sectors, the last 64 KB of the ROM's, and one past its end. */
TEST(ascii16x_programs_and_erases_like_an_array)
{
    static const uint32_t pages[] = {0, 5, 8, 11, 15, 16, 23};
    static uint8_t chip[3 * SECTOR];
    uint64_t seed = random_seed();
    struct bench *bench = plug(rom_type_by_id(IMAGE_ASCII16X), 2 * SECTOR - PAGE, &seed);
    struct bus_map *map = &bench->map;
    memcpy(memset(chip, 0xFF, sizeof chip), bench->rom, bench->size);

    for (uint32_t step = 0; step < scaled(400); step++) {
        uint32_t offset = pages[random_below(&seed, 7)] * PAGE + random_below(&seed, PAGE);
        uint16_t address = reach_ascii16x(map, offset);
        if (random_below(&seed, 8)) {
            uint8_t value = (uint8_t)random_next(&seed);
            flash_command(map, 1, 0xA0);
            bus_map_write(map, address, value);
            chip[offset] &= value;
        } else {
            uint32_t size = offset < SECTOR ? PAGE : SECTOR;
            flash_command(map, 1, 0x80);
            unlock(map, 1);
            bus_map_write(map, address, 0x30);
            memset(chip + offset - offset % size, 0xFF, size);
        }
        await_toggle(map, address);
        for (uint32_t at = offset % 251; at < sizeof chip; at += 251) {
            assert_int_equal(bus_map_read(map, reach_ascii16x(map, at)), chip[at]);
        }
    }
    unplug(bench);
}

TEST(the_types_that_save_get_the_program_that_saves)
{
    for (size_t i = 0; i < rom_type_count; i++) {
        const struct image_contents contents = {.type = rom_types[i].id};
        assert_int_equal(program_for(&contents) == PROGRAM_PLAY_SAVING,
                         (rom_types[i].traits & ROM_SAVES) != 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_write_reaches_the_rom_or_leaves_the_ram),
        cmocka_unit_test(ascii16x_programs_and_erases_like_an_array),
        cmocka_unit_test(the_types_that_save_get_the_program_that_saves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

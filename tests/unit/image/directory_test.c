#include <string.h>

#include "image/bytes.h"
#include "image/directory.h"
#include "image/flash_layout.h"
#include "image/programs.h"
#include "tests/support/unit.h"

enum {
    KB = 1 << 10,
    MB = 1 << 20,
    FIRMWARE_SIZE = 1000,
    LABEL_OFFSET = 512,
    ITEMS = 24,
    LARGEST_ROM = 50000,
};

static uint8_t firmware[FIRMWARE_SIZE];
static uint8_t roms[ITEMS][LARGEST_ROM];
static struct directory_item items[ITEMS];
static uint8_t flash[2 * MB];
static struct image_memory memory = {flash, 0};

static void make_firmware(void)
{
    const uint8_t magic[] = {IMAGE_LABEL_MAGIC};
    memset(firmware, 0, sizeof firmware);
    memcpy(firmware + LABEL_OFFSET, magic, sizeof magic);
    put_le32(firmware + LABEL_OFFSET + 8, FIRMWARE_SIZE);
}

/* Item 0 is a folder, and the last is item 1 again. */
static void make_items(uint64_t *seed)
{
    memset(items, 0, sizeof items);
    items[0].entry =
        (struct directory_entry){.kind = DIRECTORY_FOLDER, .parent = DIRECTORY_TOP, .name = "Top"};
    for (size_t i = 1; i < ITEMS - 1; i++) {
        struct directory_entry *entry = &items[i].entry;
        *entry = (struct directory_entry){
            .kind = DIRECTORY_ROM,
            .parent = i % 2 ? 0 : DIRECTORY_TOP,
            .alternatives = {IMAGE_KONAMI, (uint8_t)i},
            .contents = {.type = IMAGE_ASCII8,
                         .rom_size = 1 + random_below(seed, LARGEST_ROM - 100),
                         .save_size = i % 3 ? 0 : 100,
                         .options = IMAGE_HAS_VOLUME,
                         .volume = (uint8_t)i,
                         .plain_start = 0x8000,
                         .sha1 = {(uint8_t)i}},
        };
        memset(entry->name, 'a' + (int)i, i == 2 ? DIRECTORY_NAME_SIZE : i);
        for (size_t at = 0; at < LARGEST_ROM; at++) {
            roms[i][at] = (uint8_t)random_next(seed);
        }
        items[i].bytes = roms[i];
    }
    items[ITEMS - 1] = items[1];
}

static struct directory pack_and_open(uint64_t *seed)
{
    make_firmware();
    make_items(seed);
    memory.size = directory_lay_out(FIRMWARE_SIZE, items, ITEMS);
    struct image_contents collection = {.name = "All"};
    directory_pack(flash, memory.size, firmware, FIRMWARE_SIZE, items, ITEMS, &collection);

    struct image_label label;
    struct directory directory;
    assert_int_equal(image_find_label(flash, memory.size, &label), LABEL_OFFSET);
    assert_int_equal(image_open(&label, image_read_memory, &memory, &collection), IMAGE_OK);
    assert_int_equal(collection.image_end, memory.size);
    assert_true(directory_open(&directory, &collection, image_read_memory, &memory));
    assert_int_equal(directory.count, ITEMS);
    return directory;
}

TEST(every_entry_comes_back_on_a_sector_boundary)
{
    uint64_t seed = random_seed();
    const struct directory directory = pack_and_open(&seed);
    for (uint32_t i = 1; i < ITEMS; i++) {
        struct directory_entry entry;
        const struct directory_entry *packed = &items[i].entry;
        assert_true(directory_read(&directory, i, &entry));
        assert_string_equal(entry.name, packed->name);
        assert_int_equal(entry.parent, packed->parent);
        assert_memory_equal(entry.alternatives, packed->alternatives, DIRECTORY_ALTERNATIVES);
        assert_memory_equal(entry.contents.sha1, packed->contents.sha1, IMAGE_SHA1_SIZE);
        assert_int_equal(image_volume(&entry.contents), packed->contents.volume);
        assert_int_equal(entry.contents.rom_offset % NOR_SECTOR_SIZE, 0);
        assert_memory_equal(flash + entry.contents.rom_offset, items[i].bytes,
                            packed->contents.rom_size + packed->contents.save_size);
        assert_true(image_is_intact(&memory, &entry.contents));
    }
}

TEST(identical_roms_are_stored_once)
{
    uint64_t seed = random_seed();
    pack_and_open(&seed);
    assert_true(items[ITEMS - 1].is_duplicate);
    assert_int_equal(items[ITEMS - 1].entry.contents.rom_offset,
                     items[1].entry.contents.rom_offset);
}

TEST(any_changed_byte_of_the_directory_is_noticed_and_spares_the_others)
{
    uint64_t seed = random_seed();
    const struct directory directory = pack_and_open(&seed);
    for (uint32_t at = directory.offset + 4; at < directory.offset + directory.size; at++) {
        const uint8_t change = (uint8_t)(1 + random_below(&seed, 255));
        flash[at] ^= change;
        uint32_t damaged = 0;
        for (uint32_t i = 0; i < ITEMS; i++) {
            struct directory_entry entry;
            damaged += !directory_read(&directory, i, &entry);
            assert_true(entry.parent < i || entry.parent == DIRECTORY_TOP);
        }
        assert_int_equal(damaged, 1);
        flash[at] ^= change;
    }
}

TEST(an_image_keeps_only_the_programs_that_it_can_start)
{
    enum {
        PROGRAMS_OFFSET = 600,
        STEP = 80
    };
    const struct {
        uint8_t type;
        uint32_t options, kept;
    } cases[] = {
        {IMAGE_KONAMI, 0, 1 << PROGRAM_PLAY},
        {IMAGE_MANBOW2, 0, 1 << PROGRAM_PLAY_SAVING},
        {IMAGE_KONAMI, IMAGE_BRIDGE, 1 << PROGRAM_PLAY_BRIDGE},
        {IMAGE_SUNRISE_MAPPER, IMAGE_BRIDGE, 1 << PROGRAM_DISK},
        {IMAGE_COLLECTION, 0,
         1 << PROGRAM_PLAY | 1 << PROGRAM_PLAY_SAVING | 1 << PROGRAM_DISK | 1 << PROGRAM_MENU},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        make_firmware();
        put_le32(firmware + LABEL_OFFSET + 24, PROGRAMS_OFFSET);
        for (uint32_t id = 0; id < PROGRAM_COUNT; id++) {
            uint8_t *header = firmware + PROGRAMS_OFFSET + id * STEP;
            memset(header, (int)id + 1, STEP);
            put_le32(header, id);
            put_le32(header + 4, STEP - PROGRAM_HEADER_SIZE);
        }
        const struct image_contents contents = {.type = cases[i].type, .options = cases[i].options};
        struct image_memory kept = {firmware,
                                    programs_keep_needed(firmware, FIRMWARE_SIZE, &contents)};
        struct image_label label;
        assert_int_equal(image_find_label(firmware, kept.size, &label), LABEL_OFFSET);
        for (uint32_t id = 0; id < PROGRAM_COUNT; id++) {
            struct program program;
            const bool found = programs_find(&label, image_read_memory, &kept, 1u << id, &program);
            assert_int_equal(found, cases[i].kept >> id & 1);
            assert_true(!found || firmware[program.offset + program.size - 1] == id + 1);
        }
    }
}

/* Later releases look for saves and settings at these very places. */
TEST(the_stores_are_where_the_manual_says)
{
    const uint32_t saves[][2] = {
        {2 * MB, 384 * KB}, {4 * MB, 512 * KB}, {8 * MB, MB}, {16 * MB, MB}};
    for (size_t i = 0; i < sizeof saves / sizeof *saves; i++) {
        const uint32_t chip = saves[i][0];
        const struct flash_layout layout = flash_layout_for(chip, 100 * KB);
        assert_int_equal(layout.settings.offset, chip - 64 * KB);
        assert_int_equal(layout.settings.size, 64 * KB);
        assert_int_equal(layout.saves.offset, chip - 64 * KB - saves[i][1]);
        assert_int_equal(layout.saves.size, saves[i][1]);
        assert_int_equal(layout.rom_cache.offset, 128 * KB);
        assert_int_equal(layout.rom_cache.size, layout.saves.offset - 128 * KB);
    }
}

TEST(no_store_reaches_into_the_image)
{
    for (uint32_t end = MB; end <= 2 * MB; end += 1001) {
        const struct flash_layout layout = flash_layout_for(2 * MB, end);
        const struct flash_region regions[] = {layout.rom_cache, layout.saves, layout.settings};
        uint32_t free_from = end;
        for (size_t i = 0; i < sizeof regions / sizeof *regions; i++) {
            if (regions[i].size) {
                assert_in_range(regions[i].offset, free_from, 2 * MB - regions[i].size);
                assert_int_equal(regions[i].offset % NOR_SECTOR_SIZE, 0);
                free_from = regions[i].offset + regions[i].size;
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_entry_comes_back_on_a_sector_boundary),
        cmocka_unit_test(identical_roms_are_stored_once),
        cmocka_unit_test(any_changed_byte_of_the_directory_is_noticed_and_spares_the_others),
        cmocka_unit_test(an_image_keeps_only_the_programs_that_it_can_start),
        cmocka_unit_test(the_stores_are_where_the_manual_says),
        cmocka_unit_test(no_store_reaches_into_the_image),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The catalogue: its order of use, its changes of bank, and power cuts in both. */
#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"
#include "menu/stick/rom_cache.h"
#include "tests/support/fake_flash.h"
#include "tests/support/unit.h"

enum {
    BLOCKS = 120,
    CATALOGUE = (1 + BLOCKS) * NOR_BLOCK_SIZE,
    CATALOGUE_SIZE = 2 * NOR_BLOCK_SIZE,
};

static struct fake_flash flash;
static struct rom_cache cache;

static void open_from(uint32_t block)
{
    const uint32_t offset = block * NOR_BLOCK_SIZE;
    rom_cache_open(&cache, &flash.device,
                   (struct flash_region){offset, CATALOGUE + CATALOGUE_SIZE - offset});
}

static void start(void)
{
    fake_flash_init(&flash, CATALOGUE + CATALOGUE_SIZE, random_seed());
    open_from(1);
}

/* ROM `number` has the block of that number. */
static void use(uint8_t number)
{
    rom_cache_put(&cache, &(struct cache_record){.kind = CACHE_ROM,
                                                 .place = {number * NOR_BLOCK_SIZE, 100},
                                                 .key = {number},
                                                 .name = "Name"});
}

/* The ROMs' numbers as a string, the longest unused first. */
static void list(char numbers[ROM_CACHE_SLOTS])
{
    for (uint32_t slot = 0; slot < ROM_CACHE_SLOTS; slot++) {
        if (cache.kinds[slot]) {
            rom_cache_read_field(&cache, slot, CACHE_AT_KEY, numbers++, 1);
        }
    }
    *numbers = '\0';
}

static void use_in_model(char *numbers, char number)
{
    char *old = strchr(numbers, number);
    if (old || strlen(numbers) == ROM_CACHE_MOST_RECORDS) {
        old = old ? old : numbers;
        memmove(old, old + 1, strlen(old));
    }
    const size_t length = strlen(numbers);
    numbers[length] = number;
    numbers[length + 1] = '\0';
}

static void use_after_reset(void *number)
{
    open_from(1);
    use(*(uint8_t *)number);
}

TEST(a_cut_leaves_the_old_order_or_the_new_one)
{
    start();
    uint64_t seed = flash.seed;
    uint32_t cuts = 0;
    char before[ROM_CACHE_SLOTS] = "";
    for (uint32_t i = 0; i < scaled(350); i++) {
        uint8_t number = 1 + random_below(&seed, BLOCKS);
        char after[ROM_CACHE_SLOTS];
        char found[ROM_CACHE_SLOTS];
        memcpy(after, before, sizeof after);
        use_in_model(after, (char)number);
        /* Each try goes on from what the cut before it left. */
        for (uint32_t step = random_below(&seed, 5);
             !fake_flash_run(&flash, step, use_after_reset, &number);
             step += 1 + step * random_below(&seed, 2)) {
            cuts++;
            open_from(1);
            list(found);
            assert_true(strcmp(found, before) == 0 || strcmp(found, after) == 0);
        }
        list(found);
        assert_string_equal(found, after);
        memcpy(before, after, sizeof before);
    }
    print_message("%u cuts, %u changes of bank\n", cuts, cache.generation);
    assert_true(cuts > 200 && cache.generation > 5);
    fake_flash_free(&flash);
}

TEST(roms_that_a_larger_image_covered_stay_gone)
{
    start();
    use(1);
    use(9);
    open_from(2);
    open_from(1);
    char found[ROM_CACHE_SLOTS];
    list(found);
    assert_string_equal(found, "\11");
    fake_flash_free(&flash);
}

TEST(the_stored_bytes_are_those_of_the_manual)
{
    start();
    use(3);
    uint8_t *bank = flash.bytes + CATALOGUE + NOR_BLOCK_SIZE;
    assert_memory_equal(bank, "Daybreak ROMs\0\0\0\1\0\0\0\1\0\0\0", 24);
    assert_memory_equal(bank + 512, "\xFF\1\0\0\0\0\3\0\x64\0\0\0", 12);
    assert_string_equal((char *)bank + 512 + 112, "Name");
    assert_int_equal(get_le32(bank + 512 + 508), crc32_add(CRC32_START, bank + 513, 507));

    put_le32(bank + 16, ROM_CACHE_VERSION + 1);
    put_le32(bank + 24, crc32_add(CRC32_START, bank, 24));
    open_from(1);
    assert_int_equal(cache.kinds[1], 0);
    fake_flash_free(&flash);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cut_leaves_the_old_order_or_the_new_one),
        cmocka_unit_test(roms_that_a_larger_image_covered_stay_gone),
        cmocka_unit_test(the_stored_bytes_are_those_of_the_manual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

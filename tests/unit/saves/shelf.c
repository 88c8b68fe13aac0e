#include "tests/unit/saves/shelf.h"

#include <string.h>

#include "tests/support/unit.h"

void shelf_init(struct shelf *shelf, uint64_t seed)
{
    shelf->region = (struct flash_region){NOR_SECTOR_SIZE, SHELF_SECTORS * NOR_SECTOR_SIZE};
    fake_flash_init(&shelf->flash, shelf->region.size + 2 * NOR_SECTOR_SIZE, seed);
    shelf_open(shelf);
}

/* The keys start alike, so that the store's one-byte tags cannot tell them apart. */
void shelf_open(struct shelf *shelf)
{
    save_store_open(&shelf->store, &shelf->flash.device, shelf->region);
    for (uint32_t game = 0; game < SHELF_GAMES; game++) {
        struct save_key key = {{0x11, [SAVE_SHA1_SIZE - 1] = (uint8_t)game}, SAVE_IN_SRAM};
        save_open(&shelf->saves[game], &shelf->store, &key);
    }
}

void shelf_read(const struct shelf *shelf, uint32_t game, struct picture *picture)
{
    struct save_reader reader;
    memset(picture, 0xFF, sizeof *picture);
    for (save_reader_start(&reader, &shelf->saves[game]); save_reader_next(&reader);) {
        save_reader_apply(&reader, 0, picture->bytes, sizeof picture->bytes);
    }
}

bool shelf_write(struct shelf *shelf, uint32_t game, const struct picture *from,
                 const struct picture *to, uint32_t piece_size)
{
    struct save_writer writer;
    save_writer_init(&writer, &shelf->saves[game], piece_size);
    writer.reserve = save_sectors_for(SHELF_SAVE_SIZE);
    save_writer_begin(&writer, from == NULL);
    for (uint32_t block = 0; block < SHELF_SAVE_SIZE; block += SAVE_MOST_DATA) {
        uint32_t first = block, end = block + SAVE_MOST_DATA;
        while (from && first < end && from->bytes[first] == to->bytes[first]) {
            first++;
        }
        while (from && first < end && from->bytes[end - 1] == to->bytes[end - 1]) {
            end--;
        }
        if (first < end) {
            save_writer_add(&writer, (struct save_record){SAVE_WRITE, 0, first, end - first},
                            to->bytes + first);
            if (save_writer_flush(&writer) != SAVE_STEP_DONE) {
                return false;
            }
        }
    }
    return save_writer_finish(&writer);
}

void picture_scribble(struct picture *picture, uint64_t *seed)
{
    static const uint32_t longest[] = {4, 40, 600, SHELF_SAVE_SIZE};
    for (uint32_t runs = 1 + random_below(seed, 3); runs > 0; runs--) {
        uint32_t size = 1 + random_below(seed, longest[random_below(seed, 4)]);
        uint8_t *bytes = picture->bytes + random_below(seed, SHELF_SAVE_SIZE - size + 1);
        uint32_t noise = random_next(seed);
        bool is_flat = random_below(seed, 5) == 0;
        for (uint32_t i = 0; i < size; i++) {
            noise = is_flat ? noise : noise * 1664525u + 1013904223u;
            bytes[i] = (uint8_t)(noise >> 24);
        }
    }
}

#include "tests/support/fake_flash.h"

#include <stdio.h>
#include <string.h>

#include "tests/support/unit.h"

enum {
    ERASED = 0xFF,
    BUSY_POLLS = 2,
};

/* What an interrupted step leaves. Those near either end are the ones that fool careless code. */
enum junk {
    NOT_BEGUN,
    BARELY_BEGUN,
    HALF_DONE,
    ANYTHING, /* an erase first programs every cell; a program treats this as HALF_DONE */
    NEARLY_DONE,
    ALL_DONE,
    JUNK_KINDS
};

static void require(bool condition, const char *broken_rule)
{
    if (!condition) {
        fprintf(stderr, "fake_flash: %s\n", broken_rule);
        abort();
    }
}

static struct fake_flash *checked(struct flash_device *device, uint32_t offset, uint32_t size)
{
    struct fake_flash *flash = (struct fake_flash *)device;
    require(offset <= device->size && size <= device->size - offset, "past the chip's end");
    require(flash->busy_polls == 0, "the chip is busy");
    return flash;
}

/* Each bit that is set has not changed yet. */
static uint8_t bits_left_behind(struct fake_flash *flash, enum junk kind, uint32_t size)
{
    uint32_t random = random_next(&flash->seed);
    uint8_t some = (uint8_t)random;
    bool rarely = (random >> 8) % size < 2;
    switch (kind) {
    case NOT_BEGUN:
        return 0xFF;
    case BARELY_BEGUN:
        return rarely ? some : 0xFF;
    case NEARLY_DONE:
        return rarely ? some : 0;
    case ALL_DONE:
        return 0;
    default:
        return some;
    }
}

/* `from` is NULL for an erase. */
static _Noreturn void cut_power(struct fake_flash *flash, uint8_t *cells, const uint8_t *from,
                                uint32_t size)
{
    enum junk kind = random_below(&flash->seed, JUNK_KINDS);
    for (uint32_t i = 0; i < size; i++) {
        uint8_t wanted = from ? cells[i] & from[i] : ERASED;
        uint8_t changing = !from && kind == ANYTHING ? 0xFF : wanted ^ cells[i];
        cells[i] = wanted ^ (changing & bits_left_behind(flash, kind, size));
    }
    longjmp(flash->power_cut, 1);
}

static void take_step(struct fake_flash *flash, uint32_t offset, const uint8_t *from, uint32_t size)
{
    uint8_t *cells = flash->bytes + offset;
    flash->steps++;
    if (flash->steps_left != FAKE_FLASH_NO_CUT && flash->steps_left-- == 0) {
        cut_power(flash, cells, from, size);
    }
    flash->busy_polls = BUSY_POLLS;
    if (!from) {
        memset(cells, ERASED, size);
        return;
    }
    for (uint32_t i = 0; i < size; i++) {
        cells[i] &= from[i] | (offset + i == flash->stuck_offset ? flash->stuck_bits : 0);
    }
}

static void read_bytes(struct flash_device *device, uint32_t offset, void *to, uint32_t size)
{
    struct fake_flash *flash = checked(device, offset, size);
    flash->bytes_read += size;
    memcpy(to, flash->bytes + offset, size);
}

static void begin_program(struct flash_device *device, uint32_t offset, const void *from,
                          uint32_t size)
{
    struct fake_flash *flash = checked(device, offset, size);
    require(size > 0 && offset % NOR_PAGE_SIZE + size <= NOR_PAGE_SIZE, "not within one page");
    flash->bytes_programmed += size;
    take_step(flash, offset, from, size);
}

static void begin_erase(struct flash_device *device, uint32_t offset, uint32_t size)
{
    struct fake_flash *flash = checked(device, offset, size);
    require((size == NOR_SECTOR_SIZE || size == NOR_BLOCK_SIZE) && offset % size == 0,
            "not one sector or block");
    for (uint32_t at = offset; at < offset + size; at += NOR_SECTOR_SIZE) {
        flash->erases[at / NOR_SECTOR_SIZE]++;
    }
    take_step(flash, offset, NULL, size);
}

static bool is_busy(struct flash_device *device)
{
    struct fake_flash *flash = (struct fake_flash *)device;
    return flash->busy_polls > 0 && --flash->busy_polls > 0;
}

void fake_flash_init(struct fake_flash *flash, uint32_t size, uint64_t seed)
{
    *flash = (struct fake_flash){
        .device = {.size = size,
                   .read = read_bytes,
                   .program = flash_program_by_pages,
                   .erase = flash_erase_by_blocks,
                   .begin_program = begin_program,
                   .begin_erase = begin_erase,
                   .is_busy = is_busy},
        .bytes = malloc(size),
        .erases = calloc(size / NOR_SECTOR_SIZE, sizeof *flash->erases),
        .seed = seed,
        .steps_left = FAKE_FLASH_NO_CUT,
    };
    require(flash->bytes && flash->erases, "out of memory");
    memset(flash->bytes, ERASED, size);
}

void fake_flash_free(struct fake_flash *flash)
{
    free(flash->bytes);
    free(flash->erases);
}

bool fake_flash_run(struct fake_flash *flash, uint32_t cut_step, void (*work)(void *context),
                    void *context)
{
    flash->steps_left = cut_step;
    if (setjmp(flash->power_cut) != 0) {
        flash->steps_left = FAKE_FLASH_NO_CUT;
        return false;
    }
    work(context);
    flash->steps_left = FAKE_FLASH_NO_CUT;
    return true;
}

uint32_t fake_flash_most_erases(const struct fake_flash *flash)
{
    uint32_t most = 0;
    for (uint32_t i = 0; i < flash->device.size / NOR_SECTOR_SIZE; i++) {
        most = flash->erases[i] > most ? flash->erases[i] : most;
    }
    return most;
}

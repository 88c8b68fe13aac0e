#include "saves/play/sram_memory.h"

#include <string.h>

enum {
    BLOCK = SRAM_MEMORY_BLOCK,
    BLOCK_WORDS = BLOCK / sizeof(uint32_t),
    CAPTURE_STEP = 2 << 10,
};

static struct sram_memory *sram_of(struct save_memory *memory)
{
    return (struct sram_memory *)memory;
}

static uint8_t *copy_at(const struct sram_memory *sram, uint32_t offset)
{
    return sram->halves[offset / SRAM_MEMORY_HALF] + offset % SRAM_MEMORY_HALF;
}

static bool load(struct save_memory *memory, const struct save_reader *reader)
{
    const struct rom_mapper *mapper = sram_of(memory)->mapper;
    save_reader_apply(reader, 0, (uint8_t *)mapper->sram, mapper->sram_size);
    return reader->record.offset + reader->record.size <= mapper->sram_size;
}

static void finish_loading(struct save_memory *memory)
{
    const struct sram_memory *sram = sram_of(memory);
    for (uint32_t at = 0; at < sram->mapper->sram_size; at += CAPTURE_STEP) {
        memcpy(copy_at(sram, at), (const void *)(sram->mapper->sram + at), CAPTURE_STEP);
    }
}

static bool was_written(struct save_memory *memory)
{
    struct sram_memory *sram = sram_of(memory);
    uint32_t before = sram->writes_seen;
    sram->writes_seen = sram->mapper->sram_writes;
    return sram->writes_seen != before;
}

static bool is_changed(const struct sram_memory *sram, uint32_t block)
{
    return sram->changed[block / 8] >> block % 8 & 1;
}

static void mark_changed(struct sram_memory *sram, uint32_t block)
{
    sram->memory.captured += is_changed(sram, block) ? 0 : BLOCK;
    sram->changed[block / 8] |= 1 << block % 8;
}

static void copy_block(struct sram_memory *sram, uint32_t offset)
{
    const volatile uint32_t *from = (const uint32_t *)(sram->mapper->sram + offset);
    uint32_t *to = (uint32_t *)copy_at(sram, offset);
    uint32_t difference = 0;
    for (uint32_t i = 0; i < BLOCK_WORDS; i++) {
        uint32_t word = from[i];
        difference |= word ^ to[i];
        to[i] = word;
    }
    if (difference != 0) {
        mark_changed(sram, offset / BLOCK);
    }
}

/* This is several times faster than a Z80 can write, so it catches up. Returns false if the log has
 * come round and lost a write. */
static bool copy_logged_writes(struct sram_memory *sram)
{
    const struct rom_mapper *mapper = sram->mapper;
    const volatile uint8_t *bytes = (const uint8_t *)mapper->sram;
    for (; sram->writes_copied != mapper->sram_writes; sram->writes_copied++) {
        uint32_t offset = mapper->sram_log[sram->writes_copied % ROM_SRAM_LOG];
        if (mapper->sram_writes - sram->writes_copied >= ROM_SRAM_LOG) {
            return false;
        }
        uint8_t value = bytes[offset];
        uint8_t *copy = copy_at(sram, offset);
        if (value != *copy) {
            *copy = value;
            mark_changed(sram, offset / BLOCK);
        }
    }
    return true;
}

static enum save_capture capture(struct save_memory *memory)
{
    struct sram_memory *sram = sram_of(memory);
    if (sram->compared == 0 || !copy_logged_writes(sram)) {
        sram->compared = 0;
        sram->writes_copied = sram->mapper->sram_writes;
    }
    for (uint32_t end = sram->compared + CAPTURE_STEP; sram->compared < end;
         sram->compared += BLOCK) {
        copy_block(sram, sram->compared);
    }
    if (!copy_logged_writes(sram) || sram->compared < sram->mapper->sram_size) {
        return SAVE_CAPTURE_GOES_ON;
    }
    sram->compared = sram->next_block = 0;
    return SAVE_CAPTURE_EXACT;
}

static bool take(struct save_memory *memory, struct save_record *record, const void **data)
{
    struct sram_memory *sram = sram_of(memory);
    if (memory->captured == 0) {
        return false;
    }
    uint32_t block = sram->next_block;
    while (!is_changed(sram, block)) {
        block++;
    }
    *record = (struct save_record){.kind = SAVE_WRITE, .offset = block * BLOCK};
    *data = copy_at(sram, record->offset);
    do {
        sram->changed[block / 8] &= ~(1 << block % 8);
        block++;
        record->size += BLOCK;
        memory->captured -= BLOCK;
    } while (memory->captured > 0 && record->size < SAVE_MOST_DATA &&
             block * BLOCK != SRAM_MEMORY_HALF && is_changed(sram, block));
    sram->next_block = block;
    return true;
}

static void change_all(struct save_memory *memory)
{
    struct sram_memory *sram = sram_of(memory);
    memory->captured = sram->mapper->sram_size;
    memset(sram->changed, 0xFF, memory->captured / BLOCK / 8);
}

struct save_memory *sram_memory_init(struct sram_memory *sram, const struct rom_mapper *mapper,
                                     uint8_t *second_half)
{
    uint8_t *bytes = (uint8_t *)mapper->sram;
    *sram = (struct sram_memory){
        .memory = {load, finish_loading, was_written, capture, take, change_all, .blank = bytes},
        .mapper = mapper,
        .halves = {bytes + mapper->sram_size},
    };
    sram->halves[1] = second_half;
    return &sram->memory;
}

#include "storage/fingerprint.h"

#include "image/bytes.h"
#include "storage/disk.h"

enum {
    /* Flags that PCs and MSX-DOS 2 flip in a boot sector in ordinary use. */
    AT_DIRTY_FLAGS = 0x25,
    DIRTY_FLAGS_SIZE = 2,

    AT_FIRST_PARTITION = 0x1BE,
    PARTITION_ACTIVE = 0x80,
    AT_PARTITION_TYPE = 4,
    AT_PARTITION_START = 8,
    AT_SIGNATURE = 0x1FE,
    SIGNATURE = 0xAA55,
};

/* FNV-1a: it needs no table, and a change to any one byte always shows. */
#define HASH_START 0x811C9DC5u
#define HASH_PRIME 0x01000193u

static uint32_t hash(uint32_t sum, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        sum = (sum ^ bytes[i]) * HASH_PRIME;
    }
    return sum;
}

static uint32_t never_zero(uint32_t value)
{
    return value ? value : 1;
}

static uint32_t hash_sector(const uint8_t *sector)
{
    const size_t rest = AT_DIRTY_FLAGS + DIRTY_FLAGS_SIZE;
    const uint32_t head = hash(HASH_START, sector, AT_DIRTY_FLAGS);
    return never_zero(hash(head, sector + rest, DISK_SECTOR_SIZE - rest));
}

static uint32_t first_partition(const uint8_t *sector, uint32_t sectors)
{
    const uint8_t *entry = sector + AT_FIRST_PARTITION;
    const uint32_t start = get_le32(entry + AT_PARTITION_START);
    const bool plausible = get_le16(sector + AT_SIGNATURE) == SIGNATURE &&
                           (entry[0] & ~PARTITION_ACTIVE) == 0 && entry[AT_PARTITION_TYPE] != 0 &&
                           start < sectors;
    return plausible ? start : 0;
}

uint32_t fingerprint_hash(uint32_t sum, const void *bytes, size_t size)
{
    return hash(sum ^ HASH_START, bytes, size);
}

void fingerprint_add_hardware(struct fingerprint *print, const void *fact, size_t size)
{
    print->hardware = fingerprint_hash(print->hardware, fact, size);
}

void fingerprint_add_sector(struct fingerprint *print, enum fingerprint_sector which,
                            const uint8_t *sector, uint32_t sectors)
{
    print->hashes[which] = hash_sector(sector);
    if (which == FINGERPRINT_DISK) {
        print->volume_lba = first_partition(sector, sectors);
    }
}

static struct fingerprint_record *current(struct fingerprint_memory *memory)
{
    return memory->other_is_current ? &memory->other : &memory->first;
}

static bool hash_matches(const struct fingerprint_record *record, const struct fingerprint *print,
                         enum fingerprint_sector which)
{
    const uint32_t now = print->hashes[which];
    return now == record->seen.hashes[which] || (now && now == record->written[which]);
}

static bool matches(const struct fingerprint_record *record, const struct fingerprint *print)
{
    /* A partition table that we rewrote may point to a volume that we have never seen. */
    return record->medium && record->seen.hardware == print->hardware &&
           hash_matches(record, print, FINGERPRINT_DISK) &&
           (record->seen.volume_lba != print->volume_lba ||
            hash_matches(record, print, FINGERPRINT_VOLUME));
}

uint32_t fingerprint_recognise(struct fingerprint_memory *memory, const struct fingerprint *print)
{
    memory->other_is_current = memory->first.medium && !matches(&memory->first, print);
    struct fingerprint_record *record = current(memory);
    uint32_t medium = record->medium;
    if (!matches(record, print)) {
        medium = (memory->other.medium ? memory->other.medium : memory->first.medium) + 1;
    }
    *record = (struct fingerprint_record){.medium = medium, .seen = *print};
    return medium;
}

uint32_t fingerprint_distance(const struct fingerprint_memory *memory, uint32_t lba)
{
    const uint32_t volume_lba =
        (memory->other_is_current ? &memory->other : &memory->first)->seen.volume_lba;
    if (lba == 0) {
        return 0;
    }
    return lba <= volume_lba ? volume_lba - lba : UINT32_MAX;
}

bool fingerprint_note_write(struct fingerprint_memory *memory, uint32_t lba, const uint8_t *sector)
{
    if (fingerprint_distance(memory, lba) != 0) {
        return false;
    }
    current(memory)->written[lba == 0 ? FINGERPRINT_DISK : FINGERPRINT_VOLUME] =
        hash_sector(sector);
    return true;
}

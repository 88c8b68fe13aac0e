#include "tests/unit/transport/shadow.h"

#include <string.h>

#include "image/bytes.h"
#include "tests/support/unit.h"

enum {
    AT_VERSION = 0,
    AT_PARTITION = 0x1BE,
    AT_SIGNATURE = 0x1FE,
};

static void compose(const struct shadow *shadow, uint8_t *sector, uint32_t lba, uint32_t version)
{
    uint64_t seed = (uint64_t)lba << 32 | version;
    uint32_t word = random_next(&seed);
    for (size_t at = 0; at < DISK_SECTOR_SIZE; at += sizeof word) {
        word = word * 1664525 + 1013904223;
        memcpy(sector + at, &word, sizeof word);
    }
    put_le32(sector + AT_VERSION, version);
    if (lba == 0 && shadow->has_partitions) {
        memcpy(sector + AT_PARTITION,
               (uint8_t[]){0x80, 0, 0, 0, 0x06, 0, 0, 0, SHADOW_VOLUME, 0, 0, 0}, 12);
        put_le16(sector + AT_SIGNATURE, 0xAA55);
    }
}

void shadow_invent(const struct shadow *shadow, uint8_t *sector, uint32_t lba, uint64_t *seed)
{
    compose(shadow, sector, lba, random_next(seed));
}

void shadow_init(struct shadow *shadow, bool has_partitions, uint64_t *seed)
{
    memset(shadow->is_doubtful, 0, sizeof shadow->is_doubtful);
    shadow->may_be_shifted = false;
    shadow->home = 0;
    shadow->has_partitions = has_partitions;
    for (unsigned medium = 0; medium < SHADOW_MEDIA; medium++) {
        for (uint32_t lba = 0; lba < SHADOW_SECTORS; lba++) {
            shadow_invent(shadow, shadow->real[medium][lba], lba, seed);
        }
    }
    if (has_partitions) {
        /* As from one factory: only the volumes differ. */
        memcpy(shadow->real[1][0], shadow->real[0][0], DISK_SECTOR_SIZE);
    }
    memcpy(shadow->expected, shadow->real, sizeof shadow->real);
}

const char *shadow_check_read(const struct shadow *shadow, unsigned media, uint32_t lba,
                              uint32_t count, const uint8_t *data)
{
    for (unsigned medium = 0; medium < SHADOW_MEDIA; medium++) {
        if (count == 0 || ((media >> medium & 1) && memcmp(data, shadow->real[medium][lba],
                                                           count * DISK_SECTOR_SIZE) == 0)) {
            return NULL;
        }
    }
    return "a read returned as good what is not on the stick";
}

const char *shadow_check_write(struct shadow *shadow, uint32_t lba, uint32_t count,
                               uint32_t confirmed, const uint8_t *data)
{
    for (uint32_t i = 0; i < count && lba + i < SHADOW_SECTORS; i++) {
        const uint8_t *sector = data + i * DISK_SECTOR_SIZE;
        shadow->is_doubtful[lba + i] = i >= confirmed;
        if (i < confirmed) {
            memcpy(shadow->expected[shadow->home][lba + i], sector, DISK_SECTOR_SIZE);
            if (memcmp(shadow->real[shadow->home][lba + i], sector, DISK_SECTOR_SIZE) != 0) {
                return "a write was reported complete, and is not on the stick";
            }
        }
    }
    return NULL;
}

static bool belongs(const struct shadow *shadow, const uint8_t *sector, uint32_t lba)
{
    sector_bytes whole;
    compose(shadow, whole, lba, get_le32(sector + AT_VERSION));
    return memcmp(whole, sector, sizeof whole) == 0;
}

const char *shadow_settle(struct shadow *shadow)
{
    const unsigned home = shadow->home;
    for (uint32_t lba = 0; lba < SHADOW_SECTORS; lba++) {
        uint8_t *expected = shadow->expected[home][lba];
        const uint8_t *real = shadow->real[home][lba];
        if (shadow->is_doubtful[lba] && memcmp(expected, real, DISK_SECTOR_SIZE) != 0) {
            if (!shadow->may_be_shifted && !belongs(shadow, real, lba)) {
                return "a write that failed left a sector torn, or with another sector's data";
            }
            memcpy(expected, real, DISK_SECTOR_SIZE);
        }
        shadow->is_doubtful[lba] = false;
    }
    shadow->may_be_shifted = false;
    if (memcmp(shadow->real[home], shadow->expected[home], sizeof shadow->real[home]) != 0) {
        return "a write landed on another sector";
    }
    return memcmp(shadow->real[!home], shadow->expected[!home], sizeof shadow->real[home]) != 0
               ? "a write landed on another stick"
               : NULL;
}

#include "cart/stick_notice.h"

#include <assert.h>
#include <stdatomic.h>
#include <string.h>

#include "image/bytes.h"
#include "storage/files/boot_sector.h"

enum {
    MBR_ENTRIES = 0x1BE,
    MBR_SIGNATURE = 0x1FE,
    MBR_ENTRY_SIZE = 16,
    ENTRY_TYPE = 4,
    ENTRY_START = 8,
    ENTRY_ACTIVE = 0x80,
    ENTRY_EMULATES = 0x01, /* Nextor's own: it boots a floppy image */
    TYPE_GPT = 0xEE,
    EXTENDED_TYPES = 1 << 0x05 | 1 << 0x0F,
    FAT16_TYPES = 1 << 0x01 | 1 << 0x04 | 1 << 0x06 | 1 << 0x0E,
};

/* z80/stick_notice.asm */
extern const uint8_t stick_notice_code[];
extern const size_t stick_notice_code_size;

struct bus_view stick_notice_init(struct stick_notice *notice)
{
    memset(notice->rom, 0xFF, sizeof notice->rom);
    notice->awaits_boot_sector = false;
    return (struct bus_view){(bus_location)notice->rom, STICK_NOTICE_SIZE - 1};
}

/* The lines fit the narrowest screen that a BIOS starts with, of 29 columns. */
static void publish(struct stick_notice *notice, const char *format, bool menu_reads_it)
{
    if (notice->rom[0] == stick_notice_code[0]) {
        return; /* the Z80 may be running it */
    }
    const char *const parts[] = {
        "\r\nNextor cannot read a stick\r\nwhose format is ",
        format,
        ".\r\nFormat it as FAT16 on a PC",
        menu_reads_it ? ",\r\nor flash loadrom --menu and\r\nuse a hard-disk image.\r\n" : ".\r\n",
    };
    size_t end = stick_notice_code_size;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        const size_t length = strlen(parts[i]);
        assert(end + length < sizeof notice->rom);
        memcpy(notice->rom + end, parts[i], length + 1);
        end += length;
    }
    /* The BIOS starts nothing until it sees the header's first letter. */
    memcpy(notice->rom + 1, stick_notice_code + 1, stick_notice_code_size - 1);
    atomic_thread_fence(memory_order_release);
    notice->rom[0] = stick_notice_code[0];
}

static void examine_boot_sector(struct stick_notice *notice, const uint8_t *sector)
{
    const enum file_system found = boot_sector_examine(sector, UINT32_MAX).file_system;
    if (found != FILE_SYSTEM_FAT12 && found != FILE_SYSTEM_FAT16) {
        publish(notice, file_system_name(found), file_system_is_supported(found));
    }
}

static bool is_one_of(uint32_t types, uint8_t type)
{
    return type < 16 && types >> type & 1;
}

static void examine_first_sector(struct stick_notice *notice, const uint8_t *sector)
{
    uint32_t partitions = 0;
    bool may_have_another = false;
    for (size_t at = MBR_ENTRIES; at < MBR_SIGNATURE && get_le16(sector + MBR_SIGNATURE) == 0xAA55;
         at += MBR_ENTRY_SIZE) {
        const uint8_t type = sector[at + ENTRY_TYPE];
        const bool emulates = type && (sector[at] & ~ENTRY_ACTIVE) == ENTRY_EMULATES;
        if (!emulates &&
            (!type || !get_le32(sector + at + ENTRY_START) || sector[at] & ~ENTRY_ACTIVE)) {
            continue;
        }
        if (type == TYPE_GPT) {
            publish(notice, "GPT", true);
            return;
        }
        may_have_another |= emulates || is_one_of(EXTENDED_TYPES, type) ||
                            (partitions && is_one_of(FAT16_TYPES, type));
        partitions++;
    }
    notice->awaits_boot_sector = partitions && !may_have_another;
    if (!partitions) {
        examine_boot_sector(notice, sector);
    }
}

void stick_notice_examine(struct stick_notice *notice, enum fingerprint_sector which,
                          const uint8_t *sector)
{
    if (which == FINGERPRINT_DISK) {
        examine_first_sector(notice, sector);
    } else if (notice->awaits_boot_sector) {
        examine_boot_sector(notice, sector);
    }
}

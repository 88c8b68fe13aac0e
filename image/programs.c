#include "image/programs.h"

#include <string.h>

#include "image/bytes.h"

enum header_field {
    HEADER_ID = 0,
    HEADER_SIZE = 4,
    HEADER_ADDRESS = 8,
    HEADER_CRC = 12,
};

/* The types with ROM_SAVES. The boot stage cannot ask their table, which brings in every mapper. */
static bool can_save(uint8_t type)
{
    return (type >= IMAGE_ASCII8_SRAM2 && type <= IMAGE_GAME_MASTER2) || type == IMAGE_ASCII16X ||
           type == IMAGE_MANBOW2 || type == IMAGE_HAMARAJA_NIGHT || type == IMAGE_YAMANOOTO ||
           type == IMAGE_KONAMI_ULTIMATE || type == IMAGE_RBSC_FLASH;
}

enum program_id program_for(const struct image_contents *contents)
{
    if (contents->type == IMAGE_COLLECTION) {
        return PROGRAM_MENU;
    }
    if (image_has_sunrise(contents)) {
        return PROGRAM_DISK;
    }
    if (contents->options & IMAGE_BRIDGE) {
        return PROGRAM_PLAY_BRIDGE;
    }
    return can_save(contents->type) ? PROGRAM_PLAY_SAVING : PROGRAM_PLAY;
}

/* Finds the first wanted program whose header is at `offset` or further on in the chain. */
static bool find_from(uint32_t offset, uint32_t end, image_reader *read, void *flash,
                      uint32_t wanted, struct program *program)
{
    while (offset < end && end - offset >= PROGRAM_HEADER_SIZE) {
        uint8_t header[PROGRAM_HEADER_SIZE];
        read(flash, offset, header, sizeof header);
        *program = (struct program){
            .id = get_le32(header + HEADER_ID),
            .size = get_le32(header + HEADER_SIZE),
            .address = get_le32(header + HEADER_ADDRESS),
            .crc = get_le32(header + HEADER_CRC),
            .offset = offset + PROGRAM_HEADER_SIZE,
        };
        if (program->id >= PROGRAM_COUNT || program->size > end - program->offset) {
            return false;
        }
        if (wanted >> program->id & 1) {
            return true;
        }
        offset = program->offset + program->size;
    }
    return false;
}

bool programs_find(const struct image_label *label, image_reader *read, void *flash,
                   uint32_t wanted, struct program *program)
{
    return label->programs_offset != 0 &&
           find_from(label->programs_offset, label->firmware_size, read, flash, wanted, program);
}

size_t programs_keep_needed(uint8_t *firmware, size_t size, const struct image_contents *contents)
{
    struct image_label label;
    size_t label_offset = image_find_label(firmware, size, &label);
    if (!label_offset || !label.programs_offset) {
        return size;
    }
    uint32_t needed = 1u << program_for(contents);
    if (contents->type == IMAGE_COLLECTION) {
        needed |= 1u << PROGRAM_PLAY | 1u << PROGRAM_PLAY_SAVING | 1u << PROGRAM_DISK;
    }
    struct image_memory memory = {firmware, size};
    struct program program;
    uint32_t kept_end = label.programs_offset;
    for (uint32_t next = kept_end;
         find_from(next, label.firmware_size, image_read_memory, &memory, needed, &program);
         next = program.offset + program.size) {
        uint32_t length = PROGRAM_HEADER_SIZE + program.size;
        memmove(firmware + kept_end, firmware + program.offset - PROGRAM_HEADER_SIZE, length);
        kept_end += length;
    }
    label.firmware_size = kept_end;
    image_put_label(firmware, label_offset, &label);
    return kept_end;
}

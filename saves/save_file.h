/*
 * Saves as emulators keep them: a file of raw bytes. Ours are in openMSX's form.
 *
 *   type             the file holds             blueMSX's file
 *   with SRAM        the SRAM                   8 KB (ASCII8), 2 KB (ASCII16), 32 KB (Koei)
 *   Manbow 2         the last 64 KB             the whole chip
 *   Hamaraja Night   128 KB from 40000h
 *   the other chips  the whole chip
 *
 * A packed save, which an image carries to start from, is the records that such a file turns into.
 */
#ifndef SAVES_SAVE_FILE_H
#define SAVES_SAVE_FILE_H

#include <stddef.h>

#include "saves/save_shape.h"

enum {
    SAVE_PACKED_MOST = 256 << 10,
};

enum save_file_status {
    SAVE_FILE_OK,
    SAVE_FILE_CANNOT_SAVE,
    SAVE_FILE_WRONG_SIZE,
    SAVE_FILE_DOES_NOT_FIT,
    SAVE_FILE_TOO_MANY_CHANGES,
    SAVE_FILE_UNREADABLE,
    SAVE_FILE_NOT_STORED,
};

/* Reads from a file or a ROM, within its size. Returns false on an error. */
struct save_input {
    bool (*read)(const struct save_input *input, uint32_t offset, void *to, uint32_t size);
    void *context;
    uint32_t size;
    /* Optional, for a file: false if the page at `offset` is known to be as in a new cartridge. */
    bool (*may_differ)(const struct save_input *input, uint32_t offset);
};

/* Takes the records that a file turns into. Returns false to stop. */
struct save_output {
    bool (*add)(struct save_output *output, struct save_record record, const void *data);
};

/* The flash that the store needs to replace the type's largest save. */
uint32_t save_room_needed(uint8_t type);

/* The save memory of a new cartridge, from `offset` in it. Only flash types read the ROM. */
bool save_read_pristine(const struct save_shape *shape, const struct save_input *rom,
                        uint32_t offset, uint8_t *to, uint32_t size);

/* Turns a file into records: what differs from a new cartridge. `page` is for its own use. */
enum save_file_status save_file_convert(uint8_t type, const struct save_input *rom,
                                        const struct save_input *file, struct save_output *output,
                                        uint8_t page[SAVE_PAGE_SIZE]);

struct save_game {
    uint8_t type; /* enum image_type */
    const uint8_t *rom;
    size_t rom_size;
};

/* The same in memory. SAVE_PACKED_MOST is enough room, and a packed save is never empty. */
enum save_file_status save_file_pack(const struct save_game *game, const uint8_t *file,
                                     size_t file_size, uint8_t *packed, size_t room,
                                     size_t *packed_size);

/* The cause, to follow a file's name. */
const char *save_file_status_text(enum save_file_status status);

#endif

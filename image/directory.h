/*
 * A collection: an image with many entries, which starts the menu.
 *
 *   +----------+--------+-----------+-----------+ +---------+ +---------+
 *   | firmware | record | directory | extension | | entry 0 | | entry 1 | ...
 *   +----------+--------+-----------+-----------+ +---------+ +---------+
 *
 * Each entry's bytes start on a flash sector. Each has checks of its own, so that a damaged one
 * leaves the others usable. docs/programming/image-format.md has every byte.
 */
#ifndef IMAGE_DIRECTORY_H
#define IMAGE_DIRECTORY_H

#include "image/flash_device.h"
#include "image/image.h"

enum {
    DIRECTORY_MOST_ENTRIES = 4096,
    DIRECTORY_NAME_SIZE = 255, /* bytes of UTF-8 */
    DIRECTORY_ALTERNATIVES = 4,
    DIRECTORY_TOP = 0xFFFF,
};

/* Stored: a number never changes its meaning. A reader skips the kinds that it does not know. */
enum directory_kind {
    DIRECTORY_ROM = 1,
    DIRECTORY_FOLDER = 2,   /* has no bytes */
    DIRECTORY_NEXTOR = 3,   /* a Sunrise type; the menu decides on the mapper RAM */
    DIRECTORY_DATABASE = 4, /* for recognising the ROMs on a stick; not listed */
};

struct directory_entry {
    uint8_t kind;    /* enum directory_kind */
    uint16_t parent; /* the index of its folder, which is lower than its own; or DIRECTORY_TOP */
    char name[DIRECTORY_NAME_SIZE + 1];
    uint8_t alternatives[DIRECTORY_ALTERNATIVES]; /* other likely types, best first; then zeroes */
    struct image_contents contents;               /* its `name` is not stored */
};

struct directory {
    image_reader *read;
    void *flash;
    uint32_t offset, size;
    uint32_t image_end;
    uint32_t count;
};

/* `collection` is what image_open found. Returns false if it holds no directory. */
bool directory_open(struct directory *directory, const struct image_contents *collection,
                    image_reader *read, void *flash);

/* Returns false if the entry is damaged. `entry` then still has a kind, a parent and a name that
 * are safe to use, though they may be wrong. The bytes that it describes are not checked here:
 * see image_sample_crc and image_is_intact. */
bool directory_read(const struct directory *directory, uint32_t index,
                    struct directory_entry *entry);

/* The kind, the parent and the name alone, unchecked: quick enough for listing and sorting. */
void directory_read_name(const struct directory *directory, uint32_t index,
                         struct directory_entry *entry);

/* Where in flash the name's bytes are, for a search that has no time to copy them. */
struct flash_region directory_find_name(const struct directory *directory, uint32_t index);

/* The rest is for packing. */

struct directory_item {
    struct directory_entry entry;
    const uint8_t *bytes; /* the ROM and then the save; NULL for a folder */
    bool is_duplicate;    /* set by directory_lay_out: it shares an earlier item's bytes */
};

/* Gives each item its rom_offset, and returns the image's size. Past IMAGE_FLASH_LIMIT, only the
 * size means anything. */
uint64_t directory_lay_out(size_t firmware_size, struct directory_item *items, size_t count);

/* Writes the image to `flash`, which holds as many bytes as directory_lay_out returned for these
 * items. The caller sets the name, the options and the volume in `collection`. */
void directory_pack(uint8_t *flash, size_t size, const uint8_t *firmware, size_t firmware_size,
                    struct directory_item *items, size_t count, struct image_contents *collection);

#endif

/*
 * The flash image. docs/programming/image-format.md has every byte.
 *
 *   +---------------------------+--------+-----+------+-----------+
 *   | firmware, holding a label | record | ROM | save | extension |
 *   +---------------------------+--------+-----+------+-----------+
 *
 * The label, near the start, names the extension at the very end, so a copy that stopped halfway
 * shows. Another firmware has no label and gets no extension. In a collection, the ROM's place
 * holds a directory, and its entries follow the extension: see directory.h.
 */
#ifndef IMAGE_IMAGE_H
#define IMAGE_IMAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    IMAGE_NAME_SIZE = 50,
    IMAGE_RECORD_SIZE = 59,
    IMAGE_LABEL_SIZE = 28,
    IMAGE_EXTENSION_SIZE = 64,
    IMAGE_SHA1_SIZE = 20,
    IMAGE_FORMAT_VERSION = 2,
    IMAGE_FULL_VOLUME = 100,
    IMAGE_DEFAULT_VOLUME = 70,
    IMAGE_FLASH_LIMIT = 16 << 20,
};

#define IMAGE_LABEL_MAGIC 'D', 'a', 'y', 'b', 'r', 'e', 'a', 'k'

/* Stored in the record: a number never changes its meaning. Ours start at 32. */
enum image_type {
    IMAGE_PLAIN16 = 1,
    IMAGE_PLAIN32 = 2,
    IMAGE_KONAMI_SCC = 3,
    IMAGE_LINEAR48 = 4,
    IMAGE_ASCII8 = 5,
    IMAGE_ASCII16 = 6,
    IMAGE_KONAMI = 7,
    IMAGE_NEO8 = 8,
    IMAGE_NEO16 = 9,
    IMAGE_SUNRISE = 10,
    IMAGE_SUNRISE_MAPPER = 11,
    IMAGE_ASCII16X = 12,
    IMAGE_PLAIN64 = 13,
    IMAGE_MANBOW2 = 14,
    IMAGE_GENERIC8 = 32,
    IMAGE_GENERIC16 = 33,
    IMAGE_ASCII8_SRAM2 = 34,
    IMAGE_ASCII8_SRAM8 = 35,
    IMAGE_ASCII8_SRAM32 = 36,
    IMAGE_KOEI_SRAM8 = 37,
    IMAGE_KOEI_SRAM32 = 38,
    IMAGE_WIZARDRY = 39,
    IMAGE_ASCII16_SRAM2 = 40,
    IMAGE_ASCII16_SRAM8 = 41,
    IMAGE_GAME_MASTER2 = 42,
    IMAGE_R_TYPE = 43,
    IMAGE_CROSS_BLAIM = 44,
    IMAGE_HARRY_FOX = 45,
    IMAGE_SUPER_SWANGI = 46,
    IMAGE_MSX_WRITE = 47,
    IMAGE_MAJUTSUSHI = 48,
    IMAGE_SYNTHESIZER = 49,
    IMAGE_PLAYBALL = 50,
    IMAGE_ZEMINA80 = 51,
    IMAGE_ZEMINA90 = 52,
    IMAGE_ZEMINA126 = 53,
    IMAGE_HAMARAJA_NIGHT = 54,
    IMAGE_YAMANOOTO = 55,
    IMAGE_KONAMI_ULTIMATE = 56,
    IMAGE_NAMCO = 57,
    IMAGE_MATRA_COMPILATION = 58,
    IMAGE_WONDER_KID = 59,
    IMAGE_HOLY_QURAN = 60,
    IMAGE_ZEMINA25 = 61,
    IMAGE_KOREAN128 = 62,
    IMAGE_AL_ALAMIAH30 = 63,
    IMAGE_RETROHARD31 = 64,
    IMAGE_ARC = 65,
    IMAGE_NETTOU_YAKYUU = 66,
    IMAGE_RBSC_FLASH = 67,

    IMAGE_COLLECTION = 128, /* the ROM's place holds a directory, and the image starts the menu */
};

enum image_option {
    IMAGE_BRIDGE = 1 << 0,       /* serve ports 9Eh and 9Fh */
    IMAGE_NO_READBACK = 1 << 1,  /* ports FCh-FFh are write-only */
    IMAGE_NOT_MIRRORED = 1 << 2, /* a plain ROM shows at its own addresses only */
    IMAGE_FLASH_WAITS = 1 << 3,  /* reads from flash get a wait state */
    IMAGE_NO_PSG = 1 << 4,       /* the sound card plays the SCC alone */
    IMAGE_HAS_VOLUME = 1 << 5,   /* `volume` replaces the default */
    IMAGE_DISK_MAP = 1 << 15,    /* never stored: the menu hands the disk program a disk_map */
};

enum image_engine {
    IMAGE_ENGINE_DEFAULT,
    IMAGE_ENGINE_CLASSIC
};

enum image_status {
    IMAGE_OK,
    IMAGE_NO_RECORD, /* missing or invalid */
    IMAGE_DAMAGED,   /* the record is good, but the rest is not what was packed */
    IMAGE_TOO_NEW,   /* whole, but in a format of a later release */
};

/* A ROM and how to serve it: what the record and the extension say, or a directory entry. */
struct image_contents {
    char name[IMAGE_NAME_SIZE + 1];
    uint8_t type; /* enum image_type */
    uint32_t rom_size;
    uint32_t options;              /* enum image_option bits */
    uint16_t plain_start;          /* Z80 address of a plain ROM's first byte */
    uint8_t volume;                /* in percent; read it with image_volume */
    bool has_extension;            /* false: no options, no checks, and the type's usual start */
    uint8_t sha1[IMAGE_SHA1_SIZE]; /* the ROM's identity, for saves and settings; or zeroes */
    uint32_t save_size;            /* of a saved game to start from, just after the ROM; or 0 */

    /* Packing fills these in. Offsets are from the start of flash. */
    uint32_t rom_offset;
    uint32_t rom_crc;
    uint32_t sample_crc; /* see image_sample_crc */
    uint32_t save_crc;
    uint32_t image_end; /* of the whole image that the ROM is in */
    uint16_t format_version;
};

/* The firmware defines one of these; the tool finds it by its magic and fills it in. */
struct image_label {
    char magic[8];
    uint32_t firmware_size;
    uint32_t engine;           /* enum image_engine */
    uint32_t extension_offset; /* 0: there is none */
    uint32_t extension_crc;
    uint32_t programs_offset; /* see programs.h; 0 in format 1 */
};

static inline uint32_t image_volume(const struct image_contents *contents)
{
    return contents->options & IMAGE_HAS_VOLUME ? contents->volume : IMAGE_DEFAULT_VOLUME;
}

static inline uint32_t image_save_offset(const struct image_contents *contents)
{
    return contents->rom_offset + contents->rom_size;
}

static inline bool image_has_sunrise(const struct image_contents *contents)
{
    return contents->type == IMAGE_SUNRISE || contents->type == IMAGE_SUNRISE_MAPPER;
}

/* Copies `size` bytes of flash, from `offset`, to `to`. Bytes that do not exist read FFh. */
typedef void image_reader(void *flash, uint32_t offset, void *to, size_t size);

/* A flash image in memory, for image_read_memory. */
struct image_memory {
    const uint8_t *bytes;
    size_t size;
};
void image_read_memory(void *memory, uint32_t offset, void *to, size_t size);

/* Returns the label's offset, or 0 if this is not Daybreak's firmware. */
size_t image_find_label(const uint8_t *firmware, size_t size, struct image_label *label);

/* Reads the record and the extension, and checks a sample of every flash sector of the ROM.
 * For a firmware without a label, pass one that is zero but for firmware_size. */
enum image_status image_open(const struct image_label *label, image_reader *read, void *flash,
                             struct image_contents *contents);

/* The CRC of the last bytes of each flash sector that ends inside the ROM. It is quick enough to
 * check at every start, and finds any sector that a copy skipped or left half written. */
uint32_t image_sample_crc(image_reader *read, void *flash, const struct image_contents *contents);

/* Writes the label's size and extension fields over the one that is at `offset` in the firmware. */
void image_put_label(uint8_t *firmware, size_t offset, const struct image_label *label);

/* `rom_size` includes the save, if there is one. */
size_t image_packed_size(size_t firmware_size, size_t rom_size, bool has_extension);

/* Lays the image out in `flash`, which holds image_packed_size bytes. `rom` holds the ROM and then
 * the save, and may be in its place already. With has_extension the firmware must have a label. */
void image_pack(uint8_t *flash, const uint8_t *firmware, size_t firmware_size, const uint8_t *rom,
                struct image_contents *contents);

/* Fills in the three CRCs, for a ROM and a save that are at rom_offset in `flash`. */
void image_compute_crcs(const uint8_t *flash, struct image_contents *contents);

/* Checks every byte of the ROM and the save, which takes too long for the firmware. */
bool image_is_intact(const struct image_memory *flash, const struct image_contents *contents);

#endif

#include "loadrom/foreign.h"

#include <string.h>

#include "image/bytes.h"
#include "image/uf2.h"
#include "loadrom/text.h"
#include "recognise/header.h"

#define DISK                                                                                       \
    "a disk image, not a cartridge ROM. Copy it to a USB stick, and start it from the menu "       \
    "(loadrom --menu, with Nextor)."
#define TAPE          "a tape image, not a cartridge ROM. Look for a ROM version of the program."
#define UF2           "already a UF2 file. Copy it to the RPI-RP2 drive, or look inside with --info."
#define WEB_PAGE      "a web page, not a ROM. The download went wrong: fetch the file itself."
#define ARCHIVE(kind) kind " archive. Unpack it, and name the ROM inside."
#define NOT_A_ROM(is) is ", not a cartridge ROM."
#define OTHER_PATCH(kind)                                                                          \
    kind " patch, and only IPS and BPS are known. Apply it with another program."

#define MAGIC(offset, text) offset, text, sizeof(text) - 1

static const struct {
    size_t offset;
    const char *bytes;
    size_t size;
    const char *kind;
} magics[] = {
    {MAGIC(0, "\x1F\xA6\xDE\xBA\xCC\x13\x7D\x74"), TAPE},
    {MAGIC(0, "ZXTape!"), TAPE},
    {MAGIC(8, "WAVEfmt"), "a sound recording, perhaps of a tape, not a cartridge ROM."},
    {MAGIC(0, "PCK\x08"), DISK},
    {MAGIC(0, "PK\7\x08"), ARCHIVE("part of a split zip")},
    {MAGIC(0, "7z\xBC\xAF\x27\x1C"), ARCHIVE("a 7-Zip")},
    {MAGIC(0, "Rar!\x1A\x07"), ARCHIVE("a RAR")},
    {MAGIC(0, "\3757zXZ"), ARCHIVE("an xz")},
    {MAGIC(4, "1AY&SY"), ARCHIVE("a bzip2")},
    {MAGIC(257, "ustar\0"), ARCHIVE("a tar")},
    {MAGIC(257, "ustar  "), ARCHIVE("a tar")},
    {MAGIC(0, "UPS1"), OTHER_PATCH("a UPS")},
    {MAGIC(0, "PPF30"), OTHER_PATCH("a PPF")},
    {MAGIC(0, "\xD6\xC3\xC4\0"), OTHER_PATCH("an xdelta")},
    {MAGIC(0, "%PDF-"), NOT_A_ROM("a PDF document")},
    {MAGIC(0, "\x89PNG"), NOT_A_ROM("a picture")},
    {MAGIC(0, "\177ELF"), NOT_A_ROM("a program for another computer")},
    {MAGIC(0, "NES\x1A"), "a ROM for the NES, not for the MSX."},
};

enum {
    SECTOR_SIZE = 512,
    BOOT_SECTOR_BYTES_PER_SECTOR = 11,
    BOOT_SECTOR_MEDIA = 21,
    FIRST_MEDIA_CODE = 0xF0,
    X86_JUMP = 0xE9,
    X86_SHORT_JUMP = 0xEB,
    TEXT_SAMPLE_SIZE = 1024,
};

static bool is_disk(struct blob file)
{
    return file.size >= SECTOR_SIZE &&
           (file.bytes[0] == X86_JUMP || file.bytes[0] == X86_SHORT_JUMP) &&
           get_le16(file.bytes + BOOT_SECTOR_BYTES_PER_SECTOR) == SECTOR_SIZE &&
           file.bytes[BOOT_SECTOR_MEDIA] >= FIRST_MEDIA_CODE;
}

/* The method is -lh0- to -lh7-, -lhd-, -lz4-, -lzs-, or PMarc's -pm0- to -pm2-. */
static bool is_lha(struct blob file)
{
    return file.size > 7 && file.bytes[6] == '-' &&
           text_list_has_exactly("-lh -lz -pm", (struct span){(const char *)file.bytes + 2, 3});
}

static bool is_web_page(struct blob file)
{
    /* Without its zeros, UTF-16 reads like ASCII. */
    char sample[TEXT_SAMPLE_SIZE];
    struct span text = {sample, 0};
    for (size_t i = 0; i < file.size && i < sizeof sample; i++) {
        if (file.bytes[i] != 0) {
            sample[text.length++] = (char)file.bytes[i];
        }
    }
    return text_contains_any_case(text, "<!doctype html") ||
           text_contains_any_case(text, "<html") || text_contains_any_case(text, "<head>");
}

const char *foreign_kind_by_name(const char *path)
{
    struct span extension = path_extension(path);
    if (text_list_has("dsk di1 di2 dmk xsa fd1 fd2", extension)) {
        return DISK;
    }
    return text_list_has("cas tsx", extension) ? TAPE : NULL;
}

const char *foreign_kind(struct blob file, const char *path)
{
    if (file.size == 0) {
        return "empty. Copy or download it again.";
    }
    for (size_t i = 0; i < sizeof magics / sizeof *magics; i++) {
        if (file.size >= magics[i].offset + magics[i].size &&
            memcmp(file.bytes + magics[i].offset, magics[i].bytes, magics[i].size) == 0) {
            return magics[i].kind;
        }
    }
    /* Its first two bytes, a length and a checksum, may happen to be "AB". */
    if (is_lha(file)) {
        return ARCHIVE("an LHA");
    }
    /* Only a header at the very start settles it: a disk may hold a ROM. */
    if (header_at(blob_bytes(file), 0)) {
        return NULL;
    }
    if (uf2_has_magic(file.bytes, file.size)) {
        return UF2;
    }
    if (is_disk(file)) {
        return DISK;
    }
    if (is_web_page(file)) {
        return WEB_PAGE;
    }
    return text_list_has(FOREIGN_ARCHIVE_EXTENSIONS, path_extension(path))
               ? ARCHIVE("an")
               : foreign_kind_by_name(path);
}

#include "recognise/look_up.h"

#include "recognise/header.h"
#include "recognise/overdump.h"
#include "recognise/types.h"

enum {
    MOST_SHORTER_FORMS = 28 /* a trailer, then two for each halving from 64 MB to 8 KB */
};

bool look_up_dump(struct bytes *rom, const uint8_t sha1[SHA1_SIZE], struct database database,
                  struct known_dump *known)
{
    if (!database.find || database_find(database, sha1, known)) {
        return database.find != NULL;
    }
    uint32_t sizes[MOST_SHORTER_FORMS];
    size_t count = 0;
    for (struct bytes part = *rom; count < MOST_SHORTER_FORMS;
         sizes[count++] = (uint32_t)part.size) {
        size_t longer = part.size;
        part = overdump_without_trailer(part);
        part = part.size < longer ? part : overdump_shorten(part);
        if (part.size == longer) {
            break;
        }
    }
    /* One pass gives the hash of every form. The longest that is known counts. */
    struct sha1 hash;
    sha1_init(&hash);
    size_t whole = rom->size;
    for (size_t hashed = 0; count-- > 0; hashed = sizes[count]) {
        uint8_t digest[SHA1_SIZE];
        sha1_add(&hash, rom->data + hashed, sizes[count] - hashed);
        sha1_digest(&hash, digest);
        rom->size = database_find(database, digest, known) ? sizes[count] : rom->size;
    }
    return rom->size < whole;
}

struct finding look_up_signature(struct bytes rom)
{
    struct finding finding = {0};
    for (size_t offset = 0; !finding.type && offset <= MSX_PAGE_SIZE; offset += MSX_PAGE_SIZE) {
        struct span signature = header_signature(rom, offset);
        finding = finding_of_type(rom, type_by_signature(signature), DETECTED_BY_SIGNATURE);
        const struct placement *placement = placement_by_signature(signature);
        if (placement) {
            size_t room = MSX_MEMORY_SIZE - placement->start;
            finding.rom = overdump_fit(rom, room);
            finding.placement = (struct placement){true, placement->start, MIRRORING_UNKNOWN};
            /* A collection may start with a plain ROM that is signed. */
            finding.type = finding.rom.size <= room ? rom_type_by_id(IMAGE_PLAIN16) : NULL;
        }
    }
    return finding;
}

bool is_signed_for_popolon(struct bytes rom)
{
    return text_list_has_exactly("ROM_PSCC", header_signature(rom, 0)) ||
           text_list_has_exactly("ROM_PSCC", header_signature(rom, MSX_PAGE_SIZE));
}

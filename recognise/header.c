#include "recognise/header.h"

#include <string.h>

#include "image/bytes.h"

enum pointer {
    INIT,
    STATEMENT,
    DEVICE,
    TEXT,
    POINTER_COUNT
};

enum {
    POINTERS_OFFSET = 2,
    RESERVED_OFFSET = 10,
    HEADER_SIZE = 16,
    SIGNATURE_SIZE = 8,
    START_PAGES = 3, /* page 3 is the MSX's RAM */
    Z80_RET = 0xC9,
    TEXT_SAMPLE_SIZE = 1024,
    CPM_END_OF_FILE = 0x1A,
    ESCAPE = 0x1B,
};

bool header_at(struct bytes rom, size_t offset)
{
    return rom.size >= offset + HEADER_SIZE && memcmp(rom.data + offset, "AB", 2) == 0;
}

bool header_exists(struct bytes rom)
{
    return header_at(rom, 0) || header_at(rom, MSX_PAGE_SIZE) ||
           (rom.size <= MSX_MEMORY_SIZE && header_at(rom, 2 * MSX_PAGE_SIZE));
}

struct span header_signature(struct bytes rom, size_t offset)
{
    if (!header_at(rom, offset) || rom.size < offset + HEADER_SIZE + SIGNATURE_SIZE) {
        return span_of("");
    }
    return (struct span){(const char *)rom.data + offset + HEADER_SIZE, SIGNATURE_SIZE};
}

static uint16_t pointer_in(const uint8_t *header, enum pointer pointer)
{
    return get_le16(header + POINTERS_OFFSET + 2 * pointer);
}

uint16_t header_init(struct bytes rom)
{
    return header_at(rom, 0) ? pointer_in(rom.data, INIT) : 0;
}

static bool is_text_byte(uint8_t byte)
{
    bool is_layout = byte >= '\t' && byte <= '\r';
    return is_layout || byte == CPM_END_OF_FILE || byte == ESCAPE || (byte >= ' ' && byte < 0xFF);
}

/* No program gets far without a control code, such as the 00h of a call to the BIOS. */
bool header_is_text(struct bytes rom)
{
    size_t start = header_at(rom, 0)               ? 0
                   : header_at(rom, MSX_PAGE_SIZE) ? MSX_PAGE_SIZE
                                                   : USUAL_PLAIN_SIZE;
    for (size_t at = start; at < rom.size && at < start + TEXT_SAMPLE_SIZE; at++) {
        if (!is_text_byte(rom.data[at])) {
            return false;
        }
    }
    return true;
}

/* Many games start their code or title straight after INIT. */
static bool only_init_counts(const uint8_t *header)
{
    static const uint8_t zeros[HEADER_SIZE - RESERVED_OFFSET];
    return pointer_in(header, INIT) != 0 &&
           memcmp(header + RESERVED_OFFSET, zeros, sizeof zeros) != 0;
}

/* Each pointer votes for the start that puts it in its own header's page. */
static uint16_t elect_start(struct bytes rom, bool doubt_pointers, uint16_t without_votes)
{
    unsigned votes[START_PAGES] = {0};
    for (unsigned page = 0; page < 2; page++) {
        if (!header_at(rom, page * MSX_PAGE_SIZE)) {
            continue;
        }
        const uint8_t *header = rom.data + page * MSX_PAGE_SIZE;
        unsigned count = doubt_pointers && only_init_counts(header) ? 1 : POINTER_COUNT;
        for (enum pointer pointer = INIT; pointer < count; pointer++) {
            uint16_t address = pointer_in(header, pointer);
            unsigned first_page = address / MSX_PAGE_SIZE - page;
            if (address != 0 && first_page < START_PAGES) {
                votes[first_page]++;
            }
        }
    }
    unsigned winner = votes[0] > votes[1] ? 0 : 1;
    winner = votes[2] > votes[winner] ? 2 : winner;
    return votes[winner] ? winner * MSX_PAGE_SIZE : without_votes;
}

uint16_t header_start_in_openmsx(struct bytes rom)
{
    return elect_start(rom, false, 0);
}

static bool is_basic(struct bytes rom)
{
    if (!header_at(rom, 0) || pointer_in(rom.data, TEXT) / MSX_PAGE_SIZE != 2) {
        return false;
    }
    size_t init = pointer_in(rom.data, INIT) % MSX_PAGE_SIZE;
    return !only_init_counts(rom.data) || (init < rom.size && rom.data[init] == Z80_RET);
}

uint16_t header_likely_start(struct bytes rom)
{
    if (is_basic(rom) && rom.size <= MSX_PAGE_SIZE) {
        return 2 * MSX_PAGE_SIZE;
    }
    bool header_first = header_at(rom, 0) || !header_exists(rom);
    uint16_t start = elect_start(rom, true, header_first ? MSX_PAGE_SIZE : 0);
    /* A longer ROM would reach into the RAM's page; more likely INIT is in its second half. */
    if (rom.size > MSX_PAGE_SIZE && start > MSX_PAGE_SIZE) {
        start = MSX_PAGE_SIZE;
    }
    if (rom.size > 2 * MSX_PAGE_SIZE && !header_first) {
        start = 0;
    }
    return start + rom.size > MSX_MEMORY_SIZE ? 0 : start;
}

bool header_forbids_mirrors(struct bytes rom)
{
    return is_basic(rom) ||
           (header_at(rom, 0) && !only_init_counts(rom.data) &&
            (pointer_in(rom.data, STATEMENT) != 0 || pointer_in(rom.data, DEVICE) != 0));
}

#include "recognise/recognise.h"

#include <string.h>

#include "recognise/guess.h"
#include "recognise/header.h"
#include "recognise/nextor_rom.h"
#include "recognise/overdump.h"
#include "recognise/types.h"

enum {
    /* What fits between the BIOS and the RAM. Up to here, bank writes are copy protection. */
    USUAL_PLAIN_SIZE = 2 * MSX_PAGE_SIZE,
    LINEAR_SIZE = 3 * MSX_PAGE_SIZE,
};

/* What one source of evidence says. */
struct finding {
    struct bytes rom;            /* the part of the dump that counts */
    const struct rom_type *type; /* NULL: it does not know */
    struct placement placement;
    struct evidence evidence;
};

static const struct {
    const char *signature;
    const char *hardware;
} lacking_hardware[] = {
    {"ROM_YAM8", "Yamanooto"},
    {"ROM_PSCC", "Popolon SCC"},
};

static void note(struct recognition *result, enum recognition_note note)
{
    result->notes |= 1u << note;
}

static bool is_plain(const struct rom_type *type)
{
    return type && type->traits & ROM_PLAIN;
}

static struct finding finding_of_type(struct bytes rom, const struct rom_type *type,
                                      enum detector source)
{
    /* The usual start of the smaller plain types is only a default. */
    bool starts_at_zero = type && type->usual_start == 0;
    return (struct finding){rom, type, {.has_start = starts_at_zero}, {.source = source}};
}

/* Shortens `rom` if it is the start of it that is known. */
static bool look_up(struct bytes *rom, struct database database, struct recognition *result)
{
    struct bytes part = *rom;
    uint8_t sha1[SHA1_SIZE];
    memcpy(sha1, result->sha1, SHA1_SIZE);
    while (!database_find(database, sha1, &result->known)) {
        size_t longer = part.size;
        part = overdump_without_trailer(part);
        part = part.size < longer ? part : overdump_shorten(part);
        if (part.size == longer) {
            return false;
        }
        sha1_of(part.data, part.size, sha1);
    }
    *rom = part;
    return true;
}

static struct finding finding_of_database(struct bytes rom, const struct known_dump *known)
{
    struct finding finding = {rom, known->type, known->placement, {.source = DETECTED_BY_DATABASE}};
    if (is_plain(known->type) && !known->placement.has_start) {
        finding.placement.start = header_start_in_openmsx(rom);
        /* openMSX may leave it to the mirrors to show a ROM where the BIOS looks. */
        finding.placement.has_start = finding.placement.start + rom.size <= MSX_MEMORY_SIZE;
    }
    return finding;
}

static struct finding find_signature(struct bytes rom, struct recognition *result)
{
    struct finding finding = {0};
    for (size_t offset = 0; !finding.type && offset <= MSX_PAGE_SIZE; offset += MSX_PAGE_SIZE) {
        struct span signature = header_signature(rom, offset);
        const struct placement *placement = placement_by_signature(signature);
        struct bytes part = overdump_fit(rom, MSX_MEMORY_SIZE - (placement ? placement->start : 0));
        finding = finding_of_type(rom, type_by_signature(signature), DETECTED_BY_SIGNATURE);
        /* A collection may start with a plain ROM that is signed. */
        if (placement && placement->start + part.size <= MSX_MEMORY_SIZE) {
            finding =
                (struct finding){part, rom_type_by_id(IMAGE_PLAIN16), *placement, finding.evidence};
        }
        for (size_t i = 0; i < sizeof lacking_hardware / sizeof *lacking_hardware; i++) {
            if (!finding.type && text_list_has_exactly(lacking_hardware[i].signature, signature)) {
                result->lacking = lacking_hardware[i].hardware;
            }
        }
    }
    return finding;
}

static bool looks_plain(struct bytes rom, const struct guess *guess)
{
    if (rom.size > MSX_MEMORY_SIZE) {
        return false;
    }
    /* Every mapper starts with its first bank at 4000h, so that is where its header is. */
    if (overdump_without_trailer(rom).size <= USUAL_PLAIN_SIZE || !header_at(rom, 0)) {
        return true;
    }
    return rom.size <= LINEAR_SIZE ? guess->registers < 2
                                   : !guess->type && header_at(rom, MSX_PAGE_SIZE);
}

/* A mapper that starts with its banks in order comes nearest to having none. */
static const struct rom_type *type_without_evidence(size_t size)
{
    const struct rom_type *type = NULL;
    const char *names = "generic8 ascii8 ascii16 ascii16x neo16";
    for (struct span name; (!type || type->max_size < size) && text_next_word(&names, &name);) {
        type = type_by_name(name);
    }
    return type;
}

static struct finding examine_code(struct bytes whole, struct recognition *result)
{
    struct guess guess = guess_mapper(whole);
    struct bytes rom = whole;
    if (!looks_plain(rom, &guess) &&
        (guess.registers < 2 || overdump_repeats(rom, USUAL_PLAIN_SIZE))) {
        rom = overdump_fit(rom, header_at(rom, 0) ? USUAL_PLAIN_SIZE : MSX_MEMORY_SIZE);
    }
    result->certainty = CERTAINTY_CLEAR;
    if (looks_plain(rom, &guess)) {
        return finding_of_type(rom, rom_type_by_id(IMAGE_PLAIN16), DETECTED_BY_HEADER);
    }
    if (!guess.type) {
        result->certainty = CERTAINTY_DOUBTFUL;
        note(result, NOTE_BLIND_GUESS);
        return finding_of_type(whole, type_without_evidence(whole.size), DETECTED_BY_SIZE);
    }
    if (guess.runner_up) {
        result->certainty = CERTAINTY_DOUBTFUL;
        note(result, NOTE_DOUBTFUL);
        result->candidates[result->candidate_count++] = (struct candidate){
            guess.runner_up, (uint32_t)whole.size, .evidence = guess.runner_up_evidence};
    }
    return (struct finding){whole, guess.type, .evidence = guess.evidence};
}

/* `listed` is what the database says, which can still place a plain ROM or show a mistake. */
static struct finding obey(const struct recognition_query *query, struct finding listed,
                           struct recognition *result)
{
    const struct rom_type *type = query->type ? query->type : result->tagged;
    struct finding finding =
        finding_of_type(query->rom, type, query->type ? DETECTED_BY_OPTION : DETECTED_BY_TAG);
    if (is_plain(type) && is_plain(listed.type)) {
        finding.rom = listed.rom;
        finding.placement = finding.placement.has_start ? finding.placement : listed.placement;
    } else if (listed.type && listed.type != type) {
        note(result, NOTE_DATABASE_DISAGREES);
    } else if (!listed.type && !header_exists(finding.rom)) {
        note(result, NOTE_NO_HEADER);
    }
    return finding;
}

/* A tag on the archive comes first: it is the easier one to add. */
static const struct rom_type *tagged_type(const struct recognition_query *query)
{
    const struct rom_type *type = query->file_name ? type_by_file_name(query->file_name) : NULL;
    return type || !query->member_name ? type : type_by_file_name(query->member_name);
}

static enum recognition_status find_type(const struct recognition_query *query,
                                         struct finding *finding, struct recognition *result)
{
    struct bytes rom = query->rom;
    result->is_known = look_up(&rom, query->database, result);
    if (result->is_known) {
        *finding = finding_of_database(rom, &result->known);
    }
    result->tagged = tagged_type(query);
    if (query->type || result->tagged) {
        *finding = obey(query, *finding, result);
        return RECOGNISED;
    }
    if (result->is_known) {
        result->lacking = finding->type ? NULL : result->known.type_name;
        return result->known.kind == DUMP_OTHER_SYSTEM ? REFUSED_OTHER_SYSTEM
               : finding->type                         ? RECOGNISED
                                                       : REFUSED_LACKING_HARDWARE;
    }
    if (!header_exists(rom)) {
        return REFUSED_NO_HEADER;
    }
    if (nextor_rom_is(rom) && nextor_rom_pages_like_sunrise(rom)) {
        return REFUSED_SUNRISE_NEXTOR;
    }
    *finding = find_signature(rom, result);
    if (result->lacking) {
        return REFUSED_LACKING_HARDWARE;
    }
    if (!finding->type) {
        *finding = examine_code(rom, result);
    }
    return RECOGNISED;
}

/* What follows a 16 KB ROM for 8000h must not push it down to 4000h. */
static uint16_t guess_start(struct bytes *rom)
{
    struct bytes page = overdump_fit(*rom, MSX_PAGE_SIZE);
    if (header_likely_start(page) == 2 * MSX_PAGE_SIZE) {
        *rom = page;
    }
    return header_likely_start(*rom);
}

static void place_plain(const struct recognition_query *query, struct finding *finding,
                        struct candidate *candidate)
{
    struct placement chosen = query->placement;
    uint16_t start = chosen.has_start               ? chosen.start
                     : finding->placement.has_start ? finding->placement.start
                                                    : guess_start(&finding->rom);
    size_t size = finding->rom.size;
    bool linear =
        start == 0 && size <= LINEAR_SIZE && (size > USUAL_PLAIN_SIZE || query->bare_record);
    if (linear && !query->type &&
        (finding->type->id == IMAGE_PLAIN16 || finding->type->id == IMAGE_PLAIN32)) {
        finding->type = rom_type_by_id(IMAGE_LINEAR48);
    }
    enum mirroring mirroring = chosen.mirroring ? chosen.mirroring : finding->placement.mirroring;
    candidate->mirrored =
        mirroring ? mirroring == MIRRORING_ON : !header_forbids_mirrors(finding->rom);
    candidate->plain_start = start;
}

static enum recognition_status fit(const struct recognition_query *query, struct finding finding,
                                   struct candidate *candidate)
{
    size_t room = type_for_size(finding.type, SIZE_MAX)->max_size;
    finding.rom = overdump_fit(finding.rom, room);
    if (is_plain(finding.type)) {
        place_plain(query, &finding, candidate);
    }
    candidate->type = type_for_size(finding.type, finding.rom.size);
    candidate->size = (uint32_t)finding.rom.size;
    candidate->evidence = finding.evidence;
    if (candidate->size > room) {
        return REFUSED_TOO_LARGE;
    }
    if (is_plain(finding.type)) {
        bool fits = candidate->plain_start + candidate->size <= MSX_MEMORY_SIZE;
        return fits ? RECOGNISED : REFUSED_PAST_MEMORY_END;
    }
    bool placed = query->placement.has_start || query->placement.mirroring;
    return placed ? REFUSED_PLACED_MAPPER : RECOGNISED;
}

bool recognise_rom(const struct recognition_query *query, struct recognition_workspace *workspace,
                   struct recognition *result)
{
    (void)workspace;
    *result = (struct recognition){.candidate_count = 1};
    if (query->sha1) {
        memcpy(result->sha1, query->sha1, SHA1_SIZE);
    } else {
        sha1_of(query->rom.data, query->rom.size, result->sha1);
    }
    struct finding finding = {0};
    result->status = find_type(query, &finding, result);
    if (result->status != RECOGNISED) {
        result->candidate_count = 0;
        return false;
    }
    result->status = fit(query, finding, &result->candidates[0]);
    if (result->candidates[0].size < query->rom.size) {
        note(result, NOTE_OVERDUMP);
    }
    return result->status == RECOGNISED;
}

void candidate_to_contents(const struct candidate *candidate, struct image_contents *contents)
{
    contents->type = candidate->type->id;
    contents->rom_size = candidate->size;
    contents->plain_start = candidate->plain_start;
    contents->options &= ~(uint32_t)IMAGE_NOT_MIRRORED;
    if (is_plain(candidate->type) && !candidate->mirrored) {
        contents->options |= IMAGE_NOT_MIRRORED;
    }
}

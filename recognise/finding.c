#include "recognise/finding.h"

#include "recognise/header.h"
#include "recognise/overdump.h"
#include "recognise/survey.h"
#include "recognise/types.h"

enum {
    LINEAR_SIZE = 3 * MSX_PAGE_SIZE
};

struct finding finding_of_type(struct bytes rom, const struct rom_type *type, enum detector source)
{
    /* The usual start of the smaller plain types is only a default. */
    bool starts_at_zero = type && type->usual_start == 0;
    return (struct finding){rom, type, {.has_start = starts_at_zero}, {.source = source}};
}

struct finding finding_of_database(struct bytes rom, const struct known_dump *known)
{
    struct finding finding = {rom, known->type, known->placement, {.source = DETECTED_BY_DATABASE}};
    if (type_is_plain(known->type) && !known->placement.has_start) {
        finding.placement.start = header_start_in_openmsx(rom);
        /* openMSX may leave it to the mirrors to show a ROM where the BIOS looks. */
        finding.placement.has_start = finding.placement.start + rom.size <= MSX_MEMORY_SIZE;
    }
    return finding;
}

bool finding_holds_rom(const struct finding *finding)
{
    size_t room = type_for_size(finding->type, SIZE_MAX)->max_size;
    return overdump_fit(finding->rom, room).size <= room;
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

/* After an INIT that returns, the BIOS would find the header again in the other page. */
static bool would_start_twice(struct bytes rom, uint16_t start,
                              struct recognition_workspace *workspace)
{
    if (rom.size > MSX_PAGE_SIZE || (start != MSX_PAGE_SIZE && start != 2 * MSX_PAGE_SIZE)) {
        return false;
    }
    bool in_page_1 = start == MSX_PAGE_SIZE;
    struct survey survey;
    survey_follow(&survey, rom, in_page_1 ? "..01...." : "....01..", workspace);
    bool runs_in_mirror = survey.run & (in_page_1 ? PAGE_2_REGIONS : PAGE_1_REGIONS);
    return survey.init_returns && !runs_in_mirror;
}

static void place_plain(const struct recognition_query *query, struct finding *finding,
                        struct recognition_workspace *workspace, struct candidate *candidate)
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
    candidate->mirrored = mirroring ? mirroring == MIRRORING_ON
                                    : !header_forbids_mirrors(finding->rom) &&
                                          !would_start_twice(finding->rom, start, workspace);
    candidate->plain_start = start;
}

enum recognition_status finding_to_candidate(struct finding finding,
                                             const struct recognition_query *query,
                                             struct recognition_workspace *workspace,
                                             struct candidate *candidate)
{
    size_t room = type_for_size(finding.type, SIZE_MAX)->max_size;
    finding.rom = overdump_fit(finding.rom, room);
    if (type_is_plain(finding.type)) {
        place_plain(query, &finding, workspace, candidate);
    }
    candidate->type = type_for_size(finding.type, finding.rom.size);
    candidate->size = (uint32_t)finding.rom.size;
    candidate->evidence = finding.evidence;
    if (candidate->size > room) {
        return REFUSED_TOO_LARGE;
    }
    if (type_is_plain(finding.type)) {
        bool fits = candidate->plain_start + candidate->size <= MSX_MEMORY_SIZE;
        return fits ? RECOGNISED : REFUSED_PAST_MEMORY_END;
    }
    bool placed = query->placement.has_start || query->placement.mirroring;
    return placed ? REFUSED_PLACED_MAPPER : RECOGNISED;
}

#include "loadrom/recognise.h"

#include <string.h>

#include "loadrom/database.h"
#include "loadrom/guess.h"
#include "loadrom/header.h"
#include "loadrom/nextor_rom.h"
#include "loadrom/overdump.h"
#include "loadrom/types.h"

#define TRY_ANYWAY "To try it anyway, choose a mapper with --type."

enum {
    /* What fits between the BIOS and the RAM. Up to here, bank writes are copy protection. */
    USUAL_PLAIN_SIZE = 2 * MSX_PAGE_SIZE,
    LINEAR_SIZE = 3 * MSX_PAGE_SIZE,
};

/* What one source of evidence says. */
struct finding {
    struct blob rom;             /* the part of the dump that counts */
    const struct rom_type *type; /* NULL: it does not know */
    struct placement placement;
};

struct inquiry {
    const struct dump *dump;
    const struct options *options;
    struct report *report;
    struct failure *failure;
};

static const struct {
    const char *signature;
    const char *hardware;
} lacking_hardware[] = {
    {"ROM_YAM8", "Yamanooto"},
    {"ROM_PSCC", "Popolon SCC"},
};

static struct finding finding_of_type(struct blob rom, const struct rom_type *type)
{
    /* The usual start of the smaller plain types is only a default. */
    bool starts_at_zero = type && type->usual_start == 0;
    return (struct finding){rom, type, {starts_at_zero ? 0 : START_UNKNOWN, MIRRORING_UNKNOWN}};
}

static struct finding finding_of_place(struct blob rom, struct placement placement)
{
    return (struct finding){rom, rom_type_by_id(IMAGE_PLAIN16), placement};
}

static bool is_plain(const struct rom_type *type)
{
    return type && type->traits & ROM_PLAIN;
}

static bool is_known(struct blob rom, struct blob database, struct known_dump *known)
{
    uint8_t sha1[SHA1_SIZE];
    platform_sha1(rom.bytes, rom.size, sha1);
    return database_find(database, sha1, known);
}

/* Shortens `rom` if it is the start of it that is known. */
static bool look_up(struct blob *rom, struct blob database, struct known_dump *known)
{
    struct blob part = *rom;
    while (!is_known(part, database, known)) {
        size_t longer = part.size;
        part = overdump_without_trailer(part);
        part = part.size < longer ? part : overdump_shorten(part);
        if (part.size == longer) {
            return false;
        }
    }
    *rom = part;
    return true;
}

static bool is_for_msx(const struct known_dump *known)
{
    return text_contains_any_case(span_of(known->system), "msx");
}

static struct finding finding_of_database(struct blob rom, const struct known_dump *known)
{
    const struct placement *placement = placement_by_database_name(known->type);
    if (!placement) {
        const struct rom_type *type = type_by_database_name(known->type);
        return (struct finding){rom, type, {type ? type->usual_start : 0, MIRRORING_UNKNOWN}};
    }
    struct finding finding = finding_of_place(rom, *placement);
    if (placement->start == START_UNKNOWN) {
        uint16_t start = header_start_in_openmsx(rom);
        /* openMSX may leave it to the mirrors to show a ROM where the BIOS looks. */
        bool usable = start + rom.size <= MSX_MEMORY_SIZE;
        finding.placement.start = usable ? start : START_UNKNOWN;
    }
    return finding;
}

static bool accept_known(const struct inquiry *inquiry, const struct known_dump *known,
                         const struct finding *finding)
{
    const char *file = dump_title(inquiry->dump);
    if (!is_for_msx(known)) {
        return refuse(inquiry->failure, "%s is \"%s\", a ROM for the %s and not for the MSX.", file,
                      known->title, known->system);
    }
    return finding->type ||
           refuse(inquiry->failure,
                  "%s is \"%s\", which needs the %s hardware that Daybreak lacks. " TRY_ANYWAY,
                  file, known->title, known->type);
}

static bool find_signature(const struct inquiry *inquiry, struct finding *finding)
{
    struct blob rom = inquiry->dump->rom;
    for (size_t offset = 0; !finding->type && offset <= MSX_PAGE_SIZE; offset += MSX_PAGE_SIZE) {
        struct span signature = header_signature(rom, offset);
        const struct placement *placement = placement_by_signature(signature);
        struct blob part = overdump_fit(rom, MSX_MEMORY_SIZE - (placement ? placement->start : 0));
        /* A collection may start with a plain ROM that is signed. */
        *finding = placement && placement->start + part.size <= MSX_MEMORY_SIZE
                       ? finding_of_place(part, *placement)
                       : finding_of_type(rom, type_by_signature(signature));
        for (size_t i = 0; i < sizeof lacking_hardware / sizeof *lacking_hardware; i++) {
            if (!finding->type && text_list_has_exactly(lacking_hardware[i].signature, signature)) {
                return refuse(inquiry->failure,
                              "%s needs the %s hardware that Daybreak lacks. " TRY_ANYWAY,
                              dump_title(inquiry->dump), lacking_hardware[i].hardware);
            }
        }
    }
    return true;
}

static bool looks_plain(struct blob rom, struct guess guess)
{
    if (rom.size > MSX_MEMORY_SIZE) {
        return false;
    }
    /* Every mapper starts with its first bank at 4000h, so that is where its header is. */
    if (overdump_without_trailer(rom).size <= USUAL_PLAIN_SIZE || !header_at(rom, 0)) {
        return true;
    }
    return rom.size <= LINEAR_SIZE ? guess.registers < 2
                                   : !guess.type && header_at(rom, MSX_PAGE_SIZE);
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

static struct finding examine_code(struct blob whole, struct report *report)
{
    struct guess guess = guess_mapper(whole);
    struct blob rom = whole;
    if (!looks_plain(rom, guess) &&
        (guess.registers < 2 || overdump_repeats(rom, USUAL_PLAIN_SIZE))) {
        rom = overdump_fit(rom, header_at(rom, 0) ? USUAL_PLAIN_SIZE : MSX_MEMORY_SIZE);
    }
    if (looks_plain(rom, guess)) {
        report->detected_by = DETECTED_BY_HEADER;
        return finding_of_type(rom, rom_type_by_id(IMAGE_PLAIN16));
    }
    if (guess.type) {
        report->detected_by = DETECTED_BY_BANK_WRITES;
        report->runner_up = guess.runner_up;
        if (guess.yamanooto) {
            report_note(report, "The ROM seems to be made for the Yamanooto cartridge, whose own "
                                "registers Daybreak lacks. It may not run.");
        }
        return finding_of_type(whole, guess.type);
    }
    report->detected_by = DETECTED_BY_SIZE;
    report_note(report, "No bank writes were found, so the type is a blind guess. If the ROM does "
                        "not run, choose another with --type.");
    return finding_of_type(whole, type_without_evidence(whole.size));
}

/* A tag on the archive comes first: it is the easier one to add. */
static const struct rom_type *type_asked_for(const struct inquiry *inquiry)
{
    const struct rom_type *type = inquiry->options->type;
    inquiry->report->detected_by = type ? DETECTED_BY_OPTION : DETECTED_BY_TAG;
    type = type ? type : type_by_file_name(inquiry->dump->path);
    return type ? type : type_by_file_name(inquiry->dump->member);
}

/* `listed` is what the database says, which can still place a plain ROM or show a mistake. */
static struct finding obey(const struct inquiry *inquiry, const struct rom_type *type,
                           struct finding listed)
{
    struct finding finding = finding_of_type(inquiry->dump->rom, type);
    if (is_plain(type) && is_plain(listed.type)) {
        finding.rom = listed.rom;
        finding.placement = finding.placement.start == 0 ? finding.placement : listed.placement;
    } else if (listed.type && listed.type != type) {
        report_note(inquiry->report, "The database gives this dump the type %s.",
                    listed.type->name);
    } else if (!listed.type && !header_exists(finding.rom)) {
        report_note(inquiry->report, "The ROM has no \"AB\" header, so the MSX may not start it.");
    }
    return finding;
}

static bool find_type(const struct inquiry *inquiry, struct blob database, struct finding *finding)
{
    struct report *report = inquiry->report;
    struct blob rom = inquiry->dump->rom;
    struct known_dump known;
    bool listed = look_up(&rom, database, &known);
    if (listed) {
        report->title = known.title;
        *finding = finding_of_database(rom, &known);
    }
    const struct rom_type *asked_for = type_asked_for(inquiry);
    if (asked_for) {
        *finding = obey(inquiry, asked_for, *finding);
        return true;
    }
    if (listed) {
        report->detected_by = DETECTED_BY_DATABASE;
        return accept_known(inquiry, &known, finding);
    }
    if (!header_exists(rom)) {
        return refuse(inquiry->failure,
                      "%s is not an MSX cartridge ROM: it has no \"AB\" header. " TRY_ANYWAY,
                      dump_title(inquiry->dump));
    }
    if (nextor_rom_is(rom) && nextor_rom_pages_like_sunrise(rom)) {
        return refuse(inquiry->failure,
                      "%s is Nextor for the Sunrise IDE. Pack it with -s --nextor FILE.",
                      dump_title(inquiry->dump));
    }
    report->detected_by = DETECTED_BY_SIGNATURE;
    if (!find_signature(inquiry, finding)) {
        return false;
    }
    if (!finding->type) {
        *finding = examine_code(rom, report);
    }
    return true;
}

/* What follows a 16 KB ROM for 8000h must not push it down to 4000h. */
static uint16_t guess_start(struct blob *rom)
{
    struct blob page = overdump_fit(*rom, MSX_PAGE_SIZE);
    if (header_likely_start(page) == 2 * MSX_PAGE_SIZE) {
        *rom = page;
    }
    return header_likely_start(*rom);
}

static bool place_plain(const struct inquiry *inquiry, struct finding *finding)
{
    const struct options *options = inquiry->options;
    struct report *report = inquiry->report;
    struct placement chosen = options->placement;
    int32_t start = chosen.start != START_UNKNOWN               ? chosen.start
                    : finding->placement.start != START_UNKNOWN ? finding->placement.start
                                                                : guess_start(&finding->rom);
    size_t size = finding->rom.size;
    if (start + size > MSX_MEMORY_SIZE) {
        return refuse(inquiry->failure,
                      "%s has %zu bytes, which do not fit between %04Xh and the end of memory. "
                      "Choose a lower --start.",
                      dump_title(inquiry->dump), size, (unsigned)start);
    }
    /* A bare record has only its type to say that a ROM starts at 0000h. */
    bool linear =
        start == 0 && size <= LINEAR_SIZE && (size > USUAL_PLAIN_SIZE || options->firmware);
    if (linear && !options->type &&
        (finding->type->id == IMAGE_PLAIN16 || finding->type->id == IMAGE_PLAIN32)) {
        finding->type = rom_type_by_id(IMAGE_LINEAR48);
    }
    enum mirroring mirroring = chosen.mirroring ? chosen.mirroring : finding->placement.mirroring;
    if (mirroring ? mirroring == MIRRORING_OFF : header_forbids_mirrors(finding->rom)) {
        report->contents.options |= IMAGE_NOT_MIRRORED;
    }
    report->contents.plain_start = (uint16_t)start;
    return true;
}

static bool fit(const struct inquiry *inquiry, struct finding *finding)
{
    const char *file = dump_title(inquiry->dump);
    size_t room = type_for_size(finding->type, SIZE_MAX)->max_size;
    finding->rom = overdump_fit(finding->rom, room);
    if (finding->rom.size > room) {
        return refuse(inquiry->failure,
                      "%s is too large for the type %s: it has %zu bytes, and the type holds %zu "
                      "KB. Choose another with --type.",
                      file, finding->type->name, finding->rom.size, room / KB);
    }
    if (is_plain(finding->type)) {
        return place_plain(inquiry, finding);
    }
    return !options_place_rom(inquiry->options) ||
           refuse(inquiry->failure,
                  "--start, --mirror and --no-mirror need a plain ROM, but the type of %s is %s. "
                  "Add --type plain if that is wrong.",
                  file, finding->type->name);
}

bool recognise(const struct dump *dump, struct blob database, const struct options *options,
               struct report *report, struct failure *failure)
{
    struct inquiry inquiry = {dump, options, report, failure};
    struct finding finding = {0};
    if (!find_type(&inquiry, database, &finding) || !fit(&inquiry, &finding)) {
        return false;
    }
    if (finding.rom.size < dump->rom.size) {
        report_note(report, "This is an overdump: only its first %zu KB are packed.",
                    finding.rom.size / KB);
    }
    text_copy_printable(report->contents.name, sizeof report->contents.name,
                        name_without_tags(dump->member_is_legible ? dump->member : dump->path));
    report->member = *dump->member ? dump->member : NULL;
    report->contents.type = type_for_size(finding.type, finding.rom.size)->id;
    report->contents.rom_size = (uint32_t)finding.rom.size;
    report->size = dump->rom.size;
    report_note_traits(report);
    return true;
}

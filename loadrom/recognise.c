#include "loadrom/recognise.h"

#include <string.h>

#include "loadrom/guess.h"
#include "loadrom/header.h"
#include "loadrom/overdump.h"
#include "loadrom/types.h"

enum {
    /* What fits between the BIOS and the RAM. Up to here, bank writes are copy protection. */
    USUAL_PLAIN_SIZE = 2 * MSX_PAGE_SIZE,
    LINEAR_SIZE = 3 * MSX_PAGE_SIZE,
};

struct finding {
    struct blob rom; /* the part of the dump that counts */
    const struct rom_type *type;
    int32_t start;
    enum mirroring mirroring;
};

static const struct {
    const char *signature;
    const char *hardware;
} lacking_hardware[] = {
    {"ROM_YAM8", "Yamanooto"},
    {"ROM_PSCC", "Popolon SCC"},
};

static bool find_signature(struct finding *finding, const char *path, struct failure *failure)
{
    for (size_t offset = 0; !finding->type && offset <= MSX_PAGE_SIZE; offset += MSX_PAGE_SIZE) {
        struct span signature = header_signature(finding->rom, offset);
        finding->type = type_by_signature(signature);
        for (size_t i = 0; i < sizeof lacking_hardware / sizeof *lacking_hardware; i++) {
            if (text_list_has(lacking_hardware[i].signature, signature)) {
                return refuse(failure,
                              "%s is made for the %s cartridge, which Daybreak cannot act as. To "
                              "try it anyway, choose a mapper with --type.",
                              path, lacking_hardware[i].hardware);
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
    if (rom.size <= USUAL_PLAIN_SIZE || !header_at(rom, 0)) {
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

static void examine_code(struct finding *finding, struct report *report)
{
    struct blob rom = finding->rom;
    struct guess guess = guess_mapper(rom);
    if (!looks_plain(rom, guess) && guess.registers < 2) {
        rom = overdump_fit(rom, header_at(rom, 0) ? USUAL_PLAIN_SIZE : MSX_MEMORY_SIZE);
    }
    if (looks_plain(rom, guess)) {
        finding->rom = rom;
        finding->type = rom_type_by_id(IMAGE_PLAIN16);
        report->detected_by = DETECTED_BY_HEADER;
    } else if (guess.type) {
        finding->type = guess.type;
        report->runner_up = guess.runner_up;
        report->detected_by = DETECTED_BY_BANK_WRITES;
    } else {
        finding->type = type_without_evidence(rom.size);
        report->detected_by = DETECTED_BY_SIZE;
        report_note(report, "No bank writes were found, so the type is a blind guess. If the ROM "
                            "does not run, choose another with --type.");
    }
}

static bool find_type(struct finding *finding, const struct dump *dump,
                      const struct options *options, struct report *report, struct failure *failure)
{
    const struct rom_type *tagged = type_by_file_name(dump->path);
    if (options->type || tagged) {
        finding->type = options->type ? options->type : tagged;
        report->detected_by = options->type ? DETECTED_BY_OPTION : DETECTED_BY_TAG;
        if (finding->type->usual_start == 0) {
            finding->start = 0;
        }
        if (!header_exists(dump->rom)) {
            report_note(report, "The ROM has no \"AB\" header, so the MSX may not start it.");
        }
        return true;
    }
    if (!header_exists(dump->rom)) {
        return refuse(failure,
                      "%s is not an MSX cartridge ROM: it has no \"AB\" header. If you know "
                      "better, choose its mapper with --type.",
                      dump->path);
    }
    report->detected_by = DETECTED_BY_SIGNATURE;
    if (!find_signature(finding, dump->path, failure)) {
        return false;
    }
    if (!finding->type) {
        examine_code(finding, report);
    }
    return true;
}

static bool place_plain(struct finding *finding, const char *path, const struct options *options,
                        struct report *report, struct failure *failure)
{
    struct blob rom = finding->rom;
    int32_t start = options->start != START_UNKNOWN   ? options->start
                    : finding->start != START_UNKNOWN ? finding->start
                                                      : header_likely_start(rom);
    if (start + rom.size > MSX_MEMORY_SIZE) {
        return refuse(failure,
                      "%s has %zu bytes, which do not fit between %04Xh and the end of memory. "
                      "Choose a lower --start.",
                      path, rom.size, (unsigned)start);
    }
    /* A bare record has only its type to say that a ROM starts at 0000h. */
    bool linear =
        start == 0 && rom.size <= LINEAR_SIZE && (rom.size > USUAL_PLAIN_SIZE || options->firmware);
    if (linear && report->detected_by != DETECTED_BY_OPTION &&
        strcmp(finding->type->name, rom_type_by_id(IMAGE_PLAIN16)->name) == 0) {
        finding->type = rom_type_by_id(IMAGE_LINEAR48);
    }
    enum mirroring mirroring = options->mirroring ? options->mirroring : finding->mirroring;
    if (mirroring ? mirroring == MIRRORING_OFF : header_forbids_mirrors(rom)) {
        report->contents.options |= IMAGE_NOT_MIRRORED;
    }
    report->contents.plain_start = (uint16_t)start;
    return true;
}

bool recognise(const struct dump *dump, const struct options *options, struct report *report,
               struct failure *failure)
{
    struct finding finding = {.rom = dump->rom, .start = START_UNKNOWN};
    if (!find_type(&finding, dump, options, report, failure)) {
        return false;
    }
    finding.rom = overdump_fit(finding.rom, type_for_size(finding.type, SIZE_MAX)->max_size);
    finding.type = type_for_size(finding.type, finding.rom.size);
    if (finding.rom.size > finding.type->max_size) {
        return refuse(failure,
                      "%s is too large for the type %s: it has %zu bytes, and the type holds %u "
                      "KB. Choose another with --type.",
                      dump->path, finding.type->name, finding.rom.size,
                      (unsigned)(finding.type->max_size / KB));
    }
    if (finding.type->traits & ROM_PLAIN) {
        if (!place_plain(&finding, dump->path, options, report, failure)) {
            return false;
        }
    } else if (options->start != START_UNKNOWN || options->mirroring) {
        return refuse(failure,
                      "--start, --mirror and --no-mirror need a plain ROM, but the type of %s is "
                      "%s. Add --type plain if that is wrong.",
                      dump->path, finding.type->name);
    }
    if (finding.rom.size < dump->rom.size) {
        report_note(report, "This is an overdump: only its first %zu KB are packed.",
                    finding.rom.size / KB);
    }
    text_copy_printable(report->contents.name, sizeof report->contents.name,
                        name_without_tags(dump->path));
    report->contents.type = finding.type->id;
    report->contents.rom_size = (uint32_t)finding.rom.size;
    report->size = dump->rom.size;
    return true;
}

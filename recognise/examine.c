#include "recognise/examine.h"

#include "recognise/header.h"
#include "recognise/nextor_rom.h"
#include "recognise/overdump.h"
#include "recognise/types.h"

enum {
    REGION_SIZE = 1 << REGION_BITS,
    /* INIT is this close to the start of page 2 if the first bank is meant to be there. */
    FIRST_BANK_CODE_SIZE = 0x100,
    LONGEST_TAIL = 16,
    NAMCO_LEAST_JUMPS = 2,
    NAMCO_UNUSED_REGIONS = 1 << 3 | 1 << 5, /* 6000h and A000h, which are mirrors */
};

static void add(struct examination *result, struct finding finding)
{
    if (result->count < MOST_CANDIDATES) {
        result->findings[result->count++] = finding;
    }
}

static void doubt(struct examination *result, enum recognition_note cause)
{
    result->certainty = CERTAINTY_DOUBTFUL;
    result->notes |= 1u << cause;
}

static void add_plain(struct examination *result, struct bytes rom)
{
    add(result, finding_of_type(rom, rom_type_by_id(IMAGE_PLAIN16), DETECTED_BY_HEADER));
}

static void add_mappers(struct examination *result, struct bytes rom, size_t most)
{
    for (size_t i = 0; i < result->guess.explaining && i < most; i++) {
        const struct standing *standing = &result->guess.standings[i];
        add(result, (struct finding){rom, standing->type, .evidence = standing->evidence});
    }
}

/* A mapper that starts with its banks in order comes nearest to having none. */
static void add_by_size(struct examination *result, struct bytes rom, size_t size)
{
    const char *names = "generic8 konami-scc ascii8 ascii16 konami ascii16x neo16 neo8";
    for (struct span name; result->count < MOST_CANDIDATES && text_next_word(&names, &name);) {
        const struct rom_type *type = type_by_name(name);
        /* The last is there for a ROM that no type holds, which is then refused by its size. */
        if (size <= type->max_size || (type->id == IMAGE_NEO16 && result->count == 0)) {
            add(result, finding_of_type(rom, type, DETECTED_BY_SIZE));
        }
    }
}

static void survey_code(struct survey *survey, struct bytes rom,
                        struct recognition_workspace *workspace)
{
    if (nextor_rom_is(rom)) {
        /* The rest of Nextor switches banks in other cartridges. */
        struct bytes routine = nextor_rom_paging_routine(rom);
        survey_follow(survey, (struct bytes){rom.data, 0}, "........", workspace);
        survey_sweep(survey, routine, workspace);
        return;
    }
    bool starts_in_page_2 =
        header_init(rom) / FIRST_BANK_CODE_SIZE == 0x8000 / FIRST_BANK_CODE_SIZE &&
        (rom.size > USUAL_PLAIN_SIZE || rom.size <= MSX_PAGE_SIZE);
    survey_follow(survey, rom, starts_in_page_2 ? "..0101.." : "..0123..", workspace);
    survey_sweep(survey, rom, workspace);
}

static bool has_odd_size(struct bytes rom)
{
    return overdump_without_trailer(rom).size % REGION_SIZE != 0;
}

static bool is_power_of_two(size_t size)
{
    return (size & (size - 1)) == 0;
}

/* A mapper's ROM is whole banks, though a few bytes may follow, or more after a whole chip. */
static bool ends_inside_bank(struct bytes rom)
{
    return rom.size % REGION_SIZE > LONGEST_TAIL &&
           !is_power_of_two(overdump_without_trailer(rom).size);
}

/* A single bit above the bank numbers may select SRAM, and what is far above is no bank at all. */
static bool selects_missing_bank(const struct standing *standing, size_t size)
{
    size_t bank_size = standing->bank_size;
    size_t start = standing->highest_bank * bank_size;
    bool may_be_sram = size > USUAL_PLAIN_SIZE && is_power_of_two(start) && is_power_of_two(size);
    bool is_sure = standing->is_followed && (standing->windows > 1 || standing->evidence.confirmed);
    return is_sure && start >= size && standing->highest_bank < 0x80 && !may_be_sram;
}

static bool is_cut_mapper_rom(const struct guess *guess, struct bytes rom)
{
    const struct standing *best = &guess->standings[0];
    if (guess->explaining == 0) {
        return false;
    }
    bool switches =
        best->windows > 1 || (best->is_followed && (best->leaves_order || best->has_unknown_bank));
    return (switches && ends_inside_bank(rom)) || selects_missing_bank(best, rom.size);
}

/* Namco wired its 16 KB so that the second half shows at 8000h. */
static bool looks_like_namco(const struct survey *survey, struct bytes rom)
{
    return rom.size == MSX_PAGE_SIZE && overdump_shorten(rom).size == rom.size &&
           header_init(rom) / REGION_SIZE == 2 && survey->page_2_jumps >= NAMCO_LEAST_JUMPS &&
           survey->page_2_stores == 0 && !((survey->run | survey->read) & NAMCO_UNUSED_REGIONS);
}

/* Up to 32 KB, a ROM needs no mapper, and bank writes are mostly copy protection or a habit. */
static void examine_small(struct examination *result, struct bytes rom, const struct survey *survey)
{
    const struct guess *guess = &result->guess;
    const struct standing *best = &guess->standings[0];
    bool switches = guess->explaining > 0 && best->is_followed;
    if (is_cut_mapper_rom(guess, rom)) {
        doubt(result, NOTE_CUT_OFF);
        add_mappers(result, rom, MOST_CANDIDATES - 1);
    } else if (switches && best->leaves_order && best->evidence.confirmed &&
               !best->is_contradicted) {
        doubt(result, NOTE_DOUBTFUL);
        add_mappers(result, rom, 1);
    } else if (looks_like_namco(survey, rom)) {
        doubt(result, NOTE_DOUBTFUL);
        add(result, finding_of_type(rom, rom_type_by_id(IMAGE_NAMCO), DETECTED_BY_HEADER));
    } else if (switches && (best->leaves_order || best->has_unknown_bank)) {
        doubt(result, NOTE_MAY_BE_MAPPER);
    } else if (survey->past_end > 1 && has_odd_size(rom)) {
        doubt(result, NOTE_CUT_OFF);
    }
    add_plain(result, rom);
    add_mappers(result, rom, switches ? MOST_CANDIDATES : 0);
}

static void examine_large(struct examination *result, struct bytes rom, size_t content_size)
{
    const struct guess *guess = &result->guess;
    /* The BIOS starts a plain ROM only by a header at 4000h or 8000h. */
    size_t size = overdump_without_trailer(rom).size;
    bool has_two_headers = header_at(rom, MSX_PAGE_SIZE);
    bool may_be_plain =
        size <= (has_two_headers ? MSX_MEMORY_SIZE : MSX_MEMORY_SIZE - MSX_PAGE_SIZE);
    bool switches = guess->explaining > 0 &&
                    (guess->standings[0].is_followed || guess->standings[0].windows > 1);
    if (may_be_plain && !switches) {
        add_plain(result, rom);
        if (guess->explaining > 0 || !has_two_headers) {
            doubt(result, NOTE_DOUBTFUL);
        }
    } else if (guess->explaining == 0) {
        doubt(result, NOTE_BLIND_GUESS);
    } else if (!guess->is_clear) {
        doubt(result, NOTE_DOUBTFUL);
    }
    add_mappers(result, rom, may_be_plain ? 2 : MOST_CANDIDATES);
    if (may_be_plain && switches) {
        add_plain(result, rom);
    }
    if (result->certainty == CERTAINTY_DOUBTFUL) {
        add_by_size(result, rom, content_size);
    }
    if (!type_is_plain(result->findings[0].type) &&
        (ends_inside_bank(rom) || is_cut_mapper_rom(guess, rom))) {
        doubt(result, NOTE_CUT_OFF);
    }
}

void examine(struct bytes rom, struct recognition_workspace *workspace, struct examination *result)
{
    *result = (struct examination){.certainty = CERTAINTY_CLEAR};
    /* Every mapper starts with its first bank at 4000h, so that is where its header is. */
    if (!header_at(rom, 0)) {
        struct bytes plain = overdump_fit(rom, MSX_MEMORY_SIZE);
        if (plain.size <= MSX_MEMORY_SIZE) {
            add_plain(result, plain);
            return;
        }
    }
    struct bytes content = overdump_shortest(overdump_without_trailer(rom));
    struct survey survey;
    survey_code(&survey, rom.size > USUAL_PLAIN_SIZE ? content : rom, workspace);
    /* A program may select a few blank banks, but not what pads it to many times its size. */
    bool is_padded = rom.size > USUAL_PLAIN_SIZE && rom.size / 2 > content.size;
    guess_mapper(&survey, content.size, is_padded ? content.size : rom.size, &result->guess);

    result->uses_6000 = (survey.run | survey.read) >> (0x6000 / REGION_SIZE) & 1;

    /* Blank banks may be a mapper's, but copies of a plain ROM are an overdump. */
    const struct standing *best = &result->guess.standings[0];
    bool switches = result->guess.explaining > 0 && (best->windows > 1 || best->leaves_order);
    bool is_small = overdump_without_trailer(rom).size <= USUAL_PLAIN_SIZE;
    if (is_small) {
        examine_small(result, rom, &survey);
    } else if (content.size <= USUAL_PLAIN_SIZE &&
               (!switches || overdump_repeats(rom, USUAL_PLAIN_SIZE))) {
        examine_small(result, overdump_fit(rom, USUAL_PLAIN_SIZE), &survey);
        add_by_size(result, rom, content.size);
    } else {
        examine_large(result, rom, content.size);
    }
}

const struct rom_type *examine_type(struct bytes rom, struct recognition_workspace *workspace)
{
    if (!header_exists(rom)) {
        return NULL;
    }
    struct examination examination;
    examine(rom, workspace, &examination);
    return examination.findings[0].type;
}

bool examination_refutes(const struct examination *examination, const struct rom_type *type)
{
    if (examination->count == 0 || type_is_plain(examination->findings[0].type)) {
        return false;
    }
    const struct guess *guess = &examination->guess;
    return type_is_plain(type) ? guess->is_clear : guess_refutes(guess, type);
}

bool examination_finds_cut(const struct examination *examination, const struct rom_type *type,
                           struct bytes rom)
{
    bool is_noted = examination->notes >> NOTE_CUT_OFF & 1;
    return (is_noted && types_agree(type, examination->findings[0].type)) ||
           (examination->count > 0 && !type_is_plain(type) && ends_inside_bank(rom));
}

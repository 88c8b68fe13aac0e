#include "recognise/recognise.h"

#include <string.h>

#include "recognise/examine.h"
#include "recognise/header.h"
#include "recognise/look_up.h"
#include "recognise/nextor_rom.h"
#include "recognise/overdump.h"
#include "recognise/types.h"

struct inquiry {
    const struct recognition_query *query;
    struct recognition_workspace *workspace;
    struct recognition *result;
    struct finding listed; /* in the database */
    struct finding signed_as;
    struct examination code;
    bool tag_is_weak; /* it was followed, but may be a publisher */
};

static void note(struct recognition *result, enum recognition_note note)
{
    result->notes |= 1u << note;
}

static void doubt(struct recognition *result, enum recognition_note cause)
{
    result->certainty = CERTAINTY_DOUBTFUL;
    note(result, cause);
}

static void consult_database(struct inquiry *inquiry)
{
    struct recognition *result = inquiry->result;
    struct bytes rom = inquiry->query->rom;
    result->is_known = look_up_dump(&rom, result->sha1, inquiry->query->database, &result->known);
    /* Without a header there is nothing to guess from, and openMSX takes such an entry as plain. */
    if (result->is_known && result->known.kind == DUMP_UNTYPED && !header_exists(rom)) {
        result->known.type = rom_type_by_id(IMAGE_PLAIN16);
        result->known.placement.mirroring = MIRRORING_ON;
    }
    if (!result->is_known || !result->known.type) {
        return;
    }
    inquiry->listed = finding_of_database(rom, &result->known);
    if (!finding_holds_rom(&inquiry->listed)) {
        inquiry->listed.type = NULL;
        note(result, NOTE_DATABASE_TOO_SMALL);
    }
}

/* The first candidate decides the status. A later one is left out unless it is new and can run. */
static void offer(struct inquiry *inquiry, struct finding finding)
{
    struct recognition *result = inquiry->result;
    bool is_first = result->candidate_count == 0;
    bool is_wanted = finding.type && result->candidate_count < MOST_CANDIDATES;
    for (size_t i = 0; i < result->candidate_count; i++) {
        is_wanted &= !types_agree(result->candidates[i].type, finding.type);
    }
    if (is_wanted) {
        enum recognition_status status =
            finding_to_candidate(finding, inquiry->query, inquiry->workspace,
                                 &result->candidates[result->candidate_count]);
        result->status = is_first ? status : result->status;
        result->candidate_count += is_first || status == RECOGNISED;
    }
}

/* For a type that the user or a tag names. The database can still place a plain ROM. */
static void obey(struct inquiry *inquiry, const struct rom_type *type, enum detector source)
{
    const struct finding *listed = &inquiry->listed;
    struct finding finding = finding_of_type(inquiry->query->rom, type, source);
    if (type_is_plain(type) && type_is_plain(listed->type)) {
        finding.rom = listed->rom;
        finding.placement = finding.placement.has_start ? finding.placement : listed->placement;
    } else if (listed->type && listed->type != type) {
        doubt(inquiry->result, NOTE_DATABASE_DISAGREES);
    } else if (!listed->type && !header_exists(finding.rom)) {
        note(inquiry->result, NOTE_NO_HEADER);
    }
    offer(inquiry, finding);
    offer(inquiry, *listed);
}

static bool is_known_not_to_run(const struct recognition *result)
{
    enum dump_kind kind = result->known.kind;
    return result->is_known && (kind == DUMP_LACKING_HARDWARE || kind == DUMP_OTHER_SYSTEM);
}

/* A ROM that is plain from 4000h on mostly runs with these mappers too, and refutes nothing. */
static bool contradicts_publisher(const struct inquiry *inquiry, const struct rom_type *tagged)
{
    const struct finding *stated = inquiry->listed.type ? &inquiry->listed : &inquiry->signed_as;
    if (stated->type) {
        return stated->type != tagged;
    }
    if (is_known_not_to_run(inquiry->result)) {
        return true;
    }
    const struct finding *best = &inquiry->code.findings[0];
    if (inquiry->code.count == 0 || best->type == tagged) {
        return false;
    }
    if (type_is_plain(best->type)) {
        bool loses_half = tagged->id == IMAGE_NAMCO && best->rom.size <= MSX_PAGE_SIZE;
        return header_likely_start(best->rom) != MSX_PAGE_SIZE ||
               (loses_half && inquiry->code.uses_6000);
    }
    return inquiry->code.guess.is_clear;
}

/* Returns whether the tag is to be followed. */
static bool weigh_tag(struct inquiry *inquiry)
{
    const struct recognition_query *query = inquiry->query;
    struct recognition *result = inquiry->result;
    /* A tag on the archive comes first: it is the easier one to add. */
    struct tag tag = tag_in_file_name(query->file_name);
    struct tag inner = tag_in_file_name(query->member_name);
    tag =
        !tag.type || (tag.may_be_publisher && inner.type && !inner.may_be_publisher) ? inner : tag;
    result->tagged = tag.type;
    if (!tag.type) {
        return false;
    }
    if (overdump_fit(query->rom, tag.most_bytes).size > tag.most_bytes) {
        note(result, NOTE_TAG_TOO_SMALL);
        return false;
    }
    if (tag.may_be_publisher && contradicts_publisher(inquiry, tag.type)) {
        note(result, NOTE_TAG_OVERRULED);
        return false;
    }
    inquiry->tag_is_weak = tag.may_be_publisher;
    return true;
}

static enum recognition_status find_obstacle(const struct inquiry *inquiry)
{
    struct recognition *result = inquiry->result;
    struct bytes rom = inquiry->query->rom;
    if (result->is_known && result->known.kind == DUMP_OTHER_SYSTEM) {
        return REFUSED_OTHER_SYSTEM;
    }
    if (result->is_known && result->known.kind == DUMP_LACKING_HARDWARE) {
        result->lacking = result->known.type_name;
        return REFUSED_LACKING_HARDWARE;
    }
    if (inquiry->listed.type) {
        return RECOGNISED;
    }
    if (!header_exists(rom)) {
        return REFUSED_NO_HEADER;
    }
    if (nextor_rom_is(rom) && nextor_rom_pages_like_sunrise(rom)) {
        return REFUSED_SUNRISE_NEXTOR;
    }
    if (is_signed_for_popolon(rom)) {
        result->lacking = "Popolon SCC";
        return REFUSED_LACKING_HARDWARE;
    }
    return RECOGNISED;
}

/* A patch seldom changes the mapper, so what the database knows of the original still holds,
 * unless the patched code reads as another type than the original's does. */
static void offer_unpatched_type(struct inquiry *inquiry)
{
    const struct recognition_query *query = inquiry->query;
    struct recognition *result = inquiry->result;
    struct bytes original = query->unpatched;
    uint8_t sha1[SHA1_SIZE];
    sha1_of(original.data, original.size, sha1);
    struct known_dump known;
    bool is_known = look_up_dump(&original, sha1, query->database, &known) && known.type;

    const struct rom_type *after = inquiry->code.count ? inquiry->code.findings[0].type : NULL;
    const struct rom_type *before = examine_type(query->unpatched, inquiry->workspace);
    bool has_changed =
        before && !types_agree(before, after) && !(is_known && types_agree(known.type, after));
    struct finding finding =
        is_known ? finding_of_database(query->rom, &known) : (struct finding){0};
    if (is_known && !result->is_known) {
        result->is_known = true;
        result->known = known;
        note(result, NOTE_KNOWN_UNPATCHED);
    }
    bool still_holds = is_known && finding_holds_rom(&finding);
    if (still_holds && !(has_changed && inquiry->code.certainty == CERTAINTY_CLEAR)) {
        offer(inquiry, finding);
        if (has_changed) {
            doubt(result, NOTE_CODE_DISAGREES);
        }
    } else if (has_changed || is_known) {
        note(result, NOTE_PATCH_CHANGED_TYPE);
    }
}

static bool code_disagrees(const struct inquiry *inquiry, const struct rom_type *stated)
{
    const struct finding *best = &inquiry->code.findings[0];
    bool prefers_another = inquiry->code.count > 0 && best->type != stated &&
                           best->evidence.source == DETECTED_BY_BANK_WRITES;
    return (inquiry->tag_is_weak && prefers_another) || examination_refutes(&inquiry->code, stated);
}

static void offer_examined(struct inquiry *inquiry)
{
    struct recognition *result = inquiry->result;
    const struct examination *code = &inquiry->code;
    if (result->candidate_count == 0) {
        result->certainty = code->certainty;
        result->notes |= code->notes;
    } else if (code_disagrees(inquiry, result->candidates[0].type)) {
        doubt(result, NOTE_CODE_DISAGREES);
        offer(inquiry, code->findings[0]);
    }
    const struct candidate *first = &result->candidates[0];
    if (result->candidate_count > 0 && !inquiry->listed.type &&
        examination_finds_cut(code, first->type, inquiry->query->rom)) {
        doubt(result, NOTE_CUT_OFF);
    }
    offer(inquiry, inquiry->signed_as);
    for (size_t i = 0; i < code->count; i++) {
        offer(inquiry, code->findings[i]);
    }
}

static void decide(struct inquiry *inquiry)
{
    const struct recognition_query *query = inquiry->query;
    struct recognition *result = inquiry->result;
    consult_database(inquiry);
    if (query->type) {
        obey(inquiry, query->type, DETECTED_BY_OPTION);
        return;
    }
    if (!inquiry->listed.type && header_exists(query->rom)) {
        if (header_is_text(query->rom)) {
            result->status = REFUSED_TEXT;
            return;
        }
        inquiry->signed_as = look_up_signature(query->rom);
        examine(query->rom, inquiry->workspace, &inquiry->code);
    }
    if (weigh_tag(inquiry)) {
        obey(inquiry, result->tagged, DETECTED_BY_TAG);
    } else {
        result->status = find_obstacle(inquiry);
        /* The database may know a ROM without a header, as it was before the patch. */
        bool may_be_known = result->status == RECOGNISED || result->status == REFUSED_NO_HEADER;
        if (may_be_known && query->unpatched.size && !inquiry->listed.type &&
            !inquiry->signed_as.type) {
            offer_unpatched_type(inquiry);
        }
        if (result->status != RECOGNISED) {
            return;
        }
        offer(inquiry, inquiry->listed);
        offer(inquiry, inquiry->signed_as);
    }
    offer_examined(inquiry);
}

bool recognise_rom(const struct recognition_query *query, struct recognition_workspace *workspace,
                   struct recognition *result)
{
    *result = (struct recognition){.certainty = CERTAINTY_STATED};
    if (query->sha1) {
        memcpy(result->sha1, query->sha1, SHA1_SIZE);
    } else {
        sha1_of(query->rom.data, query->rom.size, result->sha1);
    }
    decide(&(struct inquiry){.query = query, .workspace = workspace, .result = result});
    if (result->status == RECOGNISED && result->candidates[0].size < query->rom.size) {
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
    if (type_is_plain(candidate->type) && !candidate->mirrored) {
        contents->options |= IMAGE_NOT_MIRRORED;
    }
}

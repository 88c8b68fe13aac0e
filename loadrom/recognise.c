#include "loadrom/recognise.h"

#include "loadrom/text.h"
#include "recognise/types.h"

static void report_recognition(struct report *report, const struct recognition *result)
{
    candidate_to_contents(&result->candidates[0], &report->contents);
    report->detected_by = result->candidates[0].evidence.source;
    report->certainty = result->certainty;
    report->title = result->is_known ? result->known.title : NULL;
    report->candidate_count = result->candidate_count;
    for (size_t i = 0; i < result->candidate_count; i++) {
        report->candidates[i].type = result->candidates[i].type;
        word_evidence(report->candidates[i].evidence, WORDING_SIZE,
                      &result->candidates[i].evidence);
    }
    if (result->certainty == CERTAINTY_DOUBTFUL && result->candidate_count > 1) {
        report->runner_up = result->candidates[1].type;
    }
    for (enum recognition_note note = 0; note < RECOGNITION_NOTE_COUNT; note++) {
        if (recognition_has_note(result, note)) {
            char text[WORDING_SIZE];
            word_note(text, sizeof text, result, note);
            report_note(report, "%s", text);
        }
    }
}

bool recognise_patched(const struct dump *dump, struct blob unpatched, struct blob database,
                       const struct options *options, struct report *report,
                       struct failure *failure)
{
    struct recognition_query query = {
        .rom = blob_bytes(dump->rom),
        .unpatched = blob_bytes(unpatched),
        .file_name = dump->path,
        .member_name = dump->member,
        .database = database_of_table(blob_bytes(database)),
        .type = options->type,
        .placement = options->placement,
        .bare_record = options->firmware,
    };
    struct recognition_workspace workspace;
    struct recognition result;
    if (!recognise_rom(&query, &workspace, &result)) {
        char message[sizeof failure->message];
        word_refusal(message, sizeof message, &result, dump_title(dump));
        return refuse(failure, "%s", message);
    }
    report_recognition(report, &result);
    text_copy_printable(report->contents.name, sizeof report->contents.name,
                        name_without_tags(dump->member_is_legible ? dump->member : dump->path));
    report->member = *dump->member ? dump->member : NULL;
    report->size = dump->rom.size;
    report_note_traits(report);
    return true;
}

bool recognise(const struct dump *dump, struct blob database, const struct options *options,
               struct report *report, struct failure *failure)
{
    return recognise_patched(dump, (struct blob){0}, database, options, report, failure);
}

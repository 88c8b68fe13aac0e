#include "loadrom/report.h"

static bool has_option(const struct report *report, enum image_option option)
{
    return report->contents.options & option;
}

static void write_recognition(const struct report *report, struct json *json)
{
    bool is_doubtful = report->certainty == CERTAINTY_DOUBTFUL;
    json_text(json, "detected_by", detector_name(report->detected_by));
    json_text(json, "certainty",
              report->candidate_count ? certainty_name(report->certainty) : NULL);
    json_text(json, "runner_up",
              is_doubtful && report->candidate_count > 1 ? report->candidates[1].type->name : NULL);
    json_open_list(json, "candidates");
    for (size_t i = 0; i < report->candidate_count; i++) {
        char evidence[WORDING_SIZE];
        word_evidence(evidence, sizeof evidence, &report->candidates[i].evidence);
        json_open_object(json, NULL);
        json_text(json, "type", report->candidates[i].type->name);
        json_text(json, "evidence", evidence);
        json_close_object(json);
    }
    json_close_list(json);
}

void report_write_json_notes(const struct report *report, struct json *json)
{
    json_open_list(json, "notes");
    for (const char *note = NULL; (note = report_next_note(report, note));) {
        json_text(json, NULL, note);
    }
    json_close_list(json);
}

static void write_rom(const struct report *report, const char *name, struct json *json)
{
    const struct image_contents *contents = &report->contents;
    json_text(json, "name", name);
    json_text(json, "type", report_type_name(report));
    json_number(json, "record_type", contents->type);
    if (report_has_trait(report, ROM_PLAIN)) {
        json_number(json, "start", contents->plain_start);
        json_flag(json, "mirrored", !has_option(report, IMAGE_NOT_MIRRORED));
    } else {
        json_text(json, "start", NULL);
        json_text(json, "mirrored", NULL);
    }
    json_number(json, "size", report->size);
    json_number(json, "packed_size", contents->rom_size);
    write_recognition(report, json);
    json_text(json, "title", report->title);
    json_text(json, "member", report->member);
    json_text(json, "patch", report->patch);
    json_text(json, "save", report->save);
    json_flag(json, "has_save", contents->save_size > 0);
    json_text(json, "nextor", report->source);
    report_write_json_notes(report, json);
}

static void write_entry(const struct report *entry, const char *output, struct json *json,
                        const char *key)
{
    json_open_object(json, key);
    write_rom(entry, entry->name, json);
    json_text(json, "file", entry->file);
    json_text(json, "folder", entry->folder);
    json_flag(json, "duplicate", entry->is_duplicate);
    json_flag(json, "damaged", entry->is_damaged);
    json_text(json, "output", output);
    json_close_object(json);
}

void report_write_json_entry(const struct report *entry, struct json *json, const char *key)
{
    write_entry(entry, NULL, json, key);
}

static void write_lists(const struct report *report, struct json *json)
{
    if (report_is_collection(report)) {
        json_open_list(json, "entries");
        for (size_t i = 0; i < report->entry_count; i++) {
            write_entry(&report->entries[i], report->output, json, NULL);
        }
        json_close_list(json);
    } else {
        json_text(json, "entries", NULL);
    }
    json_open_list(json, "skipped");
    for (size_t i = 0; i < report->skipped_count; i++) {
        json_open_object(json, NULL);
        json_text(json, "file", report->skipped[i].file);
        json_text(json, "reason", report->skipped[i].reason);
        json_close_object(json);
    }
    json_close_list(json);
}

void report_write_json(const struct report *report, struct json *json, const char *key)
{
    json_open_object(json, key);
    write_rom(report, report->contents.name, json);
    json_flag(json, "bridge", has_option(report, IMAGE_BRIDGE));
    json_flag(json, "no_readback", has_option(report, IMAGE_NO_READBACK));
    json_flag(json, "flash_waits", has_option(report, IMAGE_FLASH_WAITS));
    json_flag(json, "no_psg", has_option(report, IMAGE_NO_PSG));
    json_number(json, "volume", image_volume(&report->contents));
    json_text(json, "engine", report_engine_name(report));
    json_number(json, "flash_used", report->flash_used);
    json_number(json, "flash_left",
                report->flash_used < report->flash_size ? report->flash_size - report->flash_used
                                                        : 0);
    json_text(json, "output", report->output);
    json_text(json, "drive", report->drive);
    write_lists(report, json);
    json_close_object(json);
}

void report_write_json_failure(const struct failure *failure, struct json *json)
{
    json_open_object(json, NULL);
    json_text(json, "error", failure->message);
    json_close_object(json);
}

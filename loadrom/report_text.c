#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "loadrom/report.h"
#include "loadrom/text.h"

enum {
    SIZE_WIDTH = 8,
    DETECTOR_WIDTH = 12,
};

static bool has_option(const struct report *report, enum image_option option)
{
    return report->contents.options & option;
}

/* Leaves the line out if `value` is NULL. */
static void write_line(struct blob *text, int indent, const char *label, const char *value)
{
    if (value) {
        char *printable = text_printable(span_of(value));
        blob_print(text, "%*s%s: %s\n", indent, "", label, printable);
        free(printable);
    }
}

static void write_notes(const struct report *report, int indent, struct blob *text)
{
    for (const char *note = NULL; (note = report_next_note(report, note));) {
        write_line(text, indent, "Note", note);
    }
}

static void write_candidates(const struct report *report, int indent, struct blob *text)
{
    for (size_t i = 0; i < report->candidate_count; i++) {
        char evidence[WORDING_SIZE];
        word_evidence(evidence, sizeof evidence, &report->candidates[i].evidence);
        blob_print(text, "%*sCandidate %zu: %s (%s)\n", indent, "", i + 1,
                   report->candidates[i].type->name, evidence);
    }
}

static bool is_doubtful(const struct report *report)
{
    return report->certainty == CERTAINTY_DOUBTFUL;
}

static void write_companions(const struct report *report, int indent, struct blob *text)
{
    write_line(text, indent, "Patch", report->patch);
    write_line(text, indent, "Save",
               report->save || !report->contents.save_size ? report->save : "in the image");
}

static void write_rom(const struct report *report, bool in_full, struct blob *text)
{
    const struct image_contents *contents = &report->contents;
    char type[MESSAGE_SIZE];
    snprintf(type, sizeof type, "%s [%s]", report_type_title(report),
             report->source ? report->source : detector_title(report->detected_by));
    write_line(text, 0, "ROM Type", type);
    write_line(text, 0, "ROM Name", contents->name);
    blob_print(text, "ROM Size: %zu bytes\n", report->size);
    if (report_has_trait(report, ROM_PLAIN)) {
        blob_print(text, "ROM Start: 0x%04X%s\n", contents->plain_start,
                   has_option(report, IMAGE_NOT_MIRRORED) ? "" : ", mirrored");
    }
    if (in_full || is_doubtful(report)) {
        write_candidates(report, 0, text);
    }
    write_line(text, 0, "Known As", report->title);
    write_line(text, 0, "Archive Member", report->member);
    write_companions(report, 0, text);
}

/* The name comes last, because a terminal's width for foreign letters cannot be known. */
static void write_entry(const struct report *entry, int type_width, struct blob *text)
{
    const char *detector = entry->source ? "-" : detector_name(entry->detected_by);
    blob_print(text, "%-*s %*zu KB  %-*s %s%s%s%s\n", type_width, report_type_title(entry),
               SIZE_WIDTH - 3, (entry->size + KB - 1) / KB, DETECTOR_WIDTH, detector, entry->folder,
               *entry->folder ? "/" : "", entry->name,
               entry->is_damaged     ? " (DAMAGED)"
               : entry->is_duplicate ? " (a copy: takes no room)"
                                     : "");
    write_line(text, 4, "Nextor", entry->source);
    write_companions(entry, 4, text);
    write_notes(entry, 4, text);
    if (is_doubtful(entry)) {
        write_candidates(entry, 4, text);
    }
}

static void write_table(const struct report *report, struct blob *text)
{
    int type_width = (int)strlen("Type");
    for (size_t i = 0; i < report->entry_count; i++) {
        int width = (int)strlen(report_type_title(&report->entries[i]));
        type_width = width > type_width ? width : type_width;
    }
    blob_print(text, "%-*s %*s  %-*s %s\n", type_width, "Type", SIZE_WIDTH, "Size", DETECTOR_WIDTH,
               "Detected by", "Name");
    for (size_t i = 0; i < report->entry_count; i++) {
        write_entry(&report->entries[i], type_width, text);
    }
    blob_print(text, "\n");
}

static void write_collection(const struct report *report, struct blob *text)
{
    if (report->entry_count > 0) {
        write_table(report, text);
    }
    for (size_t i = 0; i < report->skipped_count; i++) {
        blob_print(text, "Skipped: %s\n%s", report->skipped[i].reason,
                   i + 1 == report->skipped_count ? "\n" : "");
    }
    blob_print(text, "Menu: %zu %s, and what is on a USB stick\n", report->entry_count,
               report->entry_count == 1 ? "entry" : "entries");
    uint64_t used = (report->flash_used + KB - 1) / KB;
    uint64_t size = report->flash_size / KB;
    blob_print(text, "Flash: %" PRIu64 " KB used, %" PRIu64 " KB left of %" PRIu64 " KB\n", used,
               used < size ? size - used : 0, size);
}

void report_write_text(const struct report *report, bool in_full, struct blob *text)
{
    if (report_is_collection(report)) {
        write_collection(report, text);
    } else {
        write_rom(report, in_full, text);
    }
    write_line(text, 0, "Bridge", has_option(report, IMAGE_BRIDGE) ? "ports 9Eh and 9Fh" : NULL);
    write_line(text, 0, "Mapper Read-back", has_option(report, IMAGE_NO_READBACK) ? "off" : NULL);
    write_line(text, 0, "Flash Waits", has_option(report, IMAGE_FLASH_WAITS) ? "on" : NULL);
    if (has_option(report, IMAGE_HAS_VOLUME)) {
        blob_print(text, "Volume: %u%%\n", report->contents.volume);
    }
    write_line(text, 0, "PSG", has_option(report, IMAGE_NO_PSG) ? "not in the USB sound" : NULL);
    write_line(text, 0, "Engine", report_engine_name(report));
    if (!report_is_collection(report)) {
        blob_print(text, "Pico Offset: 0x%08X\n", IMAGE_RECORD_SIZE);
    }
    write_line(text, 0, "UF2 Output", report->output);
    write_line(text, 0, "Flashed To", report->drive);
    write_notes(report, 0, text);
}

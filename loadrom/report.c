#include "loadrom/report.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "loadrom/text.h"

struct report report_copy(const struct report *report)
{
    struct report copy = *report;
    copy.notes = blob_copy(report->notes.bytes, report->notes.size);
    copy.folder = report->folder ? text_printable(span_of(report->folder)) : NULL;
    return copy;
}

static void free_text(struct report *report)
{
    blob_free(&report->notes);
    free(report->folder);
}

void report_free(struct report *report)
{
    for (size_t i = 0; i < report->entry_count; i++) {
        free_text(&report->entries[i]);
    }
    free_text(report);
    free(report->entries);
    free(report->skipped);
    *report = (struct report){0};
}

void report_set_name(struct report *report, const char *name)
{
    text_copy_printable(report->name, sizeof report->name, span_of(name));
    text_copy_printable(report->contents.name, sizeof report->contents.name, span_of(report->name));
}

void report_note(struct report *report, const char *format, ...)
{
    char note[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    blob_append(&report->notes, note, strlen(note) + 1);
}

const char *report_next_note(const struct report *report, const char *note)
{
    const char *notes = (const char *)report->notes.bytes;
    size_t offset = note ? (size_t)(note - notes) + strlen(note) + 1 : 0;
    return offset < report->notes.size ? notes + offset : NULL;
}

bool report_is_collection(const struct report *report)
{
    return report->contents.type == IMAGE_COLLECTION;
}

bool report_has_trait(const struct report *report, enum rom_trait trait)
{
    const struct rom_type *type = rom_type_by_id(report->contents.type);
    return type && type->traits & trait;
}

static bool any_has_trait(const struct report *report, enum rom_trait trait)
{
    bool found = report_has_trait(report, trait);
    for (size_t i = 0; i < report->entry_count; i++) {
        found |= report_has_trait(&report->entries[i], trait);
    }
    return found;
}

void report_note_limits(struct report *report)
{
    bool is_current = report->engine == ENGINE_DEFAULT && report->contents.format_version != 1;
    if (report->engine == ENGINE_CLASSIC) {
        report_note(report, "The classic engine has no menu and no USB sound.");
    }
    bool keeps_saves =
        (is_current || report->engine == ENGINE_CLASSIC) && report->contents.format_version != 1;
    if (any_has_trait(report, ROM_SAVES) && !keeps_saves) {
        report_note(report, "Saved games last only until the MSX is reset or switched off.");
    }
    if (any_has_trait(report, ROM_SCC)) {
        bool has_sound = is_current && !(report->contents.options & IMAGE_BRIDGE);
        report_note(report, has_sound
                                ? "SCC music is heard only through a USB sound card."
                                : "SCC music will be silent: this image has no sound output.");
    }
    if (any_has_trait(report, ROM_SOUND)) {
        report_note(report, "The original's own sound chip will be silent.");
    }
}

struct wording {
    const char *name;
    const char *title;
};

static struct wording type_wording(uint8_t id)
{
    const struct rom_type *type = rom_type_by_id(id);
    if (type) {
        return (struct wording){type->name, type->title};
    }
    switch (id) {
    case IMAGE_SUNRISE:
        return (struct wording){"sunrise", "Sunrise"};
    case IMAGE_SUNRISE_MAPPER:
        return (struct wording){"sunrise-mapper", "Sunrise + 192 KB mapper"};
    case IMAGE_COLLECTION:
        return (struct wording){"menu", "Menu"};
    default:
        return (struct wording){"unknown", "Unknown"};
    }
}

const char *report_type_name(const struct report *report)
{
    return type_wording(report->contents.type).name;
}

const char *report_type_title(const struct report *report)
{
    return type_wording(report->contents.type).title;
}

const char *report_engine_name(const struct report *report)
{
    static const char *const names[] = {
        [ENGINE_DEFAULT] = "default",
        [ENGINE_CLASSIC] = "classic",
        [ENGINE_OTHER] = "other",
    };
    return names[report->engine];
}

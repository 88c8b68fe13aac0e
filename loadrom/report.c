#include "loadrom/report.h"

#include <inttypes.h>
#include <stdarg.h>

#include "loadrom/text.h"

struct wording {
    const char *name; /* in JSON */
    const char *title;
};

void report_note(struct report *report, const char *format, ...)
{
    if (report->note_count == MOST_NOTES) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(report->notes[report->note_count++], NOTE_SIZE, format, arguments);
    va_end(arguments);
}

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
    default:
        return (struct wording){"unknown", "Unknown"};
    }
}

static bool has_trait(const struct report *report, enum rom_trait trait)
{
    const struct rom_type *type = rom_type_by_id(report->contents.type);
    return type && type->traits & trait;
}

static bool has_option(const struct report *report, enum image_option option)
{
    return report->contents.options & option;
}

void report_note_traits(struct report *report)
{
    if (has_trait(report, ROM_SAVES)) {
        report_note(report, "Saved games last only until the MSX is reset or switched off.");
    }
    if (has_trait(report, ROM_SCC)) {
        report_note(report, "SCC music will be silent: the cartridge has no sound output.");
    }
    if (has_trait(report, ROM_SOUND)) {
        report_note(report, "The original's own sound chip will be silent.");
    }
}

static void print_line(const char *label, const char *text)
{
    if (text) {
        printf("%s: %s\n", label, text);
    }
}

void report_print(const struct report *report)
{
    const struct image_contents *contents = &report->contents;
    printf("ROM Type: %s [%s]\n", type_wording(contents->type).title,
           report->source ? report->source : detector_title(report->detected_by));
    print_line("ROM Name", contents->name);
    printf("ROM Size: %zu bytes\n", report->size);
    if (has_trait(report, ROM_PLAIN)) {
        printf("ROM Start: 0x%04X%s\n", contents->plain_start,
               has_option(report, IMAGE_NOT_MIRRORED) ? "" : ", mirrored");
    }
    print_line("Known As", report->title);
    print_line("Archive Member", report->member);
    print_line("Bridge", has_option(report, IMAGE_BRIDGE) ? "ports 9Eh and 9Fh" : NULL);
    print_line("Mapper Read-back", has_option(report, IMAGE_NO_READBACK) ? "off" : NULL);
    print_line("Engine", report->engine);
    if (contents->rom_offset) {
        printf("Pico Offset: 0x%08X\n", IMAGE_RECORD_SIZE);
    }
    print_line("UF2 Output", report->output);
    print_line("Flashed To", report->drive);
    for (size_t i = 0; i < report->note_count; i++) {
        print_line("Note", report->notes[i]);
    }
}

static void print_json_string(const char *text)
{
    if (!text) {
        fputs("null", stdout);
        return;
    }
    putchar('"');
    for (struct span left = span_of(text); left.length > 0;) {
        size_t length = text_character_length(left);
        uint8_t first = *left.start;
        if (length == 0) {
            fputs("\\ufffd", stdout);
            length = 1;
        } else if (first < ' ' || first == '"' || first == '\\') {
            printf("\\u%04x", first);
        } else {
            fwrite(left.start, 1, length, stdout);
        }
        left = (struct span){left.start + length, left.length - length};
    }
    putchar('"');
}

static void print_json_text(const char *key, const char *text)
{
    printf("  \"%s\": ", key);
    print_json_string(text);
    puts(",");
}

static void print_json_flag(const char *key, bool flag)
{
    printf("  \"%s\": %s,\n", key, flag ? "true" : "false");
}

void report_print_json(const struct report *report)
{
    const struct image_contents *contents = &report->contents;
    puts("{");
    print_json_text("name", contents->name);
    print_json_text("type", type_wording(contents->type).name);
    printf("  \"record_type\": %u,\n", contents->type);
    if (has_trait(report, ROM_PLAIN)) {
        printf("  \"start\": %u,\n", contents->plain_start);
        print_json_flag("mirrored", !has_option(report, IMAGE_NOT_MIRRORED));
    } else {
        print_json_text("start", NULL);
        print_json_text("mirrored", NULL);
    }
    printf("  \"size\": %zu,\n  \"packed_size\": %" PRIu32 ",\n", report->size, contents->rom_size);
    print_json_text("detected_by", detector_name(report->detected_by));
    print_json_text("runner_up", report->runner_up ? report->runner_up->name : NULL);
    print_json_text("title", report->title);
    print_json_text("member", report->member);
    print_json_text("nextor", report->source);
    print_json_flag("bridge", has_option(report, IMAGE_BRIDGE));
    print_json_flag("no_readback", has_option(report, IMAGE_NO_READBACK));
    print_json_text("engine", report->engine);
    print_json_text("output", report->output);
    print_json_text("drive", report->drive);
    fputs("  \"notes\": [", stdout);
    for (size_t i = 0; i < report->note_count; i++) {
        fputs(i ? ", " : "", stdout);
        print_json_string(report->notes[i]);
    }
    puts("]\n}");
}

void report_print_json_failure(const struct failure *failure)
{
    fputs("{\"error\": ", stdout);
    print_json_string(failure->message);
    puts("}");
}

#include "loadrom/xml.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_TEXT = 512,
    LONGEST_ENTITY = 10
};

/* Takes all before the first of `stops` off the text. */
static struct span take_until(struct span *text, const char *stops)
{
    struct span taken = {text->start, 0};
    while (taken.length < text->length && !strchr(stops, text->start[taken.length])) {
        taken.length++;
    }
    span_advance(text, taken.length);
    return taken;
}

static void skip_past(struct span *text, const char *end)
{
    while (text->length > 0 && !span_take(text, end)) {
        span_advance(text, 1);
    }
}

/* Takes what follows an opening quote, if the text starts with one. */
static bool take_quoted(struct span *text, struct span *value)
{
    const char *quote = span_take(text, "\"") ? "\"" : span_take(text, "'") ? "'" : NULL;
    if (quote) {
        *value = take_until(text, quote);
        skip_past(text, quote);
    }
    return quote;
}

/* Returns false if the text ends inside the tag. */
static bool take_tag(struct span *xml, struct xml_tag *tag)
{
    tag->opens = !span_take(xml, "/");
    tag->name = take_until(xml, " \t\r\n/>");
    const char *attributes = xml->start;
    struct span value;
    do {
        take_until(xml, "\"'>");
    } while (take_quoted(xml, &value));
    tag->attributes = (struct span){attributes, (size_t)(xml->start - attributes)};
    tag->closes = !tag->opens || xml->start[-1] == '/';
    bool whole = span_take(xml, ">");
    tag->text = take_until(xml, "<");
    return whole;
}

bool xml_next_tag(struct span *xml, struct xml_tag *tag)
{
    for (skip_past(xml, "<"); xml->length > 0; skip_past(xml, "<")) {
        if (span_take(xml, "!--")) {
            skip_past(xml, "-->");
        } else if (span_take(xml, "![CDATA[")) {
            skip_past(xml, "]]>");
        } else if (!span_take(xml, "!") && !span_take(xml, "?")) {
            return take_tag(xml, tag);
        }
    }
    return false;
}

struct span xml_attribute(const struct xml_tag *tag, const char *name)
{
    for (struct span left = tag->attributes, value;;) {
        struct span key = span_trim(take_until(&left, "="));
        take_until(&left, "\"'");
        if (!take_quoted(&left, &value)) {
            return span_of("");
        }
        if (text_same_word(key, span_of(name))) {
            return value;
        }
    }
}

/* Takes an entity off the text and returns its character, or 0 if none starts here. */
static uint32_t take_entity(struct span *text)
{
    static const char *const names[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (span_take(text, names[i])) {
            return (uint32_t) "&<>\"'"[i];
        }
    }
    struct span left = *text;
    if (!span_take(&left, "&#")) {
        return 0;
    }
    int base = span_take(&left, "x") ? 16 : 10;
    char digits[LONGEST_ENTITY];
    text_copy_printable(digits, sizeof digits, take_until(&left, ";"));
    uint32_t character = (uint32_t)strtoul(digits, NULL, base);
    if (character == 0 || !span_take(&left, ";")) {
        return 0;
    }
    *text = left;
    return character;
}

void xml_copy_text(char *to, size_t capacity, struct span text)
{
    char plain[LONGEST_TEXT + LONGEST_CHARACTER];
    size_t length = 0;
    for (text = span_trim(text); text.length > 0 && length < LONGEST_TEXT;) {
        uint32_t character = *text.start == '&' ? take_entity(&text) : 0;
        if (character) {
            length += text_put_character(plain + length, character);
        } else {
            plain[length++] = *text.start;
            span_advance(&text, 1);
        }
    }
    text_copy_printable(to, capacity, (struct span){plain, length});
}

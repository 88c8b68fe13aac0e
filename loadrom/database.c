/*
 * The older layout has elements, and the newer one attributes:
 *
 *   <software><title>T</title><system>MSX</system>
 *       <dump><rom><type>Normal</type><start>0x8000</start><hash>..</hash></rom></dump>
 *   <software title="T" system="MSX"><rom sha1=".." type="Page2"/>
 */
#include "loadrom/database.h"

#include <stdlib.h>
#include <string.h>

#include "loadrom/xml.h"

enum {
    FIELD_SIZE = 128
};

enum field {
    TITLE,
    SYSTEM,
    FIRST_DUMP_FIELD,
    TYPE = FIRST_DUMP_FIELD,
    START,
    HASH,
    FIELD_COUNT
};

static const char *const elements[FIELD_COUNT] = {"title", "system", "type", "start", "hash"};
static const char *const attributes[FIELD_COUNT] = {"title", "system", "type", "start", "sha1"};

struct parser {
    char fields[FIELD_COUNT][FIELD_SIZE];
    struct blob *table;
    size_t dump_count;
};

static bool parse_hash(const char *text, uint8_t sha1[SHA1_SIZE])
{
    if (strspn(text, "0123456789abcdefABCDEF") != 2 * SHA1_SIZE) {
        return false;
    }
    for (size_t i = 0; i < SHA1_SIZE; i++) {
        sha1[i] = (uint8_t)strtoul((const char[]){text[2 * i], text[2 * i + 1], '\0'}, NULL, 16);
    }
    return true;
}

static void add_string(struct blob *table, const char *text)
{
    blob_append(table, text, strlen(text) + 1);
}

static void add_dump(struct parser *parser)
{
    uint8_t sha1[SHA1_SIZE];
    if (!parse_hash(parser->fields[HASH], sha1)) {
        return;
    }
    char *type = parser->fields[TYPE];
    struct span start = span_of(parser->fields[START]);
    if (!*type && start.length > 0) {
        text_append(type, FIELD_SIZE, "Mirrored");
    }
    if (text_list_has("Mirrored Normal", span_of(type)) && span_take(&start, "0x")) {
        text_append(type, FIELD_SIZE, "%s", start.start);
    }
    blob_append(parser->table, sha1, sizeof sha1);
    add_string(parser->table, *parser->fields[SYSTEM] ? parser->fields[SYSTEM] : "MSX");
    add_string(parser->table, type);
    add_string(parser->table, parser->fields[TITLE]);
    parser->dump_count++;
}

static void take_attributes(struct parser *parser, const struct xml_tag *tag, enum field first)
{
    for (enum field field = first; field < FIELD_COUNT; field++) {
        xml_copy_text(parser->fields[field], FIELD_SIZE, xml_attribute(tag, attributes[field]));
    }
}

static void take_tag(struct parser *parser, const struct xml_tag *tag)
{
    bool is_dump = text_list_has("rom megarom", tag->name);
    if (tag->opens && (is_dump || text_list_has("software", tag->name))) {
        take_attributes(parser, tag, is_dump ? FIRST_DUMP_FIELD : TITLE);
    }
    for (enum field field = TITLE; !tag->closes && field < FIELD_COUNT; field++) {
        if (text_same_word(tag->name, span_of(elements[field]))) {
            xml_copy_text(parser->fields[field], FIELD_SIZE, tag->text);
        }
    }
    if (is_dump && tag->closes) {
        add_dump(parser);
    }
}

bool database_parse(struct blob xml, const char *path, struct blob *table, struct failure *failure)
{
    struct parser parser = {.table = table};
    struct span left = {(const char *)xml.bytes, xml.size};
    bool ended = false;
    for (struct xml_tag tag; !ended && xml_next_tag(&left, &tag);) {
        take_tag(&parser, &tag);
        ended = tag.closes && text_list_has("softwaredb", tag.name);
    }
    if (parser.dump_count == 0) {
        return refuse(failure, "%s lists no dumps. Use openMSX's softwaredb.xml, in UTF-8.", path);
    }
    return ended || refuse(failure, "%s is cut short. Copy or download it again.", path);
}

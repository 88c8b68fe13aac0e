#include "recognise/types.h"

#include <ctype.h>
#include <string.h>

static const char extensions[] = "rom mx1 mx2 bin ri zip gz";
static const char publishers[] = "Konami Namco Matra ARC";

static const struct rom_type *by_name_or_tag(struct span word)
{
    for (const struct rom_type *type = rom_types; type < rom_types + rom_type_count; type++) {
        if (text_same_word(span_of(type->name), word) || text_list_has(type->tags, word)) {
            return type;
        }
    }
    return NULL;
}

static const struct rom_type *by_database_name(struct span word)
{
    for (const struct rom_type *type = rom_types; type < rom_types + rom_type_count; type++) {
        if (text_list_has(type->database_names, word)) {
            return type;
        }
    }
    return NULL;
}

const struct rom_type *type_by_name(struct span name)
{
    const struct rom_type *type = by_name_or_tag(name);
    return type ? type : by_database_name(name);
}

const struct rom_type *type_by_database_name(const char *name)
{
    return by_database_name(span_of(name));
}

const struct rom_type *type_by_signature(struct span signature)
{
    for (const struct rom_type *type = rom_types; type < rom_types + rom_type_count; type++) {
        if (text_list_has_exactly(type->signatures, signature)) {
            return type;
        }
    }
    return NULL;
}

static bool drop_ending(struct span *word, const char *lower)
{
    size_t length = strlen(lower);
    bool found =
        word->length > length &&
        text_contains_any_case((struct span){word->start + word->length - length, length}, lower);
    word->length -= found ? length : 0;
    return found;
}

static const struct rom_type *by_tag(struct span word)
{
    /* openMSX has a type called 16kB, but in a file name that is a size. */
    if (word.length == 0 || isdigit((uint8_t)*word.start)) {
        return NULL;
    }
    const struct rom_type *type = type_by_name(word);
    /* Other tools add the unit of the bank size, or FR for flash ROM. */
    bool had_ending =
        drop_ending(&word, "kb") || drop_ending(&word, "k") || drop_ending(&word, "-fr");
    return type || !had_ending ? type : type_by_name(word);
}

/* Whether the text is nothing but extensions: ".rom.gz". */
static bool is_extensions(const char *text)
{
    while (*text == '.') {
        struct span word = {text + 1, strcspn(text + 1, ".")};
        if (!text_list_has(extensions, word)) {
            return false;
        }
        text = word.start + word.length;
    }
    return true;
}

/* Round brackets hold no tags: collections put the publisher there, who may be Konami. */
struct tag tag_in_file_name(const char *path)
{
    struct tag last = {0};
    for (const char *at = path ? path_file_name(path) : ""; (at = strpbrk(at, ".["));) {
        bool bracket = *at++ == '[';
        struct span word = {at, strcspn(at, bracket ? "]" : ".")};
        /* The dot in "Vol. 2" or "R.C. Konami" opens no tag. */
        struct tag tag = {.type = !bracket && *at == ' ' ? NULL : by_tag(word)};
        tag.may_be_publisher =
            text_list_has(publishers, word) && (bracket || !is_extensions(at + word.length));
        if (tag.type && (!last.type || last.may_be_publisher || !tag.may_be_publisher)) {
            last = tag;
            bool is_name = text_same_word(word, span_of(tag.type->name));
            last.most_bytes = (is_name ? type_for_size(tag.type, SIZE_MAX) : tag.type)->max_size;
        }
    }
    return last;
}

struct span name_without_tags(const char *path)
{
    struct span name = span_of(path_file_name(path));
    for (size_t dot = name.length; dot-- > 1;) {
        if (name.start[dot] != '.') {
            continue;
        }
        struct span ending = {name.start + dot + 1, name.length - dot - 1};
        if (!text_list_has(extensions, ending) && !by_tag(ending)) {
            break;
        }
        name.length = dot;
    }
    return name;
}

const struct rom_type *type_for_size(const struct rom_type *type, size_t size)
{
    for (const struct rom_type *row = type; row < rom_types + rom_type_count; row++) {
        if (type->max_size < size && strcmp(row->name, type->name) == 0) {
            type = row;
        }
    }
    return type;
}

bool type_is_first_of_name(const struct rom_type *type)
{
    return by_name_or_tag(span_of(type->name)) == type;
}

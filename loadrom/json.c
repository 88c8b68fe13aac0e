#include "loadrom/json.h"

#include <inttypes.h>

#include "loadrom/text.h"

static void start_line(struct json *json)
{
    blob_print(&json->text, "\n%*s", 2 * json->depth, "");
}

static void start_value(struct json *json, const char *key)
{
    if (json->follows_value) {
        blob_print(&json->text, ",");
    }
    if (json->depth > 0) {
        start_line(json);
    }
    if (key) {
        blob_print(&json->text, "\"%s\": ", key);
    }
    json->follows_value = true;
}

static void open_bracket(struct json *json, const char *key, char bracket)
{
    start_value(json, key);
    blob_print(&json->text, "%c", bracket);
    json->depth++;
    json->follows_value = false;
}

static void close_bracket(struct json *json, char bracket)
{
    json->depth--;
    if (json->follows_value) {
        start_line(json);
    }
    blob_print(&json->text, "%c%s", bracket, json->depth == 0 ? "\n" : "");
    json->follows_value = true;
}

void json_open_object(struct json *json, const char *key)
{
    open_bracket(json, key, '{');
}

void json_close_object(struct json *json)
{
    close_bracket(json, '}');
}

void json_open_list(struct json *json, const char *key)
{
    open_bracket(json, key, '[');
}

void json_close_list(struct json *json)
{
    close_bracket(json, ']');
}

static void write_string(struct blob *to, struct span left)
{
    blob_print(to, "\"");
    const char *unwritten = left.start;
    while (left.length > 0) {
        size_t length = text_character_length(left);
        length = length ? length : 1;
        uint32_t escaped = *left.start == '"' || *left.start == '\\' ? (uint32_t)*left.start
                                                                     : text_control_code(left);
        if (escaped != NO_CONTROL_CODE) {
            blob_print(to, "%.*s\\u%04" PRIx32, (int)(left.start - unwritten), unwritten, escaped);
            unwritten = left.start + length;
        }
        span_advance(&left, length);
    }
    blob_print(to, "%s\"", unwritten);
}

void json_text(struct json *json, const char *key, const char *text)
{
    start_value(json, key);
    if (text) {
        write_string(&json->text, span_of(text));
    } else {
        blob_print(&json->text, "null");
    }
}

void json_number(struct json *json, const char *key, uint64_t number)
{
    start_value(json, key);
    blob_print(&json->text, "%" PRIu64, number);
}

void json_flag(struct json *json, const char *key, bool flag)
{
    start_value(json, key);
    blob_print(&json->text, "%s", flag ? "true" : "false");
}

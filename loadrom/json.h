/* Writes JSON. `key` is NULL for a value that is not in an object. Text need not be valid UTF-8,
 * and no control code in it reaches the output. */
#ifndef LOADROM_JSON_H
#define LOADROM_JSON_H

#include "loadrom/blob.h"

/* Starts zeroed. The caller frees `text`. */
struct json {
    struct blob text;
    int depth;
    bool follows_value;
};

void json_open_object(struct json *json, const char *key);
void json_close_object(struct json *json);
void json_open_list(struct json *json, const char *key);
void json_close_list(struct json *json);

/* NULL is written as null. */
void json_text(struct json *json, const char *key, const char *text);
void json_number(struct json *json, const char *key, uint64_t number);
void json_flag(struct json *json, const char *key, bool flag);

#endif

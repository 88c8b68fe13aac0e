#include "cartsim/msx/keyboard.h"

#include <string.h>
#include <strings.h>

#include "cartsim/units.h"

#define SHORTEST_HOLD (20 * MILLISECOND)
#define LONGEST_HOLD  SECOND

enum {
    MODIFIER_ROW = 6,
    SHIFT = 1 << 0,
    CONTROL = 1 << 1,
    SCANS_TO_BE_SEEN = 2, /* the first may be another program's, such as a check for STOP */
    LAST_CONTROL_CODE = 26
};

/* Eight keys a row, from bit 0; a zero is a key that gives no character. */
static const char plain[] = "01234567"
                            "89-=\\[];"
                            "'`,./\0ab"
                            "cdefghij"
                            "klmnopqr"
                            "stuvwxyz"
                            "\0\0\0\0\0\0\0\0"
                            "\0\0\x1B\t\0\b\x18\r"
                            " \x0B\x12\x7F\x1D\x1E\x1F\x1C";
static const char shifted[] = ")!@#$%^&"
                              "*(_+|{}:"
                              "\"~<>?\0AB"
                              "CDEFGHIJ"
                              "KLMNOPQR"
                              "STUVWXYZ";

static bool find_in(const char *keys, size_t count, char character, struct keyboard_key *key)
{
    const char *found = memchr(keys, character, count);
    if (found) {
        key->row = (found - keys) / 8;
        key->bit = (found - keys) % 8;
    }
    return found;
}

static bool find_key(char character, struct keyboard_key *key)
{
    *key = (struct keyboard_key){0};
    if (character == '\0') {
        return false;
    }
    if (find_in(plain, sizeof plain, character, key)) {
        return true;
    }
    if ((uint8_t)character <= LAST_CONTROL_CODE) {
        key->with_control = true;
        return find_in(plain, sizeof plain, (char)('a' + character - 1), key);
    }
    key->with_shift = true;
    return find_in(shifted, sizeof shifted, character, key);
}

static char take_character(const char **text)
{
    static const char escapes[] = "rnet\\", meanings[] = "\r\r\x1B\t\\";
    char character = *(*text)++;
    const char *escape = character == '\\' && **text ? strchr(escapes, **text) : NULL;
    if (escape) {
        ++*text;
        return meanings[escape - escapes];
    }
    return character == '\n' ? '\r' : character;
}

static bool take_prefix(const char **text, const char *prefix)
{
    bool is_there = strncasecmp(*text, prefix, strlen(prefix)) == 0;
    *text += is_there ? strlen(prefix) : 0;
    return is_there;
}

/* `names` are those of the keys from `first_row` on, eight to a row. */
static bool find_name(const char *const *names, unsigned first_row, const char *name, size_t length,
                      struct keyboard_key *key)
{
    for (unsigned i = 0; names[i]; i++) {
        if (strlen(names[i]) == length && strncasecmp(names[i], name, length) == 0) {
            *key = (struct keyboard_key){.row = first_row + i / 8, .bit = i % 8};
            return true;
        }
    }
    return false;
}

static bool take_named_key(const char **text, bool is_move, struct keyboard_key *key)
{
    static const char *const keys[] = {"shift",  "ctrl",   "graph", "caps", "code", "f1",   "f2",
                                       "f3",     "f4",     "f5",    "esc",  "tab",  "stop", "bs",
                                       "select", "return", "space", "home", "ins",  "del",  "left",
                                       "up",     "down",   "right", NULL};
    static const char *const moves[] = {"up", "down", "left", "right", "a", "b", NULL};
    bool is_second = take_prefix(text, is_move ? "2:" : "joystick2-");
    is_move = is_move || is_second || take_prefix(text, "joystick-");
    const char *name = *text;
    size_t length = strcspn(name, ",");
    *text += length + (name[length] == ',');
    if (is_move) {
        return find_name(moves, KEYBOARD_JOYSTICK_ROW + is_second, name, length, key);
    }
    return length == 1 ? find_key(*name, key) : find_name(keys, MODIFIER_ROW, name, length, key);
}

static bool take_key(const char **text, enum keyboard_notation notation, struct keyboard_key *key)
{
    return notation == KEYBOARD_TEXT ? find_key(take_character(text), key)
                                     : take_named_key(text, notation == KEYBOARD_MOVES, key);
}

bool keyboard_can_type(const char *text, enum keyboard_notation notation)
{
    struct keyboard_key key;
    while (*text) {
        if (!take_key(&text, notation, &key)) {
            return false;
        }
    }
    return true;
}

/* The next key's modifiers go down while no key is, so that no scan sees one without the other. */
static void prepare_next_key(struct keyboard *keyboard)
{
    struct keyboard_key *key = &keyboard->key;
    *key = (struct keyboard_key){0};
    keyboard->phase = *keyboard->text && take_key(&keyboard->text, keyboard->notation, key)
                          ? KEYBOARD_BETWEEN_KEYS
                          : KEYBOARD_AFTER_LAST_KEY;
}

void keyboard_type(struct keyboard *keyboard, uint64_t now, const char *text,
                   enum keyboard_notation notation)
{
    keyboard->text = text;
    keyboard->notation = notation;
    keyboard->since = now;
    keyboard->scans = 0;
    if (*text) {
        prepare_next_key(keyboard);
        keyboard->phase = KEYBOARD_BEFORE_FIRST_KEY;
        keyboard->watched_row = keyboard->key.row;
    }
}

void keyboard_hold(struct keyboard *keyboard, const char *names, bool is_down)
{
    struct keyboard_key key;
    while (*names && take_key(&names, KEYBOARD_NAMES, &key)) {
        keyboard->held[key.row] = (keyboard->held[key.row] & ~(1 << key.bit)) | is_down << key.bit;
    }
}

/* A program may stop scanning once it has its key, so only a key's release may go unseen. */
static bool has_lasted(const struct keyboard *keyboard, uint64_t now)
{
    bool must_be_seen =
        keyboard->phase == KEYBOARD_BEFORE_FIRST_KEY || keyboard->phase == KEYBOARD_KEY_DOWN;
    uint64_t hold = keyboard->scans >= SCANS_TO_BE_SEEN ? SHORTEST_HOLD : LONGEST_HOLD;
    return now >= keyboard->since + hold && (keyboard->scans > 0 || !must_be_seen);
}

void keyboard_run_until(struct keyboard *keyboard, uint64_t now)
{
    if (keyboard->phase == KEYBOARD_IDLE || !has_lasted(keyboard, now)) {
        return;
    }
    keyboard->since = now;
    keyboard->scans = 0;
    if (keyboard->phase == KEYBOARD_KEY_DOWN) {
        prepare_next_key(keyboard);
    } else if (keyboard->phase == KEYBOARD_AFTER_LAST_KEY) {
        keyboard->phase = KEYBOARD_IDLE;
    } else {
        keyboard->phase = KEYBOARD_KEY_DOWN;
        keyboard->watched_row = keyboard->key.row;
    }
}

uint8_t keyboard_read_row(struct keyboard *keyboard, unsigned row)
{
    const struct keyboard_key *key = &keyboard->key;
    unsigned down = keyboard->held[row];
    keyboard->scans += row == keyboard->watched_row;
    if (row == MODIFIER_ROW) {
        down |= (key->with_shift ? SHIFT : 0) | (key->with_control ? CONTROL : 0);
    }
    if (row == key->row && keyboard->phase == KEYBOARD_KEY_DOWN) {
        down |= 1 << key->bit;
    }
    return (uint8_t)~down;
}

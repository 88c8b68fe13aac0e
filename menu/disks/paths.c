#include "menu/disks/paths.h"

#include <string.h>

#include "menu/text.h"

enum {
    MOST_COPIES = 99
};

bool path_append(char *path, const char *text)
{
    const size_t length = strlen(path), more = strlen(text);
    if (length + more >= STICK_PATH_SIZE) {
        return false;
    }
    memcpy(path + length, text, more + 1);
    return true;
}

void path_set(char *path, const char *text)
{
    *path = '\0';
    path_append(path, text);
}

bool path_append_number(char *path, uint32_t number)
{
    char digits[sizeof "4294967295"] = "";
    text_add_number(digits, sizeof digits, number);
    return path_append(path, digits);
}

bool path_enter(char *path, const char *name)
{
    return strlen(path) + 1 + strlen(name) < STICK_PATH_SIZE && path_append(path, "/") &&
           path_append(path, name);
}

void path_leave(char *path)
{
    char *slash = strrchr(path, '/');
    *(slash ? slash : path) = '\0';
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

void path_cut_extension(char *path)
{
    char *dot = strrchr(path, '.');
    if (dot && dot > path_name(path)) {
        *dot = '\0';
    }
}

FRESULT path_make_unused(char *path, const char *extension)
{
    const size_t length = strlen(path);
    for (uint32_t copy = 1; copy <= MOST_COPIES; copy++) {
        path[length] = '\0';
        const bool fits = copy == 1 || (path_append(path, " ") && path_append_number(path, copy));
        if (!fits || !path_append(path, extension)) {
            return FR_INVALID_NAME;
        }
        const FRESULT result = f_stat(path, NULL);
        if (result != FR_OK) {
            return result == FR_NO_FILE ? FR_OK : result;
        }
    }
    return FR_EXIST;
}

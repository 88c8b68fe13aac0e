/* All that differs between POSIX and Windows. Paths are UTF-8; what fails sets errno. */
#ifndef LOADROM_PLATFORM_H
#define LOADROM_PLATFORM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum {
    PATH_SIZE = 4096
};

enum path_kind {
    PATH_MISSING,
    PATH_FILE,
    PATH_FOLDER,
    PATH_DEVICE, /* or a pipe */
};

/* Returns the arguments in UTF-8. */
char **platform_start(int *argc, char **argv);

enum path_kind platform_path_kind(const char *path);
bool platform_same_file(const char *a, const char *b);
FILE *platform_open(const char *path, const char *mode);

/* Returns once the bytes written so far are on the medium. */
bool platform_sync(FILE *file);

/* A draft is a new file beside `path` that takes its place, whole, or else disappears.
 * There is one at a time. Close it before ending it. */
FILE *platform_open_draft(const char *path);
bool platform_publish_draft(void);
void platform_discard_draft(void);

#endif

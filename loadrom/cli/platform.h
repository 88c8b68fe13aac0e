/* All that differs between POSIX and Windows. Paths are UTF-8; what fails sets errno. */
#ifndef LOADROM_CLI_PLATFORM_H
#define LOADROM_CLI_PLATFORM_H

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
    PATH_DISK,   /* a device that stores what is written */
};

/* Returns the arguments in UTF-8. */
char **platform_start(int *argc, char **argv);

/* Whether the program was started from the desktop, in a window that closes with it. */
bool platform_has_own_window(void);

/* Lets the user read such a window. */
void platform_finish(void);

bool platform_errors_go_to_terminal(void);

enum path_kind platform_path_kind(const char *path);
bool platform_same_file(const char *a, const char *b);
FILE *platform_open(const char *path, const char *mode);

bool platform_file_size(FILE *file, uint64_t *size);
bool platform_seek(FILE *file, uint64_t offset);

/* Returns once the bytes written so far are on the medium. */
bool platform_sync(FILE *file);

/* A draft is a new file beside `path` that takes its place, whole, or else disappears.
 * There is one at a time. Close it before ending it. */
FILE *platform_open_draft(const char *path);
bool platform_publish_draft(void);
void platform_discard_draft(void);

/* Ends in a separator; empty if it cannot be told. */
const char *platform_program_folder(void);

typedef void name_visitor(const char *name, void *context);
bool platform_list_folder(const char *folder, name_visitor *visit, void *context);

/* Visits the folders where an RP2040's drive could be mounted, some perhaps twice. */
void platform_list_drives(name_visitor *visit, void *context);

/* Returns NULL unless such a drive is connected, and may have to be mounted by hand. */
const char *platform_mounting_hint(void);

void platform_sleep(unsigned milliseconds);

#endif

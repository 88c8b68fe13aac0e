/* Files and complaints. Whatever fails here has already said why on standard error. */
#ifndef CARTSIM_FILES_H
#define CARTSIM_FILES_H

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct file {
    uint8_t *bytes;
    size_t size;
};

/* Prints a line on standard error. Returns false, so that a failure is one statement. */
__attribute__((format(printf, 1, 2))) bool complain(const char *format, ...);
/* The last such line. */
const char *last_complaint(void);

/* Maps a file that is not empty. With `writable`, changes reach it. */
bool file_map(struct file *file, const char *path, bool writable);
void file_unmap(struct file *file);
/* A mapped file fails when it is touched, if the file system has no room for a hole in it or it has
 * been cut short. From now on that jumps to `escape`. */
void file_catch_lost_mappings(sigjmp_buf *escape);

bool file_is_same(const char *path, const char *other_path);

/* An old file keeps its contents until it is emptied, so that a refused call loses nothing. */
FILE *file_create(const char *path);
/* These take NULL too. Closing fails if anything could not be written. */
void file_empty(FILE *stream);
bool file_close(FILE *stream, const char *path);

#endif

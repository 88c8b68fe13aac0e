/* The heap. No function here returns NULL; free() takes all that they return. */
#ifndef LOADROM_MEMORY_H
#define LOADROM_MEMORY_H

#include <stddef.h>

#include "recognise/span.h"

/* Is called when the heap is full, and must not return. The default is abort(). */
extern void (*memory_exhausted)(void);

/* Zeroed. */
void *memory_allocate(size_t count, size_t size);

/* Added bytes are not initialised. */
void *memory_resize(void *old, size_t size);

/* Makes room for one more in an array of `count`, which only this function has allocated. */
void *memory_grow(void *array, size_t count, size_t size);

char *memory_copy_text(struct span text);

#endif

#include "loadrom/memory.h"

#include <stdlib.h>
#include <string.h>

void (*memory_exhausted)(void) = abort;

static void *checked(void *memory)
{
    if (!memory) {
        memory_exhausted();
        abort();
    }
    return memory;
}

void *memory_allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *memory_resize(void *old, size_t size)
{
    return checked(realloc(old, size ? size : 1));
}

void *memory_grow(void *array, size_t count, size_t size)
{
    bool is_power_of_two = (count & (count - 1)) == 0;
    return is_power_of_two ? memory_resize(array, (count ? 2 * count : 1) * size) : array;
}

char *memory_copy_text(struct span text)
{
    return memcpy(memory_allocate(text.length + 1, 1), text.start, text.length);
}

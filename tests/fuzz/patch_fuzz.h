/* Applies a patch in pieces of two sizes, and holds the results against each other. */
#ifndef TESTS_FUZZ_PATCH_FUZZ_H
#define TESTS_FUZZ_PATCH_FUZZ_H

#include <string.h>

#include "recognise/patch.h"
#include "tests/fuzz/fuzz.h"

enum {
    FUZZ_SOURCE_SIZE = 600,
    FUZZ_LARGEST_TARGET = 1 << 17, /* only the start of a larger one is made */
};

static inline struct bytes fuzz_source(void)
{
    static uint8_t source[FUZZ_SOURCE_SIZE];
    for (size_t i = 0; i < sizeof source; i++) {
        source[i] = (uint8_t)i;
    }
    return (struct bytes){source, sizeof source};
}

/* The caller frees `target`, which is exactly as large as `size`, for the sanitizer's sake. */
static inline enum patch_status apply_in_pieces(struct bytes file, uint32_t piece, uint8_t **target,
                                                uint32_t *size)
{
    struct patch patch;
    enum patch_status status = patch_open(&patch, patch_file_in_memory(file), fuzz_source());
    *size = status != PATCH_OK                        ? 0
            : patch.target_size < FUZZ_LARGEST_TARGET ? patch.target_size
                                                      : FUZZ_LARGEST_TARGET;
    require(status != PATCH_OK || patch.target_size <= PATCH_LARGEST_TARGET);
    *target = malloc(*size ? *size : 1);
    while (status == PATCH_OK && patch.made < *size) {
        uint32_t left = *size - patch.made;
        status = patch_next(&patch, *target, *target + patch.made, left < piece ? left : piece);
    }
    require(*patch_status_text(status));
    return status;
}

static inline void fuzz_patch(struct bytes file)
{
    uint8_t *whole, *pieced;
    uint32_t size, pieced_size;
    enum patch_status status = apply_in_pieces(file, UINT32_MAX, &whole, &size);
    require(apply_in_pieces(file, 251, &pieced, &pieced_size) == status && pieced_size == size);
    require(status != PATCH_OK || memcmp(whole, pieced, size) == 0);
    free(whole);
    free(pieced);
}

#endif

/* What patch.c shares with the readers of each format. Failures go to patch->reader.status. */
#ifndef RECOGNISE_PATCH_FORMATS_H
#define RECOGNISE_PATCH_FORMATS_H

#include "recognise/patch.h"

/* Keeps the first failure. */
void patch_fail(struct patch_reader *reader, enum patch_status status);

static inline bool patch_is_good(const struct patch_reader *reader)
{
    return reader->status == PATCH_OK;
}

void patch_read(struct patch_reader *reader, uint8_t *to, uint32_t size);
uint8_t patch_read_byte(struct patch_reader *reader);
void patch_skip(struct patch_reader *reader, uint32_t size);

void ips_open(struct patch *patch);
void ips_next(struct patch *patch, uint8_t *to, uint32_t size);

void bps_open(struct patch *patch);
void bps_next(struct patch *patch, const uint8_t *stored, uint8_t *to, uint32_t size);

#endif

/* What following and sweeping share: one way through the code, and the notes taken along it. */
#ifndef RECOGNISE_SURVEY_PATH_H
#define RECOGNISE_SURVEY_PATH_H

#include "recognise/survey.h"
#include "recognise/units.h"
#include "recognise/z80_step.h"

enum {
    FOLLOWED_SIZE = 32 * KB,
    NO_TARGET = -1,
};

/* How an instruction came to be looked at. */
enum sighting {
    SIGHTING_FOLLOWED,
    SIGHTING_SWEPT,
    SIGHTING_AGAIN, /* with other values in the registers: it is not counted twice */
};

struct path {
    struct z80_registers registers;
    uint16_t pc;        /* 0 in a sweep */
    uint16_t last_read; /* addresses */
    uint16_t last_written;
    uint16_t switched; /* a bit for each bank target that was written lately */
    uint8_t age;       /* of the last such write, in instructions */
    int8_t depth;      /* words on the stack since INIT was called; negative if not known */
    bool page_2_moved; /* it may no longer show the file's second 16 KB */
};

/* The workspace starts with a bit for each offset at which an instruction was followed. */
static inline bool was_followed(const struct recognition_workspace *workspace, size_t offset)
{
    return offset < FOLLOWED_SIZE && workspace->bytes[offset / 8] >> offset % 8 & 1;
}

/* Returns the index in survey.targets, or NO_TARGET. */
int target_at(int32_t address);

/* Steps over the instruction at `offset`, which is inside the ROM. Leaves path->pc alone. */
void path_decode(struct path *path, struct bytes rom, size_t offset, struct z80_step *step);

/* Takes note of a step that was just decoded. */
void path_record(struct path *path, const struct z80_step *step, enum sighting sighting,
                 struct survey *survey);

#endif

/* Rewrites a save without its history, which frees sectors and makes it quick to load. */
#ifndef SAVES_SAVE_COMPACT_H
#define SAVES_SAVE_COMPACT_H

#include "saves/save_writer.h"

enum {
    SAVE_COMPACT_WINDOW = 4 << 10,
};

/* Too much for a stack. */
struct save_compact_workspace {
    struct save_writer writer;
    struct save_info info;
    uint8_t bytes[SAVE_COMPACT_WINDOW];
    uint8_t is_covered[SAVE_COMPACT_WINDOW / 8];
};

/* Longer than any save of its medium is without a history. */
bool save_is_long(const struct save *save);

/* Whether it has several sectors and several commits, so that it might shrink. */
bool save_has_history(const struct save *save);

/* Needs neither the ROM nor its type. If it returns false, the save is as it was. */
bool save_compact(struct save *save, struct save_compact_workspace *workspace);

#endif

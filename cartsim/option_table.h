/* Each option's name, help and reader, in the order of --help. */
#ifndef CARTSIM_OPTION_TABLE_H
#define CARTSIM_OPTION_TABLE_H

#include "cartsim/options.h"

struct option_row {
    const char *name;     /* NULL: `help` is a heading; with no `help` either, the end */
    const char *argument; /* NULL if it takes none */
    const char *help;
    /* Returns NULL, or what to give instead. */
    const char *(*read)(struct options *options, const char *text);
};

extern const struct option_row option_table[];

/* Puts an event in its place in time. */
void option_table_add_event(struct options *options, struct event event);

#endif

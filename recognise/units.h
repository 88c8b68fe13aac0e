/* Sizes, in bytes. */
#ifndef RECOGNISE_UNITS_H
#define RECOGNISE_UNITS_H

enum {
    KB = 1024,
    MB = 1024 * KB
};

#endif

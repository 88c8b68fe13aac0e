/* The log of broken rules. All are counted; the first few of each rule are kept in words. */
#ifndef CARTSIM_BOARD_VIOLATIONS_H
#define CARTSIM_BOARD_VIOLATIONS_H

#include <stddef.h>
#include <stdint.h>

enum {
    VIOLATIONS_KEPT = 64,
    VIOLATIONS_KEPT_OF_A_RULE = 5
};

struct violation {
    uint64_t time;
    char rule[32];
    char detail[200];
};

struct violations {
    uint64_t count;
    size_t kept;
    struct violation list[VIOLATIONS_KEPT];
};

__attribute__((format(printf, 4, 5))) void violations_add(struct violations *violations,
                                                          uint64_t time, const char *rule,
                                                          const char *format, ...);

#endif

/* Simulated time is picoseconds since power-on, in uint64_t. */
#ifndef CARTSIM_UNITS_H
#define CARTSIM_UNITS_H

#include <stdint.h>

#define NANOSECOND  UINT64_C(1000)
#define MICROSECOND (1000 * NANOSECOND)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND      (1000 * MILLISECOND)
#define NEVER       UINT64_MAX

enum {
    KILOBYTE = 1024,
    MEGABYTE = 1024 * KILOBYTE
};

static inline double in_seconds(uint64_t time)
{
    return (double)time / (double)SECOND;
}

static inline double in_nanoseconds(int64_t span)
{
    return (double)span / (double)NANOSECOND;
}

static inline uint64_t earlier(uint64_t one, uint64_t other)
{
    return one < other ? one : other;
}

static inline uint64_t later(uint64_t one, uint64_t other)
{
    return one > other ? one : other;
}

#endif

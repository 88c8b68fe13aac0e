/* What every unit test needs: cmocka, and a seeded random source. */
#ifndef TESTS_SUPPORT_UNIT_H
#define TESTS_SUPPORT_UNIT_H

#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

static inline uint64_t environment_number(const char *name, uint64_t usual)
{
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 0) : usual;
}

/* $DAYBREAK_SEED, or 1. It is printed, so that a failure can be repeated. */
static inline uint64_t random_seed(void)
{
    uint64_t seed = environment_number("DAYBREAK_SEED", 1);
    print_message("DAYBREAK_SEED=%" PRIu64 "\n", seed);
    return seed;
}

/* The length of a random test: `usual`, times $DAYBREAK_SCALE. */
static inline uint32_t scaled(uint32_t usual)
{
    return usual * (uint32_t)environment_number("DAYBREAK_SCALE", 1);
}

/* SplitMix64: any seed will do, and the sequence is the same on every machine. */
static inline uint32_t random_next(uint64_t *seed)
{
    uint64_t mixed = *seed += 0x9E3779B97F4A7C15u;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9u;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBu;
    return (uint32_t)((mixed ^ (mixed >> 31)) >> 32);
}

static inline uint32_t random_below(uint64_t *seed, uint32_t limit)
{
    return random_next(seed) % limit;
}

#endif

/* The boot ROM's floating point. It has no denormals, and its conversions round down and clamp. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "cartsim/rp2040/bootrom.h"

/* Each row of conversions is: signed, signed fixed point, unsigned, unsigned fixed point. */
enum function {
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    SQUARE_ROOT = 6,
    TO_32_BITS,
    FROM_32_BITS = TO_32_BITS + 4,
    FROM_64_BITS = 23,
    TO_64_BITS = FROM_64_BITS + 4,
    TO_OTHER_PRECISION = TO_64_BITS + 4,
};

enum {
    FIXED_POINT = 1,
    UNSIGNED = 2,
};

static uint64_t get_pair(const uint32_t *r)
{
    return (uint64_t)r[1] << 32 | r[0];
}

static void put_pair(uint32_t *r, uint64_t value)
{
    r[0] = (uint32_t)value;
    r[1] = (uint32_t)(value >> 32);
}

static double flushed(double value, bool is_double)
{
    return fabs(value) < (is_double ? DBL_MIN : FLT_MIN) ? copysign(0, value) : value;
}

static double get_number(const uint32_t *r, bool is_double)
{
    uint64_t pair = get_pair(r);
    double wide;
    float narrow;
    memcpy(&wide, &pair, sizeof wide);
    memcpy(&narrow, r, sizeof narrow);
    return flushed(is_double ? wide : narrow, is_double);
}

static void put_number(uint32_t *r, double value, bool is_double)
{
    double wide = flushed(value, is_double);
    float narrow = (float)wide;
    uint64_t pair;
    memcpy(&pair, &wide, sizeof pair);
    if (is_double) {
        put_pair(r, pair);
    } else {
        memcpy(r, &narrow, sizeof narrow);
    }
}

static void to_integer(uint32_t *r, unsigned kind, unsigned bits, bool is_double)
{
    int places = kind & FIXED_POINT ? (int32_t)r[1 + is_double] : 0;
    double value = floor(ldexp(get_number(r, is_double), places));
    unsigned magnitude = kind & UNSIGNED ? bits : bits - 1;
    double limit = ldexp(1, (int)magnitude);
    uint64_t result = UINT64_MAX >> (64 - magnitude);
    if (value < 0) {
        result = kind & UNSIGNED ? 0 : (uint64_t)(int64_t)fmax(value, -limit);
    } else if (value < limit) {
        result = (uint64_t)value;
    }
    put_pair(r, result);
}

static void from_integer(uint32_t *r, unsigned kind, unsigned bits, bool is_double)
{
    int places = kind & FIXED_POINT ? (int16_t)r[bits / 32] : 0;
    uint64_t wide = bits == 64 ? get_pair(r) : kind & UNSIGNED ? r[0] : (uint64_t)(int32_t)r[0];
    put_number(r, ldexp(kind & UNSIGNED ? (double)wide : (double)(int64_t)wide, -places),
               is_double);
}

bool rp_bootrom_float(uint32_t r[4], unsigned function, bool is_double)
{
    double a = get_number(r, is_double);
    double b = get_number(r + 1 + is_double, is_double);
    if (function <= DIVIDE) {
        const double results[] = {a + b, a - b, a * b, a / b};
        put_number(r, results[function], is_double);
    } else if (function == SQUARE_ROOT) {
        put_number(r, a < 0 ? -INFINITY : sqrt(a), is_double);
    } else if (function - TO_32_BITS < 4) {
        to_integer(r, function - TO_32_BITS, 32, is_double);
    } else if (function - TO_64_BITS < 4) {
        to_integer(r, function - TO_64_BITS, 64, is_double);
    } else if (function - FROM_32_BITS < 4) {
        from_integer(r, function - FROM_32_BITS, 32, is_double);
    } else if (function - FROM_64_BITS < 4) {
        from_integer(r, function - FROM_64_BITS, 64, is_double);
    } else if (function == TO_OTHER_PRECISION) {
        put_number(r, a, !is_double);
    } else {
        return false;
    }
    return true;
}

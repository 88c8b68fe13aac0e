#include "cartsim/rp2040/interpolator.h"

/* In words. Each is the first of a row, with one register for each lane or result. */
enum {
    ACCUM = 0,
    BASE = 2,
    POP = 5,
    PEEK = 8,
    CTRL = 11,
    ACCUM_ADD = 13,
    BASE_1AND0 = 15,
};

enum {
    MASK_LSB_SHIFT = 5,
    MASK_MSB_SHIFT = 10,
    SIGNED = 1 << 15,
    CROSS_INPUT = 1 << 16,
    CROSS_RESULT = 1 << 17,
    ADD_RAW = 1 << 18,
    FORCE_MSB_SHIFT = 19,
    BLEND = 1 << 21,
    CLAMP = 1 << 22,
    OVERFLOW_SHIFT = 23,
    FULL = 2, /* the third result */
};

struct outcome {
    uint32_t masked[2], result[3], overflows;
};

static int64_t widen(uint32_t value, uint32_t control)
{
    return control & SIGNED ? (int64_t)(int32_t)value : (int64_t)value;
}

static struct outcome compute(const struct rp_interpolator *unit)
{
    struct outcome out = {0};
    for (unsigned lane = 0; lane < 2; lane++) {
        uint32_t control = unit->control[lane];
        uint32_t input = unit->accumulator[control & CROSS_INPUT ? lane ^ 1 : lane];
        uint32_t shifted = input >> rp_field(control, 0, 5);
        unsigned width = rp_field(control, MASK_MSB_SHIFT, 5) + 1;
        uint32_t masked =
            shifted & rp_low_bits(width) & ~rp_low_bits(rp_field(control, MASK_LSB_SHIFT, 5));
        out.masked[lane] = control & SIGNED ? rp_sign_extend(masked, width) : masked;
        out.result[lane] = unit->base[lane] + (control & ADD_RAW ? input : out.masked[lane]);
        if (shifted & ~rp_low_bits(width)) {
            out.overflows |= 1u << lane | 1u << FULL;
        }
    }
    out.result[FULL] = unit->base[FULL] + out.masked[0] + out.masked[1];

    if (unit->control[0] & BLEND) {
        int64_t from = widen(unit->base[0], unit->control[1]);
        int64_t to = widen(unit->base[1], unit->control[1]);
        out.result[0] = out.masked[1] & 0xFF;
        out.result[1] = (uint32_t)(from + ((to - from) * out.result[0] >> 8));
        out.result[FULL] -= out.masked[1];
    } else if (unit->control[0] & CLAMP) {
        int64_t value = widen(out.masked[0], unit->control[0]);
        out.result[0] = value < widen(unit->base[0], unit->control[0])   ? unit->base[0]
                        : value > widen(unit->base[1], unit->control[0]) ? unit->base[1]
                                                                         : out.masked[0];
    }
    return out;
}

bool rp_interpolator_read(struct rp_interpolator *unit, uint32_t offset, uint32_t *value)
{
    unsigned word = offset / 4;
    struct outcome out = compute(unit);
    if (word < BASE) {
        *value = unit->accumulator[word - ACCUM];
    } else if (word < POP) {
        *value = unit->base[word - BASE];
    } else if (word < CTRL) {
        unsigned which = (word - POP) % RP_COUNT(out.result);
        uint32_t forced = which == FULL ? 0 : rp_field(unit->control[which], FORCE_MSB_SHIFT, 2);
        *value = out.result[which] | forced << 28;
        for (unsigned lane = 0; word < PEEK && lane < 2; lane++) {
            bool cross = unit->control[lane] & CROSS_RESULT;
            unit->accumulator[lane] = out.result[cross ? lane ^ 1 : lane];
        }
    } else if (word < ACCUM_ADD) {
        *value = unit->control[word - CTRL] | (word == CTRL ? out.overflows << OVERFLOW_SHIFT : 0);
    } else if (word < BASE_1AND0) {
        *value = out.masked[word - ACCUM_ADD];
    }
    return word < BASE_1AND0;
}

bool rp_interpolator_write(struct rp_interpolator *unit, unsigned index, uint32_t offset,
                           uint32_t value)
{
    unsigned word = offset / 4;
    if (word < BASE) {
        unit->accumulator[word - ACCUM] = value;
    } else if (word < POP) {
        unit->base[word - BASE] = value;
    } else if (word < CTRL) {
        return false;
    } else if (word < ACCUM_ADD) {
        uint32_t mode = word != CTRL ? 0 : index == 0 ? BLEND : CLAMP;
        unit->control[word - CTRL] = value & ((BLEND - 1) | mode);
    } else if (word < BASE_1AND0) {
        unit->accumulator[word - ACCUM_ADD] += value;
    } else {
        for (unsigned lane = 0; lane < 2; lane++) {
            uint32_t half = rp_field(value, 16 * lane, 16);
            bool is_signed = unit->control[unit->control[0] & BLEND ? 1 : lane] & SIGNED;
            unit->base[lane] = is_signed ? rp_sign_extend(half, 16) : half;
        }
    }
    return true;
}

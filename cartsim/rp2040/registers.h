/* What the chip's register blocks share: bit fields, atomic writes, plain registers, FIFOs. */
#ifndef CARTSIM_RP2040_REGISTERS_H
#define CARTSIM_RP2040_REGISTERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RP_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* For the few functions that run for every instruction. */
#define RP_HOT       static inline __attribute__((always_inline))
#define RP_RARELY(x) __builtin_expect((x) != 0, 0)

struct rp2040;

static inline uint32_t rp_low_bits(unsigned count)
{
    return (uint32_t)((UINT64_C(1) << count) - 1);
}

static inline uint32_t rp_field(uint32_t value, unsigned lowest, unsigned width)
{
    return value >> lowest & rp_low_bits(width);
}

static inline bool rp_bit(uint32_t value, unsigned bit)
{
    return value >> bit & 1;
}

static inline uint32_t rp_sign_extend(uint32_t value, unsigned width)
{
    uint32_t sign = 1u << (width - 1);
    return ((value & rp_low_bits(width)) ^ sign) - sign;
}

static inline uint32_t rp_rotate_right(uint32_t value, unsigned count)
{
    return value >> (count & 31) | value << (-count & 31);
}

static inline uint64_t rp_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t rp_max(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

uint32_t rp_reverse_bits(uint32_t value);

/* Bytes that mean nothing, and are the same in every run. */
static inline uint8_t rp_junk(uint32_t *state)
{
    *state = *state * 1664525u + 1013904223u; /* any full-period generator will do */
    return (uint8_t)(*state >> 24);
}

/* A write through any of the four aliases. Strobes and write-1-to-clear bits take `operand`. */
struct rp_write {
    uint32_t operand, keep, flip;
    bool is_atomic;
};

static inline struct rp_write rp_plain_write(uint32_t value)
{
    return (struct rp_write){.operand = value, .flip = value};
}

static inline uint32_t rp_written(uint32_t old, struct rp_write write)
{
    return (old & write.keep) ^ write.flip;
}

/* A row of a table of registers, indexed by offset / 4. Rows left out are not modelled. */
struct rp_register {
    uint32_t writable, reset;
};

void rp_registers_reset(const struct rp_register *table, size_t count, uint32_t *values);
bool rp_registers_read(const struct rp_register *table, size_t count, const uint32_t *values,
                       uint32_t offset, uint32_t *value);
bool rp_registers_write(const struct rp_register *table, size_t count, uint32_t *values,
                        uint32_t offset, struct rp_write write);

/* Its owner knows the depth, and checks `level` first. */
enum {
    RP_FIFO_CAPACITY = 16
};

struct rp_fifo {
    uint32_t first, level;
    uint32_t words[RP_FIFO_CAPACITY];
};

static inline void rp_fifo_push(struct rp_fifo *fifo, uint32_t word)
{
    fifo->words[(fifo->first + fifo->level++) % RP_FIFO_CAPACITY] = word;
}

static inline uint32_t rp_fifo_pop(struct rp_fifo *fifo)
{
    fifo->level--;
    return fifo->words[fifo->first++ % RP_FIFO_CAPACITY];
}

#endif

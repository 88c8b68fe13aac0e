#include "cartsim/rp2040/registers.h"

uint32_t rp_reverse_bits(uint32_t value)
{
    value = (value & 0x55555555u) << 1 | (value >> 1 & 0x55555555u);
    value = (value & 0x33333333u) << 2 | (value >> 2 & 0x33333333u);
    value = (value & 0x0F0F0F0Fu) << 4 | (value >> 4 & 0x0F0F0F0Fu);
    return __builtin_bswap32(value);
}

static bool is_modelled(const struct rp_register *table, size_t count, size_t index)
{
    return index < count && (table[index].writable | table[index].reset) != 0;
}

void rp_registers_reset(const struct rp_register *table, size_t count, uint32_t *values)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = table[i].reset;
    }
}

bool rp_registers_read(const struct rp_register *table, size_t count, const uint32_t *values,
                       uint32_t offset, uint32_t *value)
{
    if (!is_modelled(table, count, offset / 4)) {
        return false;
    }
    *value = values[offset / 4];
    return true;
}

bool rp_registers_write(const struct rp_register *table, size_t count, uint32_t *values,
                        uint32_t offset, struct rp_write write)
{
    size_t index = offset / 4;
    if (!is_modelled(table, count, index)) {
        return false;
    }
    values[index] ^= (values[index] ^ rp_written(values[index], write)) & table[index].writable;
    return true;
}

/* The crossbar: the address map, and who waits for whom.
 *
 *     00000000 ROM          14000000 XIP control    20000000 SRAM, striped    40000000 APB
 *     10000000 flash, in    15000000 cache as SRAM  20040000 SRAM 4 and 5     50000000 fast
 *              four aliases 18000000 SSI            21000000 SRAM, by bank             peripherals
 *
 * A port serves one master a cycle. Of two that want the same cycle, the one with the lower
 * priority, or else the later in the scheduler's order, waits.
 *
 * Not modelled: the performance counters. */
#ifndef CARTSIM_RP2040_BUS_H
#define CARTSIM_RP2040_BUS_H

#include <string.h>

#include "cartsim/rp2040/registers.h"

#define RP_XIP_BASE          0x10000000u
#define RP_SRAM_BASE         0x20000000u
#define RP_SRAM_BY_BANK_BASE 0x21000000u
#define RP_APB_BASE          0x40000000u
#define RP_FAST_BASE         0x50000000u
#define RP_SIO_BASE          0xD0000000u
#define RP_SCS_BASE          0xE000E000u

enum {
    RP_ROM_SIZE = 0x4000,
    RP_STRIPED_SIZE = 0x40000,
    RP_SRAM_SIZE = 0x42000,
    RP_CLAIM_WINDOW = 16, /* cycles; longer than the longest LDM */
};

/* The ports, and after them the other things that a core can spin on. */
enum rp_source {
    RP_PORT_SRAM0,
    RP_PORT_SRAM4 = 4,
    RP_PORT_ROM = 6,
    RP_PORT_XIP,
    RP_PORT_APB,
    RP_PORT_FAST,
    RP_PORTS,
    RP_SOURCE_GPIO = RP_PORTS,
    RP_SOURCE_SIO,
    RP_SRAM_PORTS = (1 << RP_PORT_ROM) - 1,
};

struct rp_bus {
    uint32_t urgent_agents; /* a bit for each master with high priority */
    uint64_t steady_until;  /* see rp_steady_until */
    uint32_t extra_waits;   /* set by a register that holds its reader up */
    uint64_t last_claim_ahead;
    uint64_t busy_until[RP_PORTS];              /* for ports with wait states */
    uint64_t claims[RP_CLAIM_WINDOW][RP_PORTS]; /* the turn that has the port in that cycle */
};

struct rp_access {
    unsigned agent;
    uint32_t address;
    unsigned size;
    bool write;
    uint32_t value;
};

/* The address phase, from `cycle` on. Returns the cycle before the last of the data phase: `cycle`
 * itself if nothing waits. */
uint64_t rp_bus_begin(struct rp2040 *chip, const struct rp_access *access, uint64_t cycle);
/* The data phase, now. Returns the cycles that flash adds. */
uint32_t rp_bus_finish(struct rp2040 *chip, struct rp_access *access);
/* Both phases at once, for masters that need not be in step with others. Returns as begin does. */
uint64_t rp_bus_transfer(struct rp2040 *chip, struct rp_access *access, uint64_t cycle);
/* Settles a claim on a cycle that is taken. Returns the cycle granted. */
uint64_t rp_bus_arbitrate(struct rp2040 *chip, unsigned agent, unsigned port, uint64_t cycle);

/* Where an address lies in the chip's `sram`, or RP_SRAM_SIZE or more if it does not. */
RP_HOT uint32_t rp_sram_offset(uint32_t address)
{
    if (address - RP_SRAM_BY_BANK_BASE < RP_STRIPED_SIZE) {
        return (address & 0xFFFC) << 2 | (address >> 14 & 0xC) | (address & 3);
    }
    return address - RP_SRAM_BASE;
}

RP_HOT unsigned rp_sram_port(uint32_t offset)
{
    return offset < RP_STRIPED_SIZE ? offset >> 2 & 3 : RP_PORT_SRAM4 + (offset >> 12 & 1);
}

/* RP_PORTS for an address that no port serves. */
RP_HOT unsigned rp_bus_port(uint32_t address)
{
    switch (address >> 28) {
    case RP_FAST_BASE >> 28:
        return RP_PORT_FAST;
    case RP_XIP_BASE >> 28:
        return RP_PORT_XIP;
    case RP_APB_BASE >> 28:
        return RP_PORT_APB;
    case 0:
        return RP_PORT_ROM;
    default: {
        uint32_t offset = rp_sram_offset(address);
        return offset < RP_SRAM_SIZE ? rp_sram_port(offset) : RP_PORTS;
    }
    }
}

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "memory is kept in the host's order");

RP_HOT uint32_t rp_get_bytes(const uint8_t *bytes, unsigned size)
{
    uint32_t word;
    uint16_t half;
    if (size == 4) {
        memcpy(&word, bytes, sizeof word);
        return word;
    }
    if (size == 2) {
        memcpy(&half, bytes, sizeof half);
        return half;
    }
    return bytes[0];
}

RP_HOT void rp_put_bytes(uint8_t *bytes, unsigned size, uint32_t value)
{
    if (size == 4) {
        memcpy(bytes, &value, 4);
    } else if (size == 2) {
        memcpy(bytes, &value, 2);
    } else {
        bytes[0] = (uint8_t)value;
    }
}

#endif

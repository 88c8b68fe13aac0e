/* The small blocks that control the chip: resets, power-on states, the regulator, bus priority,
 * and its configuration and identity.
 *
 * The core is rated for 1.05 to 1.16 V. A higher setting counts only once it has settled.
 *
 * Not modelled: forcing off anything but core 1, the brown-out detector's effect, debug. */
#ifndef CARTSIM_RP2040_SYSTEM_H
#define CARTSIM_RP2040_SYSTEM_H

#include "cartsim/rp2040/core.h"

/* Bits of RESETS. */
enum rp_block {
    RP_BLOCK_BUSCTRL = 1,
    RP_BLOCK_DMA = 2,
    RP_BLOCK_IO_BANK0 = 5,
    RP_BLOCK_IO_QSPI = 6,
    RP_BLOCK_PADS_BANK0 = 8,
    RP_BLOCK_PADS_QSPI = 9,
    RP_BLOCK_PIO0 = 10,
    RP_BLOCK_PIO1 = 11,
    RP_BLOCK_PLL_SYS = 12,
    RP_BLOCK_PLL_USB = 13,
    RP_BLOCK_SYSCFG = 18,
    RP_BLOCK_SYSINFO = 19,
    RP_BLOCK_TBMAN = 20,
    RP_BLOCK_TIMER = 21,
    RP_BLOCK_USB = 24,
    RP_ALL_BLOCKS = (1 << 25) - 1,
};

struct rp_system {
    uint32_t in_reset, sio_bypass, nmi_mask[RP_CORES];
    uint32_t watchdog_blocks, watchdog_states, forced_off, priority;
    uint32_t regulator, brown_out, previous_millivolts;
    uint64_t settled_at;
    bool reset_by_run;
};

void rp_system_reset(struct rp2040 *chip);
/* Resets these blocks, and holds them so. */
void rp_system_reset_blocks(struct rp2040 *chip, uint32_t blocks);
uint32_t rp_system_millivolts(const struct rp2040 *chip);

bool rp_resets_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_resets_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_psm_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_psm_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_vreg_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_vreg_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_busctrl_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_busctrl_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_syscfg_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_syscfg_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_sysinfo_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_tbman_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);

#endif

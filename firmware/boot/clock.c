#include "firmware/boot/clock.h"

#include "hardware/clocks.h"
#include "hardware/structs/pll.h"
#include "hardware/structs/resets.h"
#include "hardware/structs/vreg_and_chip_reset.h"
#include "hardware/structs/xosc.h"
#include "hardware/vreg.h"

/* The SDK's allowance for slow crystals. The regulator settles within the same time. */
enum {
    CRYSTAL_START_MS = 6,
    CRYSTAL_DELAY_UNIT = 256
};

static inline void wait_for(const io_ro_32 *reg, uint32_t bits)
{
    while (!(*reg & bits)) {
        tight_loop_contents();
    }
}

void boot_raise_clock(void)
{
    hw_write_masked(&vreg_and_chip_reset_hw->vreg,
                    VREG_VOLTAGE_1_15 << VREG_AND_CHIP_RESET_VREG_VSEL_LSB,
                    VREG_AND_CHIP_RESET_VREG_VSEL_BITS);

    xosc_hw->ctrl = XOSC_CTRL_FREQ_RANGE_VALUE_1_15MHZ;
    xosc_hw->startup = XOSC_HZ / 1000 * CRYSTAL_START_MS / CRYSTAL_DELAY_UNIT;
    hw_set_bits(&xosc_hw->ctrl, XOSC_CTRL_ENABLE_VALUE_ENABLE << XOSC_CTRL_ENABLE_LSB);
    wait_for(&xosc_hw->status, XOSC_STATUS_STABLE_BITS);

    hw_clear_bits(&resets_hw->reset, RESETS_RESET_PLL_SYS_BITS);
    wait_for(&resets_hw->reset_done, RESETS_RESET_PLL_SYS_BITS);
    pll_sys_hw->cs = PLL_SYS_REFDIV;
    pll_sys_hw->fbdiv_int = PLL_SYS_VCO_FREQ_HZ / (XOSC_HZ / PLL_SYS_REFDIV);
    hw_clear_bits(&pll_sys_hw->pwr, PLL_PWR_PD_BITS | PLL_PWR_VCOPD_BITS);
    wait_for(&pll_sys_hw->cs, PLL_CS_LOCK_BITS);
    pll_sys_hw->prim = PLL_SYS_POSTDIV1 << PLL_PRIM_POSTDIV1_LSB | PLL_SYS_POSTDIV2
                                                                       << PLL_PRIM_POSTDIV2_LSB;
    hw_clear_bits(&pll_sys_hw->pwr, PLL_PWR_POSTDIVPD_BITS);

    /* Out of reset the auxiliary source is already this PLL. */
    hw_set_bits(&clocks_hw->clk[clk_sys].ctrl, CLOCKS_CLK_SYS_CTRL_SRC_VALUE_CLKSRC_CLK_SYS_AUX);
}

/*
 * The smallest cartridge that keeps every bus rule, and a choice of ways to break one.
 * Build it with -DFLAW=name, and -DCYCLES=n for the flaws that take time.
 *
 * It answers memory reads with the address's low byte, and reads of port 40h with 40h.
 */
#include <stdbool.h>
#include <stdint.h>

enum flaw {
    NONE,
    DAWDLES,            /* for CYCLES before it answers */
    LINGERS,            /* for CYCLES before it lets go */
    CHANGES_ITS_MIND,   /* CYCLES after it has answered */
    WAITS,              /* holds /WAIT for CYCLES, then answers */
    DAWDLES_THEN_WAITS, /* for CYCLES before /WAIT, and longer under it */
    IGNORES_SLTSL,
    IGNORES_RD,
    ANSWERS_EVERY_PORT,
    DRIVES_WAIT_HIGH,
    DRIVES_BUSDIR_HIGH,
    DRIVES_AN_ADDRESS_LINE,
    PULLS_BUSDIR_FOR_MEMORY,
    FORGETS_BUSDIR,
    HOLDS_WAIT_FOR_EVER,
    EXPANDS_LATE, /* every address is a subslot register, once the RP2040 is up */
    OVERCLOCKS,
    OVERCLOCKS_THE_FLASH,
    RAISES_THE_VOLTAGE,
    READS_A_MISSING_REGISTER,
    READS_UNALIGNED
};

#ifndef FLAW
#define FLAW NONE
#endif
#ifndef CYCLES
#define CYCLES 0
#endif

#define WORD(address) (*(volatile uint32_t *)(uintptr_t)(address))

#define XIP_UNCACHED     WORD(0x13000000)
#define SSI_ENABLE       WORD(0x18000008)
#define SSI_DIVIDER      WORD(0x18000014)
#define CLK_REF_CTRL     WORD(0x40008030)
#define CLK_SYS_CTRL     WORD(0x4000803C)
#define RESET            WORD(0x4000C000)
#define RESET_DONE       WORD(0x4000C008)
#define GPIO_CTRL(pin)   WORD(0x40014004 + 8 * (pin))
#define PAD(pin)         WORD(0x4001C004 + 4 * (pin))
#define XOSC_CTRL        WORD(0x40024000)
#define XOSC_STATUS      WORD(0x40024004)
#define PLL_CS           WORD(0x40028000)
#define PLL_POWER        WORD(0x40028004)
#define PLL_FEEDBACK     WORD(0x40028008)
#define PLL_DIVIDERS     WORD(0x4002800C)
#define VREG             WORD(0x40064000)
#define NO_SUCH_DEVICE   0x40070000
#define GPIO_IN          WORD(0xD0000004)
#define GPIO_OUT         WORD(0xD0000010)
#define GPIO_DRIVE       WORD(0xD0000020)
#define STABLE_OR_LOCKED (UINT32_C(1) << 31)

enum {
    BLOCKS_USED = 1 << 5 | 1 << 8 | 1 << 12, /* GPIO, pads, the system's PLL */
    XOSC_ON = 0xFABAA0,
    FROM_XOSC = 2,
    FROM_PLL = 1,
    VREG_1_15_VOLTS = 0xC1,
    VREG_1_30_VOLTS = 0xF1,
    FUNCTION_SIO = 5,
    PAD_WITHOUT_PULLS = 0x52,

    PINS = 30,
    DATA_SHIFT = 16,
    DATA = 0xFF << DATA_SHIFT,
    RD = 1 << 24,
    WR = 1 << 25,
    IORQ = 1 << 26,
    SLTSL = 1 << 27,
    WAIT = 1 << 28,
    BUSDIR = 1 << 29,
    OUR_PORT = 0x40,
    CYCLES_A_TURN = 3,
    MICROSECOND_CYCLES = 200
};

static inline void spend(uint32_t cycles)
{
    uint32_t turns = cycles / CYCLES_A_TURN;
    if (turns > 0) {
        __asm__ volatile(".syntax unified\n1: subs %0, #1\nbne 1b" : "+l"(turns) : : "cc");
    }
}

static void start_clock(void)
{
    VREG = FLAW == RAISES_THE_VOLTAGE ? VREG_1_30_VOLTS : VREG_1_15_VOLTS;
    XOSC_CTRL = XOSC_ON;
    while (!(XOSC_STATUS & STABLE_OR_LOCKED)) {
    }
    CLK_REF_CTRL = FROM_XOSC;
    PLL_FEEDBACK = FLAW == OVERCLOCKS ? 125 : 100; /* times 12 MHz */
    PLL_DIVIDERS = 6 << 16 | 1 << 12;
    PLL_POWER = 0;
    while (!(PLL_CS & STABLE_OR_LOCKED)) {
    }
    CLK_SYS_CTRL = FROM_PLL;
}

static void misbehave_once(void)
{
    switch ((enum flaw)FLAW) {
    case DRIVES_WAIT_HIGH:
        GPIO_OUT = WAIT;
        GPIO_DRIVE = WAIT;
        break;
    case DRIVES_BUSDIR_HIGH:
        GPIO_OUT = BUSDIR;
        GPIO_DRIVE = BUSDIR;
        break;
    case DRIVES_AN_ADDRESS_LINE:
        GPIO_DRIVE = 1;
        break;
    case HOLDS_WAIT_FOR_EVER:
        for (;;) {
            GPIO_DRIVE = WAIT;
        }
    case READS_A_MISSING_REGISTER:
        (void)WORD(NO_SUCH_DEVICE);
        break;
    case READS_UNALIGNED:
        (void)WORD(GPIO_IN | 1);
        break;
    default:
        break;
    }
}

static inline void answer(uint32_t byte, uint32_t busdir)
{
    if (FLAW == DAWDLES || FLAW == DAWDLES_THEN_WAITS) {
        spend(CYCLES);
    }
    if (FLAW == WAITS || FLAW == DAWDLES_THEN_WAITS) {
        GPIO_DRIVE = WAIT;
        spend(FLAW == WAITS ? CYCLES : MICROSECOND_CYCLES);
    }
    GPIO_OUT = byte << DATA_SHIFT & DATA;
    GPIO_DRIVE = DATA | busdir;
    if (FLAW == CHANGES_ITS_MIND) {
        spend(CYCLES);
        GPIO_OUT = ~byte << DATA_SHIFT & DATA;
    }
    while (!(GPIO_IN & RD)) {
    }
    if (FLAW == LINGERS) {
        spend(CYCLES);
    }
    GPIO_DRIVE = 0;
}

static void serve(void)
{
    uint32_t memory_read = FLAW == IGNORES_SLTSL ? RD : FLAW == IGNORES_RD ? SLTSL : RD | SLTSL;
    uint32_t written = 0;
    for (;;) {
        uint32_t pins = GPIO_IN;
        if (FLAW == EXPANDS_LATE && !(pins & (WR | SLTSL))) {
            written = pins >> DATA_SHIFT;
        } else if (!(pins & memory_read)) {
            answer(FLAW == EXPANDS_LATE ? ~written : pins,
                   FLAW == PULLS_BUSDIR_FOR_MEMORY ? BUSDIR : 0);
        } else if (!(pins & (RD | IORQ)) &&
                   ((uint8_t)pins == OUR_PORT || FLAW == ANSWERS_EVERY_PORT)) {
            answer(pins, FLAW == FORGETS_BUSDIR ? 0 : BUSDIR);
        }
    }
}

int main(void)
{
    RESET &= ~BLOCKS_USED;
    while (~RESET_DONE & BLOCKS_USED) {
    }
    if (FLAW == OVERCLOCKS_THE_FLASH) {
        SSI_ENABLE = 0;
        SSI_DIVIDER = 2;
        SSI_ENABLE = 1;
    }
    start_clock();
    (void)XIP_UNCACHED;
    for (int pin = 0; pin < PINS; pin++) {
        PAD(pin) = PAD_WITHOUT_PULLS;
        GPIO_CTRL(pin) = FUNCTION_SIO;
    }
    misbehave_once();
    GPIO_DRIVE = 0;
    serve();
}

/*
 * The Konami SCC mapper. Its hook has no time to change the page table at 7.16 MHz. So 9800h always
 * has the SCC's window, and that window shows the ROM while the SCC is hidden.
 */
#include "cart/rom/rom_mapper.h"

enum {
    BANK_RANGE = SCC_BANK_REGISTER >> SCC_RANGE_BITS,
    SCC_RANGE = SCC_ADDRESS >> SCC_RANGE_BITS,
};

/* This defines the hook. The RP2040 runs the assembly below, which does the same. */
static void decode(void *device, uint32_t address, uint32_t value)
{
    struct scc *scc = device;
    struct bus_view view = scc->konami.banks[value];
    struct rom_window *window = scc->konami.registers[address >> ROM_REGISTER_BITS];
    if (scc_is_at(scc, address)) {
        scc_write(scc, address, value);
    } else if (window) {
        rom_show(window, view);
    }
    if (window == scc->konami.window) {
        const bool is_shown = (value & SCC_BANK) == SCC_BANK;
        scc->shown_range = is_shown ? SCC_RANGE : SCC_HIDDEN;
        bus_show(&scc->window,
                 is_shown ? (struct bus_view){scc->present_view, SCC_VIEW_SIZE - 1} : view);
    }
}

#ifdef __ARM_ARCH_6M__
#define FIELD(name) "i"(offsetof(struct scc, name))

/* GCC's best takes 53 cycles, a fifth of them to save registers, and about 44 are to be had. The
 * numbers are each path's cycles. r0 is the SCC, r1 the address and r2 the value. */
__attribute__((naked)) static void decode_quickly(void)
{
    __asm__(".syntax unified\n"
            "    lsrs  r3, r1, %[range_bits]\n"
            "    cmp   r3, %[scc_range]\n"
            "    beq   2f\n"
            "    cmp   r3, %[bank_range]\n"
            "    beq   6f\n"

            /* Any other bank register: 24. */
            "    ldr   r1, [r0, %[registers]]\n"
            "    lsls  r3, #2\n"
            "    ldr   r1, [r1, r3]\n"
            "    cmp   r1, #0\n"
            "    beq   1f\n"
            "    ldr   r0, [r0, %[banks]]\n"
            "    lsls  r2, #3\n"
            "    adds  r0, r2\n"
            "    ldmia r0!, {r2, r3}\n"
            "    stmia r1!, {r2, r3}\n"
            "1:  bx    lr\n"

            /* A wave: 35. */
            "2:  ldrb  r3, [r0, %[shown_range]]\n"
            "    cmp   r3, %[scc_range]\n"
            "    bne   1b\n"
            "    uxtb  r1, r1\n"
            "    cmp   r1, %[row_e0]\n"
            "    bhs   5f\n"
            "    ldrb  r3, [r0, %[writable_end]]\n"
            "    cmp   r1, r3\n"
            "    bhs   4f\n"
            "    adds  r3, r0, r1\n"
            "    adds  r3, %[view]\n"
            "    strb  r2, [r3]\n"
            "    adds  r3, #255\n"
            "    strb  r2, [r3, #1]\n" /* each view is 256 bytes after the last */
            "    adds  r3, #255\n"
            "    strb  r2, [r3, #2]\n"
            "    adds  r3, #255\n"
            "    strb  r2, [r3, #3]\n"
            "3:  lsls  r1, #8\n"
            "    orrs  r1, r2\n"
            "    ldr   r0, [r0, %[listener]]\n"
            "    str   r1, [r0]\n"
            "    bx    lr\n"

            /* A control: 27. */
            "4:  lsrs  r3, r1, #5\n"
            "    cmp   r3, %[row_80] >> 5\n"
            "    beq   3b\n"
            "    bx    lr\n"

            /* The deformation register: 34. */
            "5:  lsrs  r3, r2, #6\n"
            "    adds  r1, r0, r3\n"
            "    ldrb  r1, [r1, %[writable_ends]]\n"
            "    strb  r1, [r0, %[writable_end]]\n"
            "    lsls  r3, #2\n"
            "    adds  r3, r0\n"
            "    ldr   r3, [r3, %[views]]\n"
            "    str   r3, [r0, %[present_view]]\n"
            "    str   r3, [r0, %[window]]\n"
            "    movs  r1, %[deformation]\n"
            "    b     3b\n"

            /* The bank register at 9000h: 32. */
            "6:  ldr   r1, [r0, %[banks]]\n"
            "    lsls  r3, r2, #3\n"
            "    adds  r1, r3\n"
            "    ldmia r1, {r1, r3}\n"
            "    mvns  r2, r2\n"
            "    lsls  r2, #26\n" /* zero if all of SCC_BANK's bits were set */
            "    ldr   r2, [r0, %[rom_window]]\n"
            "    stmia r2!, {r1, r3}\n"
            "    bne   7f\n"
            "    ldr   r1, [r0, %[present_view]]\n"
            "    movs  r3, #255\n"
            "    movs  r2, %[scc_range]\n"
            "    strb  r2, [r0, %[shown_range]]\n"
            "    adds  r0, %[window]\n"
            "    stmia r0!, {r1, r3}\n"
            "    bx    lr\n"
            "7:  movs  r2, %[hidden]\n"
            "    strb  r2, [r0, %[shown_range]]\n"
            "    adds  r0, %[window]\n"
            "    stmia r0!, {r1, r3}\n"
            "    bx    lr\n"
            :
            : [range_bits] "i"(SCC_RANGE_BITS), [scc_range] "i"(SCC_RANGE),
              [bank_range] "i"(BANK_RANGE), [hidden] "i"(SCC_HIDDEN), [row_80] "i"(SCC_ROW_80),
              [row_e0] "i"(SCC_ROW_E0), [deformation] "i"(SOUND_DEFORMATION),
              [shown_range] FIELD(shown_range), [writable_end] FIELD(writable_end),
              [writable_ends] FIELD(writable_ends), [listener] FIELD(listener),
              [present_view] FIELD(present_view), [views] FIELD(views), [window] FIELD(window),
              [view] FIELD(contents), [banks] FIELD(konami.banks),
              [registers] FIELD(konami.registers), [rom_window] FIELD(konami.window));
}

_Static_assert(SCC_VIEWS == 4 && SCC_VIEW_SIZE == 256, "the hook steps through the views");
#define HOOK ((bus_write_hook *)decode_quickly)
#else
#define HOOK decode
#endif

void scc_add_to_konami(const struct rom_setup *setup)
{
    struct scc *scc = scc_init(setup, SCC_ORIGINAL);
    scc->konami.banks = setup->mapper->views;
    scc->konami.registers = setup->mapper->registers;
    scc->konami.window = rom_register_at(setup->mapper, SCC_BANK_REGISTER);
    scc_show(scc, SCC_ADDRESS, true, NULL);
    decode(scc, SCC_BANK_REGISTER, scc->konami.window->bank);
    setup->map->memory_writer = (struct bus_writer){HOOK, scc};
}

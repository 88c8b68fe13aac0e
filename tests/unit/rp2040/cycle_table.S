/*
 * The instruction summary of the Cortex-M0+ Technical Reference Manual, with the RP2040's
 * single-cycle multiplier and I/O port, and the waits of its peripheral buses.
 *
 * Each row is: its size, its cycles, its text, the instruction, BKPT. As a row starts, r1 and SP
 * point to SRAM, r2 is 0, r3 points to SIO, r4 to a PIO block and r5 to the timer. r6, LR and every
 * word of that SRAM hold the address of the BKPT. Z is set.
 */
#include "hardware/platform_defs.h"
#include "hardware/regs/pio.h"
#include "hardware/regs/sio.h"
#include "hardware/regs/timer.h"

    .syntax unified
    .thumb

.macro row cycles, instruction:vararg
    .balign 4
0:  .byte   9f - 0b, \cycles, 7f - 0b, 8f - 0b
    .asciz  "\instruction"
    .balign 4
7:  \instruction
8:  bkpt    0
    .balign 4
9:
.endm

    row 1, movs r0, #1
    row 1, movs r0, r1
    row 1, mov r8, r1
    row 2, mov pc, r6
    row 1, add r0, r8
    row 1, add sp, #8
    row 1, sub sp, #8
    row 1, add r0, sp, #8
    row 1, add r0, pc, #8
    row 1, cmp r0, r8
    row 1, cmp r0, #1
    row 1, rsbs r0, r1, #0
.irp op, adds, subs
    row 1, \op r0, r1, #1
    row 1, \op r0, r1, r2
    row 1, \op r0, #100
.endr
.irp op, lsls, lsrs, asrs
    row 1, \op r0, r1, #3
.endr
.irp op, adcs, sbcs, muls, cmp, cmn, ands, eors, orrs, bics, mvns, tst, lsls, lsrs, asrs, rors
    row 1, \op r0, r1
.endr
.irp op, sxth, sxtb, uxth, uxtb, rev, rev16, revsh
    row 1, \op r0, r1
.endr

.irp op, ldr, ldrh, ldrb, str, strh, strb
    row 2, \op r0, [r1, #4]
.endr
.irp op, ldr, ldrh, ldrb, ldrsh, ldrsb, str, strh, strb
    row 2, \op r0, [r1, r2]
.endr
    row 2, ldr r0, [pc, #0]
    row 2, ldr r0, [sp, #4]
    row 2, str r0, [sp, #4]
    row 2, ldm r1!, {r0}
    row 4, ldm r1, {r0-r2}
    row 5, stm r1!, {r0, r2-r4}
    row 3, push {r0, r1}
    row 10, push {r0-r7, lr}
    row 3, pop {r0, r1}
    row 4, pop {pc}
    row 6, pop {r0, r1, pc}

    row 2, beq .+2
    row 1, bne .+2
    row 2, b .+2
    row 3, bl .+4
    row 2, bx lr
    row 2, blx r6

    row 1, cpsid i
    row 1, cpsie i
    row 3, mrs r0, primask
    row 3, msr primask, r0
    row 1, sev
    row 1, yield
    row 1, nop
    row 3, isb
    row 3, dmb
    row 3, dsb

    row 1, ldr r0, [r3, #SIO_GPIO_IN_OFFSET]
    row 1, ldr r0, [r3, #SIO_CPUID_OFFSET]
    row 1, str r0, [r3, #SIO_GPIO_OUT_OFFSET]
    row 2, ldr r0, [r4, #PIO_FSTAT_OFFSET]
    row 2, str r0, [r4, #PIO_TXF0_OFFSET]
    row 4, ldr r0, [r5, #TIMER_TIMERAWL_OFFSET]
    row 5, str r0, [r5, #TIMER_INTE_OFFSET]

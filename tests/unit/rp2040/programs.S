/* Programs for the bench, which finds each by its name. r0 and r1 are arguments. */
#include "hardware/platform_defs.h"
#include "hardware/regs/addressmap.h"
#include "hardware/regs/m0plus.h"
#include "hardware/regs/sio.h"

    .syntax unified
    .thumb

.macro program name
    .ltorg
    .balign 4
    .asciz  ">\name"
    .balign 4
    .thumb_func
\name:
.endm

.macro store value, address
    ldr     r2, =\value
    ldr     r3, =\address
    str     r2, [r3]
.endm

#define SCS(name) (PPB_BASE + M0PLUS_##name##_OFFSET)

/* The vector table, which a test fills in. */
    .space  256

program stop
    bkpt    0

program load
    ldr     r0, [r0]
    bkpt    0

program store
    str     r1, [r0]
    bkpt    0

/* Calls r4. */
program call
    blx     r4
    bkpt    0

program spin
    b       spin

program wait_for_interrupt
    wfi
    bkpt    0

program wait_masked
    cpsid   i
    wfi
    bkpt    0

program wait_for_event
    wfe
    bkpt    0

program send_event
    sev
    b       spin

/* Reads r0 in 16 cycles out of 19, r1 times. */
program hammer
1:  .rept   8
    ldr     r2, [r0]
    .endr
    subs    r1, #1
    bne     1b
    wfi

/* These handlers append their exception's number to r7 as they begin, and r7 survives them. */
.macro note_exception
    mrs     r0, ipsr
    lsls    r7, #8
    orrs    r7, r0
.endm

program noting_handler
    note_exception
    movs    r1, #0
    mov     ip, r1
    bx      lr

program nesting_handler
    note_exception
    store   0b110, SCS(NVIC_ISPR)
    note_exception
    bx      lr

/* Takes an interrupt on a stack that is out of line. */
program pend_first_irq
    sub     sp, #4
    mov     ip, r1
    store   1, SCS(NVIC_ISPR)
    bkpt    0

program call_from_process_stack
    msr     psp, r0
    movs    r2, #2
    msr     control, r2
    svc     0
    mrs     r1, control
    bkpt    0

/* Sends core 1 the six words at r0 as the SDK does, starting again at any wrong echo. */
program launch
    ldr     r3, =SIO_BASE
1:  movs    r4, #0
2:  ldr     r1, [r0, r4]
    cmp     r1, #0
    bne     4f
3:  ldr     r2, [r3, #SIO_FIFO_ST_OFFSET]
    lsrs    r2, #1
    bcc     4f
    ldr     r2, [r3, #SIO_FIFO_RD_OFFSET]
    b       3b
4:  str     r1, [r3, #SIO_FIFO_WR_OFFSET]
    sev
5:  ldr     r2, [r3, #SIO_FIFO_ST_OFFSET]
    lsrs    r2, #1
    bcc     5b
    ldr     r2, [r3, #SIO_FIFO_RD_OFFSET]
    cmp     r2, r1
    bne     1b
    adds    r4, #4
    cmp     r4, #24
    bne     2b
    b       spin

.macro note_time
    ldr     r2, =SCS(SYST_CVR)
    ldr     r2, [r2]
    movs    r3, #33
    muls    r7, r3
    adds    r7, r2
.endm

/*
 * Follows the script at r0 for ever. A step is four words: a register and a mask to spin on, and an
 * address and a value to write then. The word at r1 ends any spin too. r7 sums up the times.
 */
program follow_script
1:  ldm     r0!, {r2, r3}
    ldr     r4, [r2]
    ldr     r5, [r1]
2:  ldr     r6, [r1]
    cmp     r6, r5
    bne     3f
    ldr     r6, [r2]
    eors    r6, r4
    tst     r6, r3
    beq     2b
3:  ldm     r0!, {r2, r3}
    str     r3, [r2]
    note_time
    ldr     r2, [r0]
    cmp     r2, #0
    bne     1b
    ldr     r0, [r0, #4]
    b       1b

/* The same script's writes, between loops that poll the pins in various ways. r1 is a mask. */
program follow_pins
    ldr     r5, =SIO_BASE
1:  ldr     r4, [r5, #SIO_GPIO_IN_OFFSET]
    lsls    r2, r4, #31 - 8
    bcc     2f
    bmi     1b
2:  ldr     r2, [r5, #SIO_GPIO_IN_OFFSET]
    eors    r2, r4
    tst     r2, r1
    beq     2b
    adds    r7, r2
3:  ldr     r2, [r5, #SIO_GPIO_IN_OFFSET]
    lsrs    r2, #3
    uxtb    r3, r2
    ands    r3, r1
    cmp     r3, r6
    beq     3b
    movs    r6, r3
    ldr     r2, [r0, #8]
    ldr     r3, [r0, #12]
    str     r3, [r2]
    note_time
    adds    r7, r4
    adds    r0, #16
    ldr     r2, [r0]
    cmp     r2, #0
    bne     1b
    ldr     r0, [r0, #4]
    b       1b

program count_at_r1
    ldr     r0, [r1]
    adds    r0, #1
    str     r0, [r1]
    bx      lr

    .ltorg

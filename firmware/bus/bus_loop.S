/*
 * The default engine's loop. It is assembly because its cycle count is the product: after /RD falls,
 * a byte is on the pins within 140 ns from SRAM and 350 ns from flash, so the Z80 never has to wait.
 *
 * It looks up every read, before /SLTSL can tell whose it is. read_gate shows the byte only if the
 * read turns out to be ours, and only then does a device hear of it.
 *
 * The numbers are cycles of 5 ns; a branch that is taken costs one more.
 */
#include "firmware/bus/bus_loop.h"
#include "firmware/bus/bus_pio.h"
#include "firmware/pins.h"
#include "hardware/regs/addressmap.h"
#include "hardware/regs/m0plus.h"
#include "hardware/regs/pio.h"
#include "hardware/regs/sio.h"

/* Kept across hooks. */
sample      .req r4             /* the pins when the strobe was first seen */
sio         .req r5
pio         .req r6
memory      .req r7             /* map->memory */
map         .req r8
override    .req r9
ports       .req r10            /* map->ports */
events      .req r11            /* PIO's status register for READ_ENDED_FLAG and a waiting write */

#define ADDRESS_HIGH  (SIO_GPIO_IN_OFFSET + 1)

/* `lsls x, pins, #TO_SIGN(pin)` leaves that pin in N, and the pin above it in C. */
#define TO_SIGN(bit)  (31 - (bit))
#define TX_FIFO(sm)   (PIO_TXF0_OFFSET + 4 * (sm))
#define RX_FIFO(sm)   (PIO_RXF0_OFFSET + 4 * (sm))
#define RX_EMPTY(sm)  (PIO_FSTAT_RXEMPTY_LSB + (sm))

/* The encoding of a `bmi` at one label that goes to another. */
#define BMI(from, to) (0xD400 | (((to) - (from) - 4) / 2 & 0xFF))

#define EVENTS (PIO_INTR_SM0_BITS << READ_ENDED_FLAG | PIO_INTR_SM0_RXNEMPTY_BITS << SM_WRITE_CAPTURE)

/* Finds the byte for `sample`: it is at r2 + r3. Leaves r0 at the window's hook. */
.macro look_up
    lsls    r0, #2                              /* 1   r0: the address's high byte */
    ldr     r0, [memory, r0]                    /* 2   the window */
    ldmia   r0!, {r2, r3}                       /* 3   its base and mask */
    ands    r3, sample                          /* 1 */
.endm

.macro answer
    ldrb    r1, [r2, r3]                        /* 2, or 51 from flash */
    str     r1, [pio, #TX_FIFO(SM_DATA_LATCH)]  /* 2 */
.endm

.macro check_override
    uxth    r1, sample                          /* 1 */
    cmp     r1, override                        /* 1 */
    beq     show_override                       /* 1 */
.endm

/* Leaves a hook in r2, or goes to `no_hook`. Its look at the pins must come 20 cycles after the one
 * that found /RD low, so that /SLTSL and /IORQ belong to this cycle. */
.macro find_hook no_hook
    movs    r3, #1 << READ_ENDED_FLAG           /* 1   for call_hook */
    ldr     r2, [sio, #SIO_GPIO_IN_OFFSET]      /* 1 */
    lsls    r2, #TO_SIGN(PIN_IORQ)              /* 1 */
    bpl     port_read                           /* 1 */
    bcs     \no_hook                            /* 1   /SLTSL */
    ldr     r2, [r0]                            /* 2 */
    cmp     r2, #0                              /* 1 */
    beq     \no_hook                            /* 1 */
.endm

    .syntax unified
    .cpu    cortex-m0plus
    .thumb
    .section .scratch_y.bus_loop, "ax"

    .global bus_loop
    .type   bus_loop, %function
bus_loop:
    /* Choosing by a test would lengthen every read, so the choice is written into the loop. */
    cmp     r1, #0
    beq     1f
    ldr     r1, =no_strobe
    ldr     r2, go_to_look_ahead
    strh    r2, [r1]
    isb
1:  mov     map, r0
    ldr     r1, [r0, #MAP_OVERRIDE_ADDRESS]
    mov     override, r1
    ldr     r1, =MAP_PORTS
    adds    r1, r0
    mov     ports, r1
    adds    r0, #MAP_MEMORY
    movs    memory, r0
    ldr     sio, =SIO_BASE
    ldr     pio, =PIO0_BASE
    ldr     r0, =(PIO0_BASE + PIO_IRQ0_INTE_OFFSET)
    ldr     r1, =EVENTS
    str     r1, [r0]
    adds    r0, #PIO_IRQ0_INTS_OFFSET - PIO_IRQ0_INTE_OFFSET
    mov     events, r0
    movs    r1, #SM_ALL_DATA
    str     r1, [pio, #PIO_CTRL_OFFSET]
    b       take_writes

port_write:
    lsrs    r2, r1, #PIN_D0                     /* 1 */
    uxtb    r2, r2                              /* 1 */
    uxtb    r1, r1                              /* 1 */
    lsls    r0, r1, #2                          /* 1 */
    add     r0, map                             /* 1 */
    ldr     r3, =MAP_PORT_WRITERS               /* 2 */
    ldr     r3, [r3, r0]                        /* 2 */
    cmp     r3, #0                              /* 1 */
    bne     call_writer                         /* 1 */
    b       take_writes

write:
    ldr     r1, [pio, #RX_FIFO(SM_WRITE_CAPTURE)]
    lsls    r0, r1, #TO_SIGN(PIN_IORQ)          /* 2 + 1 */
    bpl     port_write                          /* 1 */
    bcs     take_writes                         /* 1   /SLTSL */
    lsrs    r2, r1, #PIN_D0                     /* 1 */
    uxtb    r2, r2                              /* 1 */
    uxth    r1, r1                              /* 1 */
    mov     r3, map                             /* 1   it starts with its memory_writer */
call_writer:
    ldr     r0, [r3, #WRITER_DEVICE]            /* 2 */
    ldr     r3, [r3]                            /* 2 */
    blx     r3                                  /* 2 */

/* Every write takes effect before the next read is looked up. */
take_writes:
    ldr     r0, [pio, #PIO_FSTAT_OFFSET]        /* 2 */
    lsls    r0, #TO_SIGN(RX_EMPTY(SM_WRITE_CAPTURE))
    bpl     write                               /* 1 + 1 */
idle:
    ldr     sample, [sio, #SIO_GPIO_IN_OFFSET]  /* 1 */
    lsls    r0, sample, #TO_SIGN(PIN_RD)        /* 1 */
    bcc     take_writes                         /* 1   /WR */
no_strobe:
    bmi     idle                                /* 1   /RD; or `bmi look_ahead` */

    ldrb    r0, [sio, #ADDRESS_HIGH]            /* 1 */
    look_up
    answer
    check_override
answered:
    find_hook background
call_hook:                                      /*     r1: the address */
    str     r3, [pio, #PIO_IRQ_OFFSET]          /* 2 */
    ldr     r0, [r0, #WINDOW_DEVICE - WINDOW_AFTER_READ]
    blx     r2                                  /* 2 + 2 */

/* If the hook outlasted the read, /RD may be low for the next one. The address cannot tell: it
 * starts to change while an opcode's /RD is still low. */
after_hook:
    mov     r0, events                          /* 1 */
    ldr     r0, [r0]                            /* 2 */
    lsrs    r0, #SM_WRITE_CAPTURE + 1           /* 1 */
    bcs     write                               /* 1 */
    beq     finish_read                         /* 1   READ_ENDED_FLAG */
    ldr     sample, [sio, #SIO_GPIO_IN_OFFSET]  /* 1 */
    lsls    r0, sample, #TO_SIGN(PIN_RD)        /* 1 */
    bmi     take_writes                         /* 1 */

    /* The next read has begun. It gets no background step, so that the loop catches up. */
    ldrb    r0, [sio, #ADDRESS_HIGH]            /* 1 */
    look_up
    answer
    check_override
    nop                                         /* 1   for find_hook */
    find_hook after_hook
    b       call_hook

background:
    mov     r0, map                             /* 1 */
    adds    r0, #MAP_BACKGROUND                 /* 1   its device follows, as in a window */
    ldr     r2, [r0]                            /* 2 */
    cmp     r2, #0                              /* 1 */
    bne     call_hook                           /* 1 */
finish_read:
    ldr     r0, [sio, #SIO_GPIO_IN_OFFSET]      /* 1 */
    lsls    r0, #TO_SIGN(PIN_RD)                /* 1 */
    bpl     finish_read                         /* 1 */
    b       take_writes                         /* 2 */

port_read:
    uxtb    r1, sample                          /* 1 */
    lsls    r0, r1, #2                          /* 1 */
    add     r0, ports                           /* 1 */
    ldr     r0, [r0]                            /* 2 */
    cmp     r0, #0                              /* 1 */
    beq     background                          /* 1 */
    ldmia   r0!, {r2, r3}                       /* 3 */
    ands    r3, r1                              /* 1 */
    ldrb    r2, [r2, r3]                        /* 2 */
    str     r2, [pio, #TX_FIFO(SM_PORT_ANSWER)] /* 2 */
    movs    r3, #1 << READ_ENDED_FLAG           /* 1 */
    ldr     r2, [r0]                            /* 2 */
    cmp     r2, #0                              /* 1 */
    bne     call_hook                           /* 1 */
    b       background

show_override:
    mov     r2, map
    ldr     r2, [r2, #MAP_OVERRIDE_VALUE]
    str     r2, [pio, #TX_FIFO(SM_DATA_LATCH)]
    b       answered

/*
 * Takes the place of the idle loop when a window can show flash. The address comes about 25 cycles
 * before /RD, so this looks up each new address at once, and has only the load left to do when /RD
 * falls. The load itself must wait: the address may yet change, and a flash read cannot be cut short.
 *
 * The address that is used was on the pins at most 9 cycles before /RD was seen low.
 */
look_ahead:
    ldrh    sample, [sio, #SIO_GPIO_IN_OFFSET]  /* 1 */
    lsrs    r0, sample, #8                      /* 1 */
    look_up
watch:
    ldr     r1, [sio, #SIO_GPIO_IN_OFFSET]      /* 1 */
    lsls    r1, #TO_SIGN(PIN_RD)                /* 1 */
    bpl     load                                /* 1   /RD */
    ldrh    r1, [sio, #SIO_GPIO_IN_OFFSET]      /* 1 */
    cmp     r1, sample                          /* 1 */
    bne     look_ahead                          /* 1 */
    ldr     r1, [sio, #SIO_GPIO_IN_OFFSET]      /* 1 */
    lsls    r1, #TO_SIGN(PIN_RD)                /* 1 */
    bcc     take_writes                         /* 1   /WR */
    bmi     watch                               /* 1   /RD */
load:
    answer
    ldrh    r1, [sio, #SIO_GPIO_IN_OFFSET]      /* 1 */
    cmp     r1, sample                          /* 1 */
    bne     take_writes                         /* 1   an interrupt came between look-up and load */
    check_override
    nop                                         /* 3   for find_hook */
    nop
    nop
    b       answered                            /* 2 */

    .balign 4
go_to_look_ahead:
    .word   BMI(no_strobe, look_ahead)
    .ltorg
    .size   bus_loop, . - bus_loop

    .global bus_loop_time_load
    .type   bus_loop_time_load, %function
bus_loop_time_load:
    ldr     r1, =(PPB_BASE + M0PLUS_SYST_CVR_OFFSET)
    ldr     r2, [r1]
    ldrb    r0, [r0]
    ldr     r1, [r1]
    subs    r0, r2, r1
    bx      lr

    .ltorg
    .size   bus_loop_time_load, . - bus_loop_time_load

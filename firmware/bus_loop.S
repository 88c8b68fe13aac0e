/*
 * The default engine's loop. It is assembly because its cycle count is the product: a byte in SRAM
 * is on the pins about 140 ns after /RD falls, so the Z80 never has to wait.
 *
 * It looks up every read, before /SLTSL can tell whose it is. read_gate shows the byte only if the
 * read turns out to be ours, and only then does a device hear of it.
 *
 * The numbers are cycles of 5 ns; a branch that is taken costs one more.
 */
#include "firmware/bus_loop.h"
#include "firmware/bus_pio.h"
#include "firmware/pins.h"
#include "hardware/regs/addressmap.h"
#include "hardware/regs/m0plus.h"
#include "hardware/regs/pio.h"
#include "hardware/regs/sio.h"
#include "hardware/regs/ssi.h"

/* Kept across hooks. */
sample      .req r4             /* the pins when the strobe was first seen */
sio         .req r5
pio         .req r6
memory      .req r7             /* map->memory */
map         .req r8
override    .req r9
ssi         .req r10
ports       .req r11

/* `lsls x, pins, #TO_SIGN(pin)` leaves that pin in N, and the pin above it in C. */
#define TO_SIGN(bit)  (31 - (bit))
#define TX_FIFO(sm)   (PIO_TXF0_OFFSET + 4 * (sm))
#define RX_FIFO(sm)   (PIO_RXF0_OFFSET + 4 * (sm))
#define RX_EMPTY(sm)  (PIO_FSTAT_RXEMPTY_LSB + (sm))

/* Waits for the byte that the SSI was asked for. Takes the SSI in r3; leaves the byte in r2. */
.macro collect_flash_byte
1:  ldr     r2, [r3, #SSI_RXFLR_OFFSET]
    cmp     r2, #0
    beq     1b
    ldr     r2, [r3, #SSI_DR0_OFFSET]
.endm

/* Each look at the SSI takes 7 cycles. Skipping as many bytes as the stack's top says puts one
 * just after the byte arrives. */
.macro collect_flash_byte_promptly
    ldr     r2, [sp]
    add     pc, r2
    .rept   FLASH_POLL_CYCLES
    nop
    .endr
    collect_flash_byte
.endm

/* Answers an I/O read. Leaves the port in r1, and in r0 the rest of its window, or 0. */
.macro answer_port
    uxtb    r1, sample
    lsls    r0, r1, #2
    add     r0, ports
    ldr     r0, [r0]
    cmp     r0, #0
    beq     1f
    ldmia   r0!, {r2, r3}
    ands    r3, r1
    ldrb    r2, [r2, r3]
    str     r2, [pio, #TX_FIFO(SM_PORT_ANSWER)]
1:
.endm

    .syntax unified
    .cpu    cortex-m0plus
    .thumb
    .section .scratch_y.bus_loop, "ax"

    .global bus_loop
    .type   bus_loop, %function
bus_loop:
    push    {r1, r2}                            /*     two, to keep the stack aligned */
    mov     map, r0
    ldr     r1, [r0, #MAP_OVERRIDE_ADDRESS]
    mov     override, r1
    ldr     r1, =MAP_PORTS
    adds    r1, r0
    mov     ports, r1
    adds    r0, #MAP_MEMORY
    movs    memory, r0
    ldr     r1, =XIP_SSI_BASE
    mov     ssi, r1
    ldr     sio, =SIO_BASE
    ldr     pio, =PIO0_BASE
    movs    r1, #SM_ALL_DATA
    str     r1, [pio, #PIO_CTRL_OFFSET]
    b       take_writes

write:
    ldr     r1, [pio, #RX_FIFO(SM_WRITE_CAPTURE)]
    lsls    r0, r1, #TO_SIGN(PIN_IORQ)          /* 2 + 1 */
    bpl     port_write                          /* 1 */
    bcs     take_writes                         /* 1   /SLTSL */
    lsrs    r2, r1, #PIN_D0                     /* 1 */
    uxtb    r2, r2                              /* 1 */
    uxth    r1, r1                              /* 1 */
    mov     r0, map                             /* 1 */
call_writer:
    ldr     r3, [r0, #MAP_MEMORY_WRITER]        /* 2 */
    ldr     r0, [r0, #MAP_MEMORY_WRITER + 4]    /* 2 */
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
    bmi     idle                                /* 1   /RD */

    uxth    r1, sample                          /* 1 */
    lsrs    r0, r1, #8                          /* 1 */
    lsls    r0, #2                              /* 1 */
    ldr     r0, [memory, r0]                    /* 2   the window */
    ldmia   r0!, {r2, r3}                       /* 3   its base and mask */
    ands    r3, r1                              /* 1 */
    adds    r2, r3                              /* 1 */
    bmi     from_flash                          /* 1 */
    ldrb    r2, [r2]                            /* 2 */
    str     r2, [pio, #TX_FIFO(SM_DATA_LATCH)]  /* 2 */
    cmp     r1, override                        /* 1 */
    beq     show_override                       /* 1 */

/* At least 100 ns have passed since /RD fell, so /SLTSL and /IORQ now belong to this cycle. */
whose_read:
    ldr     r2, [sio, #SIO_GPIO_IN_OFFSET]      /* 1 */
    lsls    r2, #TO_SIGN(PIN_IORQ)              /* 1 */
    bmi     memory_read                         /* 2 */
    answer_port
tell_port:
    cmp     r0, #0
    bne     tell_device
    b       background

memory_read:
    bcs     background                          /* 1   /SLTSL */
tell_device:                                    /*     r0: the window's hook; r1: the address */
    ldr     r2, [r0]                            /* 2 */
    cmp     r2, #0                              /* 1 */
    beq     background                          /* 1 */
    ldr     r0, [r0, #4]                        /* 2 */
call_hook:
    movs    r3, #1 << READ_ENDED_FLAG           /* 1 */
    str     r3, [pio, #PIO_IRQ_OFFSET]          /* 2 */
    blx     r2                                  /* 2 */

    /* If the hook outlasted the read, /RD may be low for the next one. The address cannot tell: it
     * starts to change while an opcode's /RD is still low. */
    ldr     r0, [pio, #PIO_IRQ_OFFSET]          /* 2 */
    lsls    r0, #TO_SIGN(READ_ENDED_FLAG)       /* 1 */
    bmi     take_writes                         /* 1 */
finish_read:
    ldr     r0, [sio, #SIO_GPIO_IN_OFFSET]      /* 1 */
    lsls    r0, #TO_SIGN(PIN_RD)                /* 1 */
    bpl     finish_read                         /* 1 */
    b       take_writes                         /* 2 */

port_write:
    lsrs    r2, r1, #PIN_D0
    uxtb    r2, r2
    uxtb    r1, r1
    lsls    r0, r1, #2
    add     r0, ports
    ldr     r3, =(MAP_PORT_WRITERS - MAP_PORTS)
    ldr     r0, [r0, r3]
    cmp     r0, #0
    bne     call_writer
    b       take_writes

show_override:
    mov     r2, map
    ldr     r2, [r2, #MAP_OVERRIDE_VALUE]
    str     r2, [pio, #TX_FIFO(SM_DATA_LATCH)]
    b       whose_read

background:
    mov     r0, map
    ldr     r2, [r0, #MAP_BACKGROUND]
    cmp     r2, #0
    beq     finish_read
    ldr     r0, [r0, #MAP_BACKGROUND + 4]
    b       call_hook

/* One byte takes 14 flash clocks, half of what a cache miss does. */
from_flash:
    lsls    r2, #8                              /* 1 */
    adds    r2, #FLASH_CONTINUOUS_READ          /* 1 */
    mov     r3, ssi                             /* 1 */
    str     r2, [r3, #SSI_DR0_OFFSET]
    nop                                         /*     as for whose_read: 100 ns */
    ldr     r2, [sio, #SIO_GPIO_IN_OFFSET]
    lsls    r2, #TO_SIGN(PIN_IORQ)
    bcs     flash_not_needed
    collect_flash_byte_promptly
    str     r2, [pio, #TX_FIFO(SM_DATA_LATCH)]
    b       tell_device

flash_not_needed:
    bpl     port_before_flash                   /*     /IORQ */
    collect_flash_byte
    b       background

port_before_flash:
    answer_port
    mov     r3, ssi
    collect_flash_byte
    b       tell_port

    .ltorg
    .size   bus_loop, . - bus_loop

/* The same cycles as from_flash, between two looks at SysTick. */
    .global bus_loop_time_flash
    .type   bus_loop_time_flash, %function
bus_loop_time_flash:
    push    {r0, lr}
    ldr     r3, =XIP_SSI_BASE
    ldr     r1, =(PPB_BASE + M0PLUS_SYST_CVR_OFFSET)
    movs    r2, #FLASH_CONTINUOUS_READ
    ldr     r0, [r1]
    str     r2, [r3, #SSI_DR0_OFFSET]
    .rept   4
    nop
    .endr
    collect_flash_byte_promptly
    ldr     r1, [r1]
    subs    r0, r1
    pop     {r1, pc}

    .ltorg
    .size   bus_loop_time_flash, . - bus_loop_time_flash

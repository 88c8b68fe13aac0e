/* The first 256 bytes of flash: sets up plain 03h reads, copies the rest to SRAM and runs it. */
#define SSI        0x18000000
#define CTRLR0     0x00
#define SSIENR     0x08
#define BAUDR      0x14
#define SPI_CTRLR0 0xF4

#define EEPROM_READ_32_BITS (3 << 8 | 31 << 16)
#define COMMAND_03_ADDRESS  (0x03 << 24 | 2 << 8 | 6 << 2)

        .syntax unified
        .thumb
        .section .boot2, "ax"
        ldr     r0, =SSI
        movs    r1, #0
        str     r1, [r0, #SSIENR]
        movs    r1, #6
        str     r1, [r0, #BAUDR]
        ldr     r1, =EEPROM_READ_32_BITS
        str     r1, [r0, #CTRLR0]
        ldr     r1, =COMMAND_03_ADDRESS
        ldr     r2, =SSI + SPI_CTRLR0
        str     r1, [r2]
        movs    r1, #1
        str     r1, [r0, #SSIENR]

        ldr     r0, =program_in_flash
        ldr     r1, =program_start
        ldr     r2, =program_end
1:      ldmia   r0!, {r3}
        stmia   r1!, {r3}
        cmp     r1, r2
        blo     1b
        ldr     r0, =main
        bx      r0
        .ltorg
        .org    256             /* the test puts the checksum in the last four bytes */

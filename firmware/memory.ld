/*
 * SRAM through its unstriped alias, so that each bank has one job:
 *
 *   banks 0-2   192 KB   the cartridge's memory: a copy of the ROM, or mapper RAM
 *   bank 3       64 KB   code and data of both cores
 *   scratch X     4 KB   core 1's stack
 *   scratch Y     4 KB   the bus loop and core 0's stack
 *
 * Only code that has finished before the bus is served stays in flash. The symbols with two
 * underscores are those that the SDK's start-up code expects.
 */
MEMORY
{
    FLASH(rx) : ORIGIN = 0x10000000, LENGTH = 16M
    CARTRIDGE(rw) : ORIGIN = 0x21000000, LENGTH = 192k
    RAM(rwx) : ORIGIN = 0x21030000, LENGTH = 64k
    SCRATCH_X(rwx) : ORIGIN = 0x20040000, LENGTH = 4k
    SCRATCH_Y(rwx) : ORIGIN = 0x20041000, LENGTH = 4k
}

ENTRY(_entry_point)

SECTIONS
{
    .boot : {
        __flash_binary_start = .;
        KEEP(*(.boot2))
        ASSERT(. - __flash_binary_start == 256, "boot2 must be 256 bytes");
        KEEP(*(.early_vectors))
        KEEP(*(.image_label))
        . = ALIGN(256);
        __logical_binary_start = .;
        KEEP(*(.vectors))
        KEEP(*(.reset))
    } > FLASH

    .setup : {
        *early_clock.c.o*(.text* .rodata*)
        *.dir/main.c.o*(.text* .rodata*)
        *rom_loader.c.o*(.text* .rodata*)
        *bus_pio.c.o*(.text* .rodata*)
        *hardware_pio/pio.c.o*(.text* .rodata*)
        *hardware_dma/dma.c.o*(.text* .rodata*)
        */image/*.c.o*(.text* .rodata*)
        */damaged_rom.c.o*(.rodata*)
        */cart/cartridge.c.o*(.text* .rodata*)
        */cart/rom/rom_types.c.o*(.text* .rodata*)
        */cart/rom/rom_mapper.c.o*(.text* .rodata*)
        . = ALIGN(4);
    } > FLASH

    .cartridge (NOLOAD) : {
        *(.bss.cartridge_memory)
    } > CARTRIDGE

    .vector_table (NOLOAD) : {
        *(.ram_vector_table)
        *(.uninitialized_data*)
    } > RAM

    .text : ALIGN(4) {
        __ram_text_start__ = .;
        *(.text* .time_critical* .init .fini)
        . = ALIGN(4);
        __ram_text_end__ = .;
    } > RAM AT > FLASH
    __ram_text_source__ = LOADADDR(.text);

    .data : ALIGN(4) {
        __data_start__ = .;
        *(.rodata* .data*)
        . = ALIGN(4);
        __mutex_array_start = .;
        KEEP(*(SORT(.mutex_array.*) .mutex_array))
        __mutex_array_end = .;
        __preinit_array_start = .;
        KEEP(*(SORT(.preinit_array.*)))
        __preinit_array_end = .;
        __init_array_start = .;
        __init_array_end = .;
        __data_end__ = .;
    } > RAM AT > FLASH
    __etext = LOADADDR(.data);

    .scratch_x : ALIGN(4) {
        __scratch_x_start__ = .;
        *(.scratch_x.*)
        . = ALIGN(4);
        __scratch_x_end__ = .;
    } > SCRATCH_X AT > FLASH
    __scratch_x_source__ = LOADADDR(.scratch_x);

    .scratch_y : ALIGN(4) {
        __scratch_y_start__ = .;
        *(.scratch_y.*)
        . = ALIGN(4);
        __scratch_y_end__ = .;
    } > SCRATCH_Y AT > FLASH
    __scratch_y_source__ = LOADADDR(.scratch_y);

    __flash_binary_end = LOADADDR(.scratch_y) + SIZEOF(.scratch_y);
    firmware_size = __flash_binary_end - __flash_binary_start;

    .bss (NOLOAD) : ALIGN(4) {
        __bss_start__ = .;
        *(SORT_BY_ALIGNMENT(.bss*) COMMON)
        . = ALIGN(4);
        __bss_end__ = .;
    } > RAM

    .core1_stack (NOLOAD) : {
        *(.stack1*)
    } > SCRATCH_X

    /* For ram_budget.py. */
    ram_start = ORIGIN(RAM);
    ram_size = LENGTH(RAM);
    cartridge_size = SIZEOF(.cartridge);

    __StackOneTop = ORIGIN(SCRATCH_X) + LENGTH(SCRATCH_X);
    __StackOneBottom = __StackOneTop - SIZEOF(.core1_stack);
    __StackTop = ORIGIN(SCRATCH_Y) + LENGTH(SCRATCH_Y);
    __StackBottom = __scratch_y_end__;

    /DISCARD/ : {
        *(.ARM.exidx* .ARM.extab* .eh_frame* .heap* .stack .binary_info* .init_array* .fini_array*)
    }
}

/* Makes it a link error for the bus loop or anything in RAM to call into flash. */
NOCROSSREFS_TO(.setup .text .data .scratch_y)

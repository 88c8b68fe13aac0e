/*
 * A program is one piece, from its vector table on, that the boot stage copies to RAM. The symbols
 * with two underscores are those that the SDK's start-up code expects.
 */
INCLUDE memory.ld

ENTRY(_entry_point)

SECTIONS
{
    .cartridge (NOLOAD) : {
        *(.bss.cartridge_memory)
    } > RAM

    .text : ALIGN(256) {
        __logical_binary_start = .;
        KEEP(*(.vectors))
        KEEP(*(.reset))
        *(EXCLUDE_FILE(*bus/*pio*.c.o* *_overlay.dir/*) .text* .time_critical* .init .fini)
        . = ALIGN(4);
    } > RAM

    .data : ALIGN(4) {
        *(EXCLUDE_FILE(*_overlay.dir/*) .rodata* .data*)
        . = ALIGN(4);
        __mutex_array_start = .;
        KEEP(*(SORT(.mutex_array.*) .mutex_array))
        __mutex_array_end = .;
        __preinit_array_start = .;
        KEEP(*(SORT(.preinit_array.*)))
        __preinit_array_end = .;
        __init_array_start = .;
        __init_array_end = .;
        /* The data is in its place already, so the SDK has none to copy. */
        __etext = .;
        __data_start__ = .;
        __data_end__ = .;
    } > RAM

    /* These two come in where .bss will be. The SDK moves them before it clears that. */
    .scratch_x : AT(__data_end__) ALIGN(4) {
        __scratch_x_start__ = .;
        *(.scratch_x.*)
        . = ALIGN(4);
        __scratch_x_end__ = .;
    } > SCRATCH_X
    __scratch_x_source__ = LOADADDR(.scratch_x);

    .scratch_y : AT(__data_end__ + SIZEOF(.scratch_x)) ALIGN(4) {
        __scratch_y_start__ = .;
        *(.scratch_y.*)
        *bus/*pio*.c.o*(.text*) /* there is room here, and little in bank 3 */
        . = ALIGN(4);
        __scratch_y_end__ = .;
    } > SCRATCH_Y
    __scratch_y_source__ = LOADADDR(.scratch_y);

    /* Code that takes turns with other uses of the cartridge's memory. It too comes in where .bss
     * will be, and is lost there: the program copies it from flash when it needs it. */
    .overlay ORIGIN(RAM) : AT(LOADADDR(.scratch_y) + SIZEOF(.scratch_y)) {
        overlay_start = .;
        *_overlay.dir/*(.text* .rodata*)
        . = ALIGN(4);
        overlay_end = .;
    }
    overlay_place_in_program = LOADADDR(.overlay) - __logical_binary_start;
    ASSERT(SIZEOF(.overlay) <= 32K, "the overlay may take only half of the menu's scratch")

    .bss (NOLOAD) : ALIGN(4) {
        __bss_start__ = .;
        *(SORT_BY_ALIGNMENT(.bss*) COMMON)
        . = ALIGN(4);
        __bss_end__ = .;
        *(.uninitialized_data*)
        ram_used_end = .;
    } > RAM

    .core1_stack (NOLOAD) : {
        *(.stack1*)
    } > SCRATCH_X

    .cache_ram (NOLOAD) : {
        *(.cache_ram*)
    } > CACHE_RAM

    __StackTop = ORIGIN(SCRATCH_Y) + LENGTH(SCRATCH_Y);
    __StackBottom = __scratch_y_end__;

    /* For ram_budget.py. */
    ram_end = ORIGIN(RAM) + LENGTH(RAM);
    cartridge_size = SIZEOF(.cartridge);
    cache_ram_used = SIZEOF(.cache_ram);
    cache_ram_size = LENGTH(CACHE_RAM);

    /DISCARD/ : {
        *(.ARM.exidx* .ARM.extab* .eh_frame* .heap* .stack .binary_info* .init_array* .fini_array*)
    }
}

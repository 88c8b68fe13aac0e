INCLUDE memory.ld

SECTIONS
{
    .boot : {
        KEEP(*(.boot2))
        ASSERT(ABSOLUTE(.) == ORIGIN(FLASH) + 256, "boot2 must be 256 bytes");
        KEEP(*(.vectors))
        KEEP(*(.image_label))
        *(.text* .rodata*)
        . = ALIGN(4);
    } > FLASH

    .ram_code : {
        ram_code_start = .;
        *(.time_critical*)
        . = ALIGN(4);
        ram_code_end = .;
    } > SCRATCH_X AT > FLASH
    ram_code_source = LOADADDR(.ram_code);

    boot_size = SIZEOF(.boot) + SIZEOF(.ram_code);
    boot_stack_top = ORIGIN(SCRATCH_Y) + LENGTH(SCRATCH_Y);

    .variables (NOLOAD) : {
        *(.data* .bss* COMMON)
    } > RAM
    ASSERT(SIZEOF(.variables) == 0, "the boot stage has no variables: a program is copied over them")

    /DISCARD/ : {
        *(.ARM.exidx* .ARM.extab* .eh_frame*)
    }
}

SECTIONS
{
    .boot2 0x10000000 : { KEEP(*(.boot2)) }
    program_in_flash = .;
    .program 0x20000000 : AT(program_in_flash) {
        program_start = .;
        *(.text* .rodata*)
        . = ALIGN(4);
        program_end = .;
    }
}

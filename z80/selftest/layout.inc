; Where things are. loadrom/selftest_rom.c builds the ROM to the same plan.

; The ROM is a row of blocks. One starts with this program and the others with noise; all end alike.
BLOCK_SIZE          equ 2000h
SETTINGS_OFFSET     equ 0010h
OPCODE_LOOP_OFFSET  equ 1E00h
BLOCK_NUMBER_OFFSET equ 1FFAh   ; then a word that makes the block's sum 0, and FFFFh
BLOCK_SUM_START     equ 0DA7Bh
BLOCK_SUM_RUN       equ 32      ; words added between two rotations of the sum

; RAM. The program is assembled for its copy there; label + IN_ROM is the original.
PROGRAM             equ PAGE_3
IN_ROM              equ PAGE_1 - PROGRAM
INTERRUPT_TABLE     equ 0E000h  ; 257 bytes
INTERRUPT_JUMP      equ 0E1E1h  ; where each pair of those bytes points
STACK_TOP           equ 0E300h
BUFFER_A            equ STACK_TOP
BUFFER_B            equ BUFFER_A + SECTOR_SIZE
BUFFER_C            equ BUFFER_B + SECTOR_SIZE
BUFFER_D            equ BUFFER_C + SECTOR_SIZE

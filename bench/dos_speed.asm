; An MSX-DOS 2 program that reads SOURCE.BIN and writes WRITTEN.BIN, 32 KB a call.
; It writes to MARK_PORT before and after each, so that the simulator can time them.
; The assembler is given MARK_PORT and BLOCKS.

BDOS            equ 0005h
OPEN            equ 43h
CREATE          equ 44h
CLOSE           equ 45h
READ            equ 48h
WRITE           equ 49h
TERMINATE       equ 62h

BUFFER          equ 4000h
BLOCK_SIZE      equ 8000h

        org 0100h

        ld de,source_name
        ld c,OPEN
        call open_file
        ld c,READ
        call time_blocks

        ld de,written_name
        ld c,CREATE
        call open_file
        ld c,WRITE
        jp time_blocks

; In: C = the function, DE = the name. Out: B = the handle.
open_file:
        xor a
        ld b,a
        jr call_dos

; Moves all the blocks and closes the file. In: B = the handle, C = the function.
time_blocks:
        out (MARK_PORT),a
        ld a,BLOCKS
next_block:
        push af
        push bc
        ld de,BUFFER
        ld hl,BLOCK_SIZE
        call call_dos
        pop bc
        pop af
        dec a
        jr nz,next_block
        ld c,CLOSE
        call call_dos
        out (MARK_PORT),a
        ret

; Ends the program if the call fails.
call_dos:
        call BDOS
        or a
        ret z
        ld b,a
        ld c,TERMINATE
        jp BDOS

source_name:    db "SOURCE.BIN",0
written_name:   db "WRITTEN.BIN",0

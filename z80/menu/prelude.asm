; Does what a restart would undo: sets 50 or 60 Hz, and turbo.
;
; The BIOS calls this in the belief that it is the game's INIT: see menu/terminal/prelude.h. It
; moves to the stack, waits there while the RP2040 restarts into the game, and goes on to the real
; INIT with the registers, the stack and the slots that the BIOS gave it. It runs at any address.

                include "msx.inc"
                include "menu/terminal.inc"

R800_ROM_MODE   equ 81h         ; and the turbo lamp
PANASONIC_FAST  equ 0
WATCHED_SIZE    equ 4
BOOT_TURNS      equ 2400        ; of 30 T-states: 20 ms at 3.58 MHz

; The fields of struct prelude_arguments, which follow the code.
EXIT            equ 0
MAILBOX_AT      equ 3
WATCHED_AT      equ 5
WATCHED         equ 7
HERTZ           equ 11
TURBO           equ 12
ARGUMENTS_SIZE  equ 13

TURBO_R         equ 1
TURBO_PANASONIC equ 2

                org 0
                push hl
                ld hl,0                 ; the RP2040 fills in where this code is
                di
                irp pair, af, bc, de, ix, iy
                push pair
                endm
                exx
                ex af,af'
                irp pair, af, bc, de, hl
                push pair
                endm
                exx

                ex de,hl
                ld hl,-SIZE
                add hl,sp
                ld sp,hl
                ex de,hl
                ld bc,SIZE
                ldir
                ld ix,arguments
                add ix,sp
                ld hl,on_the_stack
                add hl,sp
                jp (hl)

on_the_stack:   ld a,(ix + HERTZ)
                or a
                jr z,_change_cartridge
                cp 50
                ld a,(RG9SAV)
                set 1,a                 ; 50 Hz
                jr z,_set_hertz
                res 1,a
_set_hertz:     ld b,a
                ld c,9
                push ix
                call WRTVDP             ; which keeps the BIOS's copy true
                pop ix
                di

_change_cartridge:
                ld l,(ix + MAILBOX_AT)
                ld h,(ix + MAILBOX_AT + 1)
                ld (hl),YES
                ld bc,BOOT_TURNS
_booting:       dec bc
                ld a,b
                or c
                jr nz,_booting

                ld l,(ix + WATCHED_AT)
                ld h,(ix + WATCHED_AT + 1)
_look:          dec bc                  ; 65,536 looks take 3 s
                ld a,b
                or c
                jp z,0                  ; the game has not come, but the slot may have a message
                push hl
                ld e,0
                rept WATCHED_SIZE, byte
                ld a,(hl)
                xor (ix + WATCHED + byte)
                or e
                ld e,a
                inc hl
                endm
                pop hl
                jr nz,_look

; Last, so that the program that serves the game hears of it.
                ld a,(ix + TURBO)
                cp TURBO_PANASONIC
                jr nz,_turbo_r
                ld c,MAKER_PORT
                in a,(c)
                cpl
                ld b,PANASONIC
                out (c),b
                ld b,a
                ld a,PANASONIC_FAST
                out (SPEED_PORT),a
                out (c),b
                jr _restore
_turbo_r:       cp TURBO_R
                ld a,R800_ROM_MODE
                call z,CHGCPU

_restore:       di                      ; the code is below the stack from here on
                ld hl,SIZE
                add hl,sp
                ld sp,hl
                irp pair, hl, de, bc, af
                pop pair
                endm
                ex af,af'
                exx
                irp pair, iy, ix, de, bc, af, hl
                pop pair
                endm

arguments:                              ; they start with the last instruction
SIZE            equ arguments + ARGUMENTS_SIZE

; What the cartridge shows, as a plain slot, until the BIOS starts it: see cart/ram/expanded_slot.h.
; It expands the slot and restarts the MSX, whose BIOS then finds the subslots.

                include "msx.inc"

EXPAND_ADDRESS  equ 7FF7h
EXPAND_KEY      equ 0DBh
ROM_SIZE        equ 64

                org PAGE_1
                db "AB"
                dw init
                ds 12

init:
                include "warm_start.inc"

; The write takes this ROM away, so the last two instructions run from the stack.
                di
                ld hl,(last_steps)
                push hl
                ld hl,0
                add hl,sp
                ld de,EXPAND_ADDRESS
                ld a,EXPAND_KEY
                jp (hl)

last_steps:     ld (de),a
                rst 0

                ds PAGE_1 + ROM_SIZE - $, 0FFh

; Prints the text that follows it, and leaves time to read it: see cart/stick_notice.h.

                include "msx.inc"

CHSNS           equ 009Ch
PAUSE_FRAMES    equ 250

                org PAGE_2
                db "AB"
                dw init
                ds 12

; Beside the mapper RAM it shows in three subslots, and speaks only from the first.
init:           in a,(PRIMARY_SLOTS)
                and PAGE_2_BITS
                rrca
                rrca
                rrca
                rrca
                ld hl,SLTTBL
                add a,l
                ld l,a
                ld a,(hl)
                and PAGE_2_BITS
                ret nz

                ld hl,text
next_letter:    ld a,(hl)
                or a
                jr z,pause
                push hl
                call CHPUT
                pop hl
                inc hl
                jr next_letter

pause:          ld b,PAUSE_FRAMES
next_frame:     ei
                halt
                push bc
                call CHSNS
                pop bc
                ret nz
                djnz next_frame
                ret

text:

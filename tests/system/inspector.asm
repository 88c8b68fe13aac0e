; A game that writes to the TRACE port all that the BIOS has handed it, and then to DONE.
; HEADER_AT is where its header is, and INIT_AT where its INIT is. The byte TAG tells copies apart.

                include "msx.inc"

                org HEADER_AT
                db "AB"
                dw init
                ds INIT_AT - $, 0

init:           irp pair, af, bc, de, hl, ix, iy
                push pair
                endm
                ld a,i                  ; whether interrupts are on
                di
                push af
                exx
                ex af,af'
                irp pair, af, bc, de, hl
                push pair
                endm
                ld hl,0
                add hl,sp
                push hl
                in a,(PRIMARY_SLOTS)
                ld l,a
                ld a,(SUBSLOTS)
                ld h,a
                push hl

                ld a,TAG
                out (TRACE),a
                ld a,(RG9SAV)
                out (TRACE),a
                ld hl,0
                add hl,sp
                ld bc,2 * (14 + 6) * 256 + TRACE ; and six words of the BIOS's stack
                otir
                ld hl,EXPTBL
                ld b,8                  ; and SLTTBL
                otir
                ld hl,init
                ld b,4
                otir

; The length of a frame in turns of this loop shows the video standard and the Z80's clock.
                call count_frame
                call count_frame
                ld a,l
                out (TRACE),a
                ld a,h
                out (TRACE),a
                out (DONE),a
                jr $

count_frame:    ld hl,0
                in a,(VDP_STATUS)
next_turn:      inc hl
                in a,(VDP_STATUS)
                rlca
                jr nc,next_turn
                ret

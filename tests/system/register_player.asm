; Plays the table that follows it, as support/sound.py makes it: rows of three bytes.
;
;   high, low, value    a write to the cartridge
;   0, register, value  a write to the PSG
;   1, 0, count         a pause of about so many milliseconds
;   1, low, 0           a read of the SCC, whose byte goes to MARK_PORT
;   FFh                 the end

                include "msx.inc"

FRAMES_FOR_CARD equ 40
TURNS_IN_1_MS   equ 255

                org PAGE_1
                db "AB"
                dw start
                ds 12

start:          in a,(PRIMARY_SLOTS)    ; page 2 gets the slot of page 1
                and 0FFh - PAGE_2_BITS
                ld b,a
                and PAGE_1_BITS
                add a,a
                add a,a
                or b
                out (PRIMARY_SLOTS),a
                ld b,FRAMES_FOR_CARD
                ei
_await_card:    halt
                djnz _await_card
                di
                out (MARK_PORT),a

                ld hl,table
next_row:       ld d,(hl)
                inc hl
                ld e,(hl)
                inc hl
                ld c,(hl)
                inc hl
                ld a,d
                cp 1
                jr c,to_psg
                jr z,pause
                inc a
_end:           jr z,_end
                ld a,c
                ld (de),a
                jr next_row

to_psg:         ld a,e
                out (0A0h),a
                ld a,c
                out (0A1h),a
                jr next_row

read:           ld d,98h
                ld a,(de)
                out (MARK_PORT),a
                jr next_row

pause:          ld a,c
                or a
                jr z,read
_millisecond:   ld b,TURNS_IN_1_MS
_turn:          djnz _turn
                dec c
                jr nz,_millisecond
                jr next_row

table:

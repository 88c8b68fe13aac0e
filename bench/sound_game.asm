; A game at its hardest on the sound. It never halts, switches a bank in every turn of its loop, and
; runs from flash. At each frame interrupt it rewrites all four waves, and changes all eight notes.

                include "msx.inc"

SCC_BANK        equ 9000h
SCC_WAVES       equ 9800h
SCC_PERIODS     equ 9880h
SCC_VOLUMES     equ 988Ah
NOTE            equ 0E000h

                org PAGE_1
                db "AB"
                dw start
                ds 12

start:          di
                in a,(PRIMARY_SLOTS)    ; page 2 gets the slot of page 1
                and 0FFh - PAGE_2_BITS
                ld b,a
                and PAGE_1_BITS
                add a,a
                add a,a
                or b
                out (PRIMARY_SLOTS),a
                ld a,0C3h
                ld (H_TIMI),a
                ld hl,play
                ld (H_TIMI + 1),hl
                ei
turn:           inc e
                ld a,e
                and 3Fh
                ld (7000h),a
                ld hl,6000h
                ld bc,4098h             ; 64 bytes of that bank to the VDP
_copy:          outi
                jr nz,_copy
                jr turn

play:           push af
                ld a,3Fh
                ld (SCC_BANK),a
                ld hl,start             ; code makes rough waves
                ld de,SCC_WAVES
                ld bc,4 * 32
                ldir
                ld a,(NOTE)
                inc a
                ld (NOTE),a
                and 3Fh
                ld c,a

                ld hl,SCC_PERIODS
                ld b,5
                add a,40                ; from 2.7 kHz down to 490 Hz
_period:        ld (hl),a
                inc hl
                ld (hl),0
                inc hl
                add a,31
                djnz _period
                ld b,6
_volume:        ld (hl),1Fh             ; and last, all channels on
                inc hl
                djnz _volume

                ld hl,psg_registers
                xor a
_register:      out (0A0h),a
                ld b,a
                ld a,(hl)
                inc hl
                add a,c
                and (hl)
                inc hl
                out (0A1h),a
                ld a,b
                inc a
                cp 14
                jr c,_register

                ld a,7                  ; three tones, and noise on the last
                out (0A0h),a
                ld a,98h
                out (0A1h),a
                ld a,2
                ld (SCC_BANK),a
                pop af
                ret

; For each register: what is added to the note, and then a mask.
psg_registers:  db 50, 0FFh, 0, 0, 80, 0FFh, 0, 0, 120, 0FFh, 0, 0, 0, 1Fh, 98h, 0B8h
                db 0, 0Fh, 5, 0Fh, 0, 1Fh, 30, 0FFh, 0, 0, 0, 0Fh

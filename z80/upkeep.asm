; What the cartridge shows in place of a game while it tidies the saved games: see
; firmware/saves/upkeep_screen.h. It waits, and then restarts the MSX, whose BIOS finds the game.

                include "msx.inc"

ROM_SIZE        equ 512
STATUS          equ PAGE_1 + ROM_SIZE
GOODBYE         equ STATUS - 1  ; once this has been read, the ROM may vanish

AT_WORK         equ 0
STORE_FULL      equ 2
NOTICE_FRAMES   equ 250

                org PAGE_1
                db "AB"
                dw init
                ds 12

init:           ld a,(STATUS)
                cp AT_WORK
                ld hl,tidying
                call z,show
wait:           ld a,(STATUS)
                cp AT_WORK
                jr z,wait
                cp STORE_FULL
                call z,give_notice

                include "warm_start.inc"
                jp last_step

give_notice:    ld hl,no_room
                call show
                ld b,NOTICE_FRAMES
_frame:         ei
                halt
                djnz _frame
                ret

show:           push hl
                call INITXT
                pop hl
_next:          ld a,(hl)
                or a
                ret z
                call CHPUT
                inc hl
                jr _next

tidying:        db "Daybreak is making room for",CR,LF
                db "saved games. The game starts",CR,LF
                db "in a few seconds.",0

no_room:        db "Daybreak: there is no room",CR,LF
                db "for more saved games.",CR,LF,LF
                db "What you save now may be",CR,LF
                db "lost when you switch off.",CR,LF
                db "Delete some in the menu.",0

                ds GOODBYE - 1 - $, 0FFh
last_step:      di
                rst 0

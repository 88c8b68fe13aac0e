; The international keyboard, without key repeat, CTRL, GRAPH or CODE.

KEY_ROWS        equ 11
CHARACTER_ROWS  equ 9
MODIFIER_ROW    equ 6
SHIFTED_KEYS    equ 48

read_key_row:   out (KEY_ROW),a
                in a,(KEY_COLUMNS)
                ret

; Queues each key that has gone down since the last frame.
scan_keys:      ld hl,NEWKEY + CHARACTER_ROWS - 1
                ld c,CHARACTER_ROWS - 1
_row:           ld a,c
                call read_key_row
                ld b,(hl)
                ld (hl),a
                cpl
                and b
                call nz,queue_row
                dec hl
                dec c
                jp p,_row
                ret

; Queues the lowest key whose bit is set in A, of row C.
queue_row:      push hl
                ld b,a
                ld a,c
                rept 3
                add a,a
                endm
                dec a
_bit:           inc a
                rr b
                jr nc,_bit
                ld e,a
                ld d,0
                ld hl,_plain
                cp SHIFTED_KEYS
                jr nc,_look_up
                ld a,(NEWKEY + MODIFIER_ROW)
                rra
                jr c,_look_up
                ld hl,_shifted
_look_up:       add hl,de
                ld a,(hl)
                or a
                call nz,queue_key
                pop hl
                ret
_plain:         db "0123456789-=",5Ch,"[];'`,./",0,"abcdefghijklmnopqrstuvwxyz"
                db 0,0,0,0,0,0,0,0, 0,0,ESC,TAB,0,BS,0,CR, " ",HOME,0,0,0,0,0,0
_shifted:       db ")!@#$%^&*(_+|{}:",22h,"~<>?",0,"ABCDEFGHIJKLMNOPQRSTUVWXYZ"

queue_key:      ld hl,(PUTPNT)
                ld (hl),a
                call next_in_buffer
                ld (PUTPNT),hl
                ret

next_in_buffer: inc hl
                ld a,l
                cp low LINWRK
                ret nz
                ld hl,KEYBUF
                ret

clear_keys:     ld hl,(PUTPNT)
                ld (GETPNT),hl
                ret

; Z if there is none.
has_key:        ei
                push hl
                ld hl,(GETPNT)
                ld a,(PUTPNT)
                sub l
                pop hl
                ret

get_key:        call has_key
                jr z,get_key
                push hl
                ld hl,(GETPNT)
                ld a,(hl)
                push af
                call next_in_buffer
                ld (GETPNT),hl
                pop af
                pop hl
                ret

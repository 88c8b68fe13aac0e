; Screen 0, with the control codes and escape sequences that a DOS prompt uses.

COLUMNS         equ 40
ROWS            equ 24
VDP_WRITE       equ 40h

; What ESCCNT waits for.
ESCAPE_LETTER   equ 0FFh
ESCAPE_IGNORED  equ 1           ; counts down

start_screen:   di
                ld hl,_registers
                ld bc,_SIZE * 256 + VDP_CONTROL
                otir
                ld a,COLUMNS
                ld (LINL40),a
                ld (LINLEN),a
                ld a,ROWS
                ld (CRTCNT),a
                jr clear_screen
; 50 Hz for a V9938 comes first: an MSX1's VDP takes register 9 for register 1.
_registers:     db 02h,89h, 00h,80h, 70h,81h, 00h,82h, 01h,84h, 0F4h,87h
_SIZE           equ $ - _registers

; Writes B to register C. An MSX1's VDP has eight, and takes any other number for one of them.
write_vdp_register:
                di
                ld a,b
                out (VDP_CONTROL),a
                ld a,c
                or 80h
                out (VDP_CONTROL),a
                ei
                ret

clear_screen:   push hl
                push bc
                ld hl,ROWS + 1 * 256
_row:           ld (CSRY),hl
                push hl
                call erase_to_right
                pop hl
                dec l
                jr nz,_row
                pop bc
                pop hl
                ret

; Points the VDP at column H of row L. A is VDP_WRITE or 0.
point_at:       di
                push hl
                push de
                ld e,h
                ld d,a
                ld a,l
                ld hl,-(COLUMNS + 1)
                add hl,de
                ld de,COLUMNS
_row:           add hl,de
                dec a
                jr nz,_row
                ld a,l
                out (VDP_CONTROL),a
                ld a,h
                out (VDP_CONTROL),a
                pop de
                pop hl
                ret

erase_to_right: ld hl,(CSRY)
                ld a,VDP_WRITE
                call point_at
                ld a,COLUMNS + 1
                sub h
                ld b,a
                ld a," "
_next:          out (VDP_DATA),a
                djnz _next
                ret

scroll:         ld de,2 + 1 * 256
_row:           ex de,hl
                xor a
                call point_at
                ex de,hl
                ld hl,LINWRK
                ld bc,COLUMNS * 256 + VDP_DATA
                inir
                ex de,hl
                dec l
                ld a,VDP_WRITE
                call point_at
                ex de,hl
                ld hl,LINWRK
                ld b,COLUMNS
                otir
                inc e
                inc e
                ld a,e
                cp ROWS + 1
                jr nz,_row
                ld hl,(CSRY)
                push hl
                ld h,1
                ld (CSRY),hl
                call erase_to_right
                pop hl
                ld (CSRY),hl
                ret

put_character:  irp pair, hl, de, bc, af
                push pair
                endm
                call interpret
                irp pair, af, bc, de, hl
                pop pair
                endm
                ei
                ret

interpret:      ld c,a
                ld hl,ESCCNT
                ld a,(hl)
                or a
                ld a,c
                jr nz,escape
                cp ESC
                jr nz,_plain
                ld (hl),ESCAPE_LETTER
_plain:         ld hl,(CSRY)
                cp " "
                jr nc,print
                cp FORM_FEED
                jp z,clear_screen
                cp LF
                jr z,line_feed
                cp CR
                jr z,_first_column
                cp BS
                ret nz
                dec h
                jr nz,move_cursor
_first_column:  ld h,1
move_cursor:    ld (CSRY),hl
                ret

print:          ld a,VDP_WRITE
                call point_at
                ld a,c
                out (VDP_DATA),a
                inc h
                ld a,h
                cp COLUMNS + 1
                jr c,move_cursor
                ld h,1
line_feed:      ld (CSRY),hl
                inc l
                ld a,l
                cp ROWS + 1
                jr c,move_cursor
                jp scroll

; Takes the next character of a sequence, in A. HL is ESCCNT.
escape:         dec (hl)
                bit 7,(hl)
                ret z
                ld (hl),0
                cp "K"
                jp z,erase_to_right
                cp "E"
                jp z,clear_screen
                cp "x"          ; x and y set the cursor's looks
                jr z,_ignore_one
                cp "y"
                ret nz
_ignore_one:    ld (hl),ESCAPE_IGNORED
                ret

put_text:       ld a,(hl)
                or a
                ret z
                call put_character
                inc hl
                jr put_text

put_hex:        push af
                rept 4
                rrca
                endm
                call _digit
                pop af
_digit:         and 0Fh
                add a,"0"
                cp "9" + 1
                jp c,put_character
                add a,"A" - "9" - 1
                jp put_character

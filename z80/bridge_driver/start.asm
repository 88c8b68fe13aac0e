; DRV_INIT. Nextor calls it with A = 0 to ask what we need, and with A = 1 to start us.

drv_init:       or a
                jr nz,start_stick
                ld hl,0                 ; no work area and, with no carry, no timer interrupt
                ret

start_stick:    call INITXT
                ld hl,_banner
                call print_string
                ld a,BRIDGE_START
                call run_command
                ld hl,_no_bridge
                jr nz,print_string
                ld a,BRIDGE_GET_NAMES
                call run_command
                ld hl,_no_stick
                jr nz,print_string

                ld b,VENDOR_LENGTH
                call print_name
                ld b,PRODUCT_LENGTH
                call print_name
                ld a,BRIDGE_ADOPT_MEDIUM
                call run_command
                ld hl,_end
                jr print_string

_banner:        db "Daybreak USB bridge driver ", '0' + VERSION_MAJOR, '.', '0' + VERSION_MINOR
                db CR, LF, "Stick: ", 0
_no_bridge:     db "the bridge does not answer", CR, LF, LF, 0
_no_stick:      db "none found"
_end:           db CR, LF, LF, 0

; Prints the text at HL, which ends with 0.
print_string:   ld a,(hl)
                or a
                ret z
                call CHPUT
                inc hl
                jr print_string

; Prints the next B characters of an answer, with one space after each word.
print_name:     ld c,' '                ; the character before
_next:          call read_character
                call _print
                djnz _next
                ld a,' '
_print:         cp c
                ld c,a
                jp nz,CHPUT
                cp ' '
                jp nz,CHPUT
                ret

; What Nextor asks about the device and its unit.

; DEV_INFO. In: A = device, B = what is asked for, HL = a buffer. Out: A = 0 or NOT_AVAILABLE.
dev_info:       dec a
                jp nz,not_available
                ld a,b
                cp INFO_MANUFACTURER
                jr z,give_manufacturer
                cp INFO_NAME
                jr z,give_name
                cp INFO_SERIAL
                jr z,give_serial
                cp INFO_BASIC
                jp nz,not_available
                ld (hl),1               ; units
                inc hl
                xor a
                ld (hl),a               ; features
                ret

give_manufacturer:
                ld a,BRIDGE_GET_NAMES
                call run_command
                jp nz,not_available
                ld b,VENDOR_LENGTH
                jr give_text

give_name:      ld a,BRIDGE_GET_NAMES
                call run_command
                jp nz,not_available
                ld b,VENDOR_LENGTH
_skip:          in a,(BRIDGE_DATA)
                djnz _skip
                ld b,PRODUCT_LENGTH

; Fills the buffer at HL with the next B characters and then spaces, and leaves HL after it.
give_text:      ld c,INFO_TEXT_LENGTH
_character:     call read_character
                ld (hl),a
                inc hl
                dec c
                djnz _character
                ld b,c
_pad:           ld (hl),' '
                inc hl
                djnz _pad
                xor a
                ret

; Nextor wants this one on the right of its buffer, and none rather than a blank.
give_serial:    ld a,BRIDGE_GET_SERIAL
                call run_command
                jp nz,not_available
                ld b,SERIAL_LENGTH
                call give_text
                dec hl
                ld d,h
                ld e,l
                ld bc,INFO_TEXT_LENGTH
                ld a,' '
_find_end:      cp (hl)
                jr nz,_move_right
                dec hl
                dec c
                jr nz,_find_end
                jp not_available
_move_right:    ld b,c
_move:          ld c,(hl)
                ld (hl),' '
                ld a,c
                ld (de),a
                dec hl
                dec de
                djnz _move
                xor a
                ret

; DEV_STATUS. In: A = device, B = unit, or 0 for the device itself. Out: A = a MEDIUM_ value.
; Each change is answered once, and lets the new stick be written. So after start-up nothing else
; may send BRIDGE_ADOPT_MEDIUM.
dev_status:     dec a
                jr nz,_absent
                or b
                ld a,MEDIUM_SAME
                ret z
                djnz _absent
                ld a,BRIDGE_ADOPT_MEDIUM
                call run_command
                in a,(BRIDGE_DATA)
                ret z
_absent:        ld a,MEDIUM_ABSENT
                ret

; LUN_INFO. In: A = device, B = unit, HL = a buffer. Out: A = 0 or NOT_AVAILABLE.
lun_info:       dec a
                dec b
                or b
                jp nz,not_available
                push hl
                ex de,hl
                ld hl,_empty_unit
                ld bc,UNIT_INFO_SIZE
                ldir
                pop hl
                ld c,UNIT_SECTOR_COUNT
                add hl,bc
                ld a,BRIDGE_GET_COUNT
                call run_command
                ld a,0
                ret nz
                ld bc,4 * 256 + BRIDGE_DATA
                inir
                ret

_empty_unit:    db BLOCK_DEVICE
                dw SECTOR_SIZE
                dw 0, 0                 ; sectors
                db IS_REMOVABLE
                dw 0, 0                 ; no cylinders, heads or tracks

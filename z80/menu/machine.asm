; What the RP2040 needs to know about this MSX.

KEY_ROWS        equ 9
HAS_NO_TURBO    equ 4           ; in SPEED_PORT
USUAL_SEGMENT   equ 1           ; of page 2
SEGMENT_PAST_64K equ 5
PROBED_BYTE     equ PAGE_2 + 10h

describe_machine:
                ld a,(MSX_VERSION)
                ld (VERSION),a
                call find_held_key
                push af
                call find_mapper
                pop bc
                or b
                push af
                call find_panasonic_turbo
                pop bc
                or b
                ld (TRAITS),a
                ret

; Each of these three gives its bit of TRAITS in A, or 0.

find_held_key:  call read_buttons
                ld b,KEY_ROWS
_row:           or a
                jr nz,_held
                push bc
                ld a,b
                dec a
                call SNSMAT
                pop bc
                cpl
                djnz _row
                or a
                ret z
_held:          ld a,KEY_IS_HELD
                ret

; Nextor needs 128 KB. In less, or in plain RAM, the two segments are the same memory.
find_mapper:    di
                ld hl,PROBED_BYTE
                ld c,SEGMENT_PORT_2
                ld de,USUAL_SEGMENT * 256 + SEGMENT_PAST_64K
                out (c),d
                ld a,(hl)
                out (c),e
                ld b,(hl)
                cpl
                ld (hl),a
                cp (hl)
                jr nz,_none
                out (c),d
                cp (hl)
                out (c),e
                ld a,HAS_MAPPER
                jr nz,_restore
_none:          xor a
_restore:       ld (hl),b
                out (c),d
                ret

find_panasonic_turbo:
                ld c,MAKER_PORT
                in a,(c)
                cpl
                ld b,a
                ld a,PANASONIC
                out (c),a
                in a,(c)
                cp 255 - PANASONIC
                ld a,0
                jr nz,_restore
                in a,(SPEED_PORT)
                and HAS_NO_TURBO
                ld a,0
                jr nz,_restore
                ld a,HAS_PANASONIC_TURBO
_restore:       out (c),b
                ret

; The keyboard and the joysticks, all through the BIOS. It knows the keyboard's layout, so
; characters come from its buffer. The other keys are in the same place on every MSX,
; and come from its last scan.

SEEN_JIFFY      equ OWN_VARIABLES
REPORTED        equ OWN_VARIABLES + 1   ; a byte for each input
SCAN_NEXT_FRAME equ 0FF01h              ; in SCNCNT and REPCNT: and never repeat a key
LONGEST_SCAN_GAP equ 3                  ; frames

; The restart that ends the menu undoes all this.
prepare_keyboard:
                xor a
                ld (CLIKSW),a
                ld (CNSDFG),a
                ld hl,FNKSTR            ; F1 would type "color "
                ld b,FNKSTR_SIZE
_clear:         ld (hl),a
                inc hl
                djnz _clear
                call scan_next_frame
                ld a,(JIFFY)            ; NEWKEY means nothing before that frame
                ld (SEEN_JIFFY),a
                ret

scan_next_frame:
                ld hl,SCAN_NEXT_FRAME
                ld (SCNCNT),hl
                ret

; Does its work once in each frame.
poll_inputs:    ei
                ld a,(JIFFY)
                ld hl,SEEN_JIFFY
                cp (hl)
                ret z
                ld (hl),a
                ld a,(SCNCNT)           ; with more, it is RainBIOS's wait until a key repeats
                cp LONGEST_SCAN_GAP + 1
                call c,scan_next_frame

_character:     call CHSNS
                jr z,_key_rows
                call CHGET
                ld c,INPUT_CHARACTER
                call report
                jr _character

_key_rows:      ld c,INPUT_KEY_ROW_6
_row:           ld hl,NEWKEY + 6 - INPUT_KEY_ROW_6
                ld b,0
                add hl,bc
                ld a,(hl)
                cpl
                call report_change
                inc c
                ld a,c
                cp INPUT_DIRECTION
                jr nz,_row

                ld a,1
                call GTSTCK
                or a
                jr nz,_direction
                ld a,2
                call GTSTCK
_direction:     ld c,INPUT_DIRECTION
                call report_change
                call read_buttons
                ld c,INPUT_BUTTONS
                call report_change

                ld hl,FRAMES
                inc (hl)
                ret

; Gives INPUT_BUTTONS in A, for both joysticks together.
read_buttons:   ld bc,4 * 256           ; triggers 4 and 3 are the B buttons
_trigger:       push bc
                ld a,b
                call GTTRIG
                pop bc
                or a
                jr z,_next
                ld a,b
                inc a
                rra
                or c
                ld c,a
_next:          djnz _trigger
                ld a,c
                ret

; Reports that input C is now A, unless it was so before. Keeps C.
report_change:  ld hl,REPORTED
                ld b,0
                add hl,bc
                cp (hl)
                ret z
                push hl
                call report
                pop hl
                ret z                   ; the next frame tries again
                ld (hl),b
                ret

; Adds input C and its value A to the ring, or gives Z if that is full. Keeps C, and the value in B.
report:         ld b,a
                ld a,(EVENTS_HEAD)
                ld l,a
                ld h,high EVENTS
                ld (hl),c
                inc l
                ld (hl),b
                add a,2
                and EVENTS_SIZE - 1
                ld l,low EVENTS_TAIL
                cp (hl)
                ret z
                ld (EVENTS_HEAD),a
                ret

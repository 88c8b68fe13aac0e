; The march test MATS+: fill; going up, check and invert; going down, check and invert again.
; It finds every stuck bit and every address that reaches another's cell.
;
; The stack pointer walks through page 2, since PUSH and POP move bytes fastest.

MARCH_PATTERN   equ 55AAh
MARCH_INVERSE   equ 0AA55h
WORDS_IN_ROUND  equ PAGE_SIZE / 2 / 256

; Tests the segments from B to just below C. On a fault, returns carry and the segment in A.
march:          ld ix,fill_segment
                call _upwards
                ld ix,march_up
                call _upwards
                ret c
                ld ix,march_down
                ld a,c
_down:          dec a
                call march_segment
                ret c
                cp b
                jr nz,_down
                ret
_upwards:       ld a,b
_up:            call march_segment
                ret c
                inc a
                cp c
                jr nz,_up
                ret

; Runs the step at IX on segment A, with no carry and a count of 256 rounds in A.
; Returns carry if it went to march_failed. Keeps A and BC.
march_segment:  di
                push bc
                ld c,a
                push bc
                out (SEGMENT_PORT_2),a
                ld (saved_stack),sp
                xor a
                jp (ix)
march_failed:   scf
march_done:     ld sp,(saved_stack)
                pop bc
                ld a,c
                pop bc
                ei
                ret

fill_segment:   ld sp,PAGE_2 + PAGE_SIZE
                ld de,MARCH_PATTERN
fill_round:
                rept WORDS_IN_ROUND
                push de
                endm
                dec a
                jr nz,fill_round
                jr march_done

march_up:       ld sp,PAGE_2
                ld de,MARCH_PATTERN
                ld hl,MARCH_INVERSE
up_round:
                rept WORDS_IN_ROUND
                ex (sp),hl
                sbc hl,de
                jp nz,march_failed
                pop hl
                endm
                dec a
                jp nz,up_round
                jp march_done

march_down:     ld sp,PAGE_2 + PAGE_SIZE - 2
                ld de,MARCH_INVERSE
                ld bc,MARCH_PATTERN
down_round:
                rept WORDS_IN_ROUND
                pop hl
                sbc hl,de
                jp nz,march_failed
                push bc
                dec sp
                dec sp
                endm
                dec a
                jp nz,down_round
                jp march_done

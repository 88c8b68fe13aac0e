; Whole-number arithmetic.

; HL = HL * DE.
multiply:       ld bc,1

; HL = HL * DE / BC, rounded. The result must fit. Keeps BC.
scale:          push bc
                ld b,h
                ld c,l
                ld hl,0
                ld a,16
_multiply:      add hl,hl               ; DE:HL = BC * DE
                rl e
                rl d
                jr nc,_bit_done
                add hl,bc
                jr nc,_bit_done
                inc de
_bit_done:      dec a
                jr nz,_multiply
                pop bc
                push bc
                srl b
                rr c
                add hl,bc
                pop bc
                jr nc,divide_long
                inc de
                jr divide_long

; HL = HL / BC, and DE = the remainder. Keeps BC.
divide:         ld de,0

; The same for DE:HL, where DE < BC.
divide_long:    ld a,16
_next_bit:      add hl,hl
                ex de,hl
                adc hl,hl
                jr c,_overflowed
                sbc hl,bc
                jr nc,_goes
                add hl,bc
                jr _bit_done
_overflowed:    or a
                sbc hl,bc
_goes:          inc e
_bit_done:      ex de,hl
                dec a
                jr nz,_next_bit
                ret

; Sets the flags as HL - DE would.
compare:        push hl
                or a
                sbc hl,de
                pop hl
                ret

; HL += A.
add_to_hl:      add a,l
                ld l,a
                ret nc
                inc h
                ret

; DE:HL is halved B times.
shift_right_long:
                srl d
                rr e
                rr h
                rr l
                djnz shift_right_long
                ret

; DE:HL -= BC.
subtract_long:  or a
                sbc hl,bc
                ret nc
                dec de
                ret

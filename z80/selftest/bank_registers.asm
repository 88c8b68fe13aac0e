; The ways in which mappers take a bank number. Each routine gives bank DE to the register at HL.

; In the order of `enum register_kind` in loadrom/selftest_mappers.h.
bank_writers:   dw write_byte, write_word, write_in_address, write_doubled, write_halved
                dw write_to_port, write_reversed
HALVED_REGISTER equ 4

; Makes window IX show its bank for this round. Returns no carry.
select_bank:    ld a,(register_kind)
                add a,a
                ld hl,bank_writers
                call add_to_hl
                ld c,(hl)
                inc hl
                ld b,(hl)
                ld l,(ix + WINDOW_REGISTER)
                ld h,(ix + WINDOW_REGISTER + 1)
                ld e,(ix + WINDOW_BANK)
                ld d,(ix + WINDOW_BANK + 1)
                ld a,h
                or l
                call nz,_call_bc
                or a
                ret
_call_bc:       push bc
                ret

write_word:     ld (hl),e
                inc hl
                ld (hl),d
                ret

write_in_address:
                ld a,h
                add a,d
                ld h,a
write_byte:     ld (hl),e
                ret

write_doubled:  sla e
                jr write_byte

write_halved:   srl e
                jr write_byte

write_to_port:  ld c,l
                out (c),e
                ret

write_reversed: ld b,8
_next_bit:      srl e
                rla
                djnz _next_bit
                ld (hl),a
                ret

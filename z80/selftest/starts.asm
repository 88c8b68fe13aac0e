; Counts the test's starts in the cartridge's SRAM, so that an owner can see that saves are kept.
; This comes after the timed tests, because a save that is being stored may add wait states.

; The count is stored inverted, so that a new SRAM, which is all FFh, says 0.
report_starts:  ld a,(features)
                bit HAS_IDE,a
                ret nz
                call heading
                db "Starts", 0
                ld hl,(sram_register)
                ld a,h
                or a
                jr z,_no_sram
                ld a,(sram_bank)
                ld (hl),a
                ld ix,(sram_address)
                ld e,(ix + 0)
                ld d,(ix + 1)
                dec de
                ld (ix + 0),e
                ld (ix + 1),d
                ld l,(ix + 0)
                ld h,(ix + 1)
                call compare
                jr nz,_forgets
                ld hl,0FFFFh
                sbc hl,de
                call print_number
                call print
                db ", saved within 2 s", 0
                ret
_forgets:       call fault
                db "the SRAM takes no writes", 0
                ret
_no_sram:       call print
                db "counted with -t ascii8-sram8", 0
                ret

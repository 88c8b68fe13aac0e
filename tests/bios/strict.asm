; A small MSX1 BIOS for tests, as unforgiving to a cartridge as the real ones:
;
;   - it looks for expanded slots and for RAM in its first 2 ms, and never again;
;   - the first slot with the most RAM becomes the system's, even if that is the cartridge;
;   - it never writes to ports FCh-FFh;
;   - it starts cartridges 0.3 s later, by what it learnt then, and freezes on a slot that has
;     changed since, as an MSX2 does.
;
; It has enough services for the self-test ROM, the menu and Nextor, and runs on all of cartsim's
; machines. It has no font, so its screen reads as text but is blank in a screenshot.

                include "system.inc"

RST_8           equ 0CFh        ; fills the gaps, so that a missing service says so
ROM_SIZE        equ 8000h

at              macro address
                ds address - $, RST_8
                endm

service         macro address, routine
                at address
                jp routine
                endm

                org 0
                di
                jp power_on
                dw 0            ; no font
                db VDP_DATA, VDP_DATA
                service 0008h, missing_service
                service 000Ch, read_slot
                service 0014h, write_slot
                service 0018h, put_character
                service 001Ch, call_slot
                service 0020h, compare_hl_de
                service 0024h, enable_slot
                at 002Bh
                db 91h, 11h, 0  ; 50 Hz, international, MSX1
                service 0030h, call_far
                at 0034h
                ds 4            ; no kanji
                service 0038h, interrupt
                service 0047h, write_vdp_register
                service 005Fh, start_screen
                service 006Ch, start_screen
                service 009Ch, has_key
                service 009Fh, get_key
                service 00A2h, put_character
                service 00B7h, no_break
                service 00C0h, nothing
                service 00C3h, clear_screen
                service 00CCh, nothing
                service 00D2h, nothing
                service 00D5h, get_stick
                service 00D8h, get_trigger
                service 0138h, read_primary_slots
                service 0141h, read_key_row
                service 0156h, clear_keys
                service 0159h, no_basic
                at 0200h        ; tests add the services of later machines

                include "start.asm"
                include "slots.asm"
                include "screen.asm"
                include "keyboard.asm"
                include "joystick.asm"

compare_hl_de:  ld a,h
                sub d
                ret nz
                ld a,l
                sub e
                ret

no_break:       or a
nothing:        ret

interrupt:      irp pair, hl, de, bc, af, iy, ix
                push pair
                endm
                exx
                ex af,af'
                irp pair, hl, de, bc, af
                push pair
                endm
                call H_KEYI
                in a,(VDP_CONTROL)
                or a
                call m,next_frame
                irp pair, af, bc, de, hl
                pop pair
                endm
                ex af,af'
                exx
                irp pair, ix, iy, af, bc, de, hl
                pop pair
                endm
                ei
                ret

next_frame:     ld (STATFL),a
                call H_TIMI
                ld hl,(JIFFY)
                inc hl
                ld (JIFFY),hl
                jp scan_keys

missing_service:
                ld hl,_message
                call put_text
                pop hl
                dec hl
                ld a,h
                call put_hex
                ld a,l
                call put_hex
                jr freeze
_message:       db CR,LF,"BIOS stopped: no service at ",0

no_basic:       ld hl,_message
                jr stop
_message:       db CR,LF,"BIOS stopped: there is no BASIC",0

stop:           call put_text
freeze:         di
                halt

; Nextor calls into the original BIOS here to see what a key gives: anything but "J" will do.
                at 0D89h
                ld a,";"
                jp queue_key

; Nextor calls the routine that this word points to, to set up the screen.
                at 7D2Fh
                dw nothing

                at ROM_SIZE

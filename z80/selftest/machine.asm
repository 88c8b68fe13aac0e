; Says what kind of MSX this is, and where the cartridge sits.

; Opcodes in a frame at 3.58 MHz.
STANDARD_60HZ   equ 11947       ; 262 lines of 228 T-states
STANDARD_50HZ   equ 14273       ; 313 lines
CLOCK_TOLERANCE equ 24          ; one wait state at 50 Hz is only 53 from none at 60 Hz
CRYSTAL_SPREAD  equ 256         ; 2%, for a Z80 and a VDP with crystals of their own

; Opcodes in a frame * these / CLOCK_DIVISOR = the clock in 10 kHz, at 59.92 and 50.16 Hz.
CLOCK_60HZ      equ 749
CLOCK_50HZ      equ 627
CLOCK_DIVISOR   equ 25000
SLOWEST_TURBO   equ 370

frame_rate:     db 0
frame_opcodes:  dw 0            ; how many fit in a frame with no added wait states

report_machine: call heading
                db "Machine", 0
                call print_generation
                ld hl,opcode_loop
                call count_opcodes
                ld (frame_opcodes),hl
                call find_frame_rate
                ld (frame_rate),a
                call lives_in_cartridge
                call z,discount_our_waits
                ld a,(frame_rate)
                ld l,a
                ld h,0
                call print
                db ", ", 0
                call print_number
                call print
                db " Hz, ", 0

                ld a,(frame_rate)
                cp 50
                ld de,CLOCK_50HZ
                jr z,_have_factor
                ld de,CLOCK_60HZ
_have_factor:   ld hl,(frame_opcodes)
                ld bc,CLOCK_DIVISOR
                call scale
                ld de,SLOWEST_TURBO
                call compare
                call nc,expect_waits
                call print_hundredths
                call print
                db " MHz", 0
                ret

; The cartridge cannot be its own yardstick. No MSX is much slower than the standard, so that is.
discount_our_waits:
                ld a,(frame_rate)
                cp 50
                ld hl,STANDARD_50HZ
                jr z,_have_standard
                ld hl,STANDARD_60HZ
_have_standard: push hl
                ld hl,(frame_opcodes)
                ld de,CRYSTAL_SPREAD
                add hl,de
                ex de,hl
                pop hl
                call compare
                ret c
                ld (frame_opcodes),hl
                ret

expect_waits:   ld a,(features)
                set WAITS_EXPECTED,a
                ld (features),a
                ret

print_generation:
                call print
                db "MSX", 0
                ld a,(MSX_VERSION)
                ld hl,_msx1
                or a
                jp z,print_string
                ld hl,_msx2
                dec a
                jp z,print_string
                ld hl,_msx2_plus
                dec a
                jp z,print_string
                ld hl,_turbo_r
                jp print_string
_msx1:          db "1", 0
_msx2:          db "2", 0
_msx2_plus:     db "2+", 0
_turbo_r:       db " turbo R", 0

; A = 50 or 60, given HL opcodes in a frame. Some machines have a BIOS for the other rate than
; their VDP's, so it is asked only when the count fits neither rate at the standard clock.
find_frame_rate:
                ld de,STANDARD_60HZ
                call is_near
                jr c,_is_60
                ld de,STANDARD_50HZ
                call is_near
                jr c,_is_50
                ld a,(MSX_VERSION)
                or a
                ld a,(VDP_IS_50HZ)
                jr z,_flag_in_bit_7
                ld a,(RG9SAV)
                rrca
                rrca
_flag_in_bit_7: rlca
                jr c,_is_50
_is_60:         ld a,60
                ret
_is_50:         ld a,50
                ret

; Carry if HL is within CLOCK_TOLERANCE of DE. Keeps HL.
is_near:        push hl
                or a
                sbc hl,de
                ld de,CLOCK_TOLERANCE
                add hl,de
                ld de,2 * CLOCK_TOLERANCE
                call compare
                pop hl
                ret

report_slot:    call heading
                db "Slot", 0
                ld a,(our_slot)
                call print_digit
                ld a,(is_expanded)
                or a
                ret z
                ld a,'-'
                call CHPUT
                ld a,(our_subslots)
                and PAGE_1_BITS
                rrca
                rrca
                jp print_digit

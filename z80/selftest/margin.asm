; Measures how much time the cartridge's answers have to spare. The firmware's margin probe makes
; them later, a step at a time, until a byte is wrong. docs/programming/margin-probe.md has its ports.

DEVICE_PORT     equ 40h
PROBE_PORT      equ 41h
MARGIN_PROBE    equ 0DBh
PROBE_OPEN      equ 'M'
PROBE_LATER     equ 1

PROBE_STEP_NS   equ 3           ; offsets in the probe's description
PROBE_JEDEC_ID  equ 4
PROBE_FLASH_MHZ equ 7
PROBE_SIZE      equ 8
PROBE_COPY      equ BUFFER_B

PROBED          equ PAGE_1 + 1F00h      ; noise, whichever block shows there
PROBED_SIZE     equ 128
MOST_STEPS      equ 250

test_margin:    call heading
                db "Margin", 0
                di
                ld a,MARGIN_PROBE
                out (DEVICE_PORT),a
                ld a,PROBE_OPEN
                out (PROBE_PORT),a
                ld hl,PAGE_1
                ld de,PROBE_COPY
                ld bc,PROBE_SIZE
                ldir
                ld hl,(PROBE_COPY)
                ld de,'M' + 256 * 'P'
                call compare
                push af
                call z,count_good_steps
                xor a
                out (DEVICE_PORT),a
                pop af
                ei
                jr z,_report
                call print
                db "not measured", 0
                ret

_report:        ld a,b                  ; the first step is a double one
                or a
                jr nz,_number
                inc b
                call print
                db "<", 0
_number:        inc b
                ld l,b
                ld h,0
                ld a,(PROBE_COPY + PROBE_STEP_NS)
                ld e,a
                ld d,h
                call multiply
                call print_number
                call print
                db " ns; flash ", 0
                ld hl,PROBE_COPY + PROBE_JEDEC_ID
                ld b,3
_id:            ld a,(hl)
                call print_hex
                inc hl
                djnz _id
                call print
                db ", ", 0
                ld a,(PROBE_COPY + PROBE_FLASH_MHZ)
                ld l,a
                ld h,b
                call print_number
                call print
                db " MHz", 0
                ret

; B = how many steps of delay left every byte right.
count_good_steps:
                ld hl,PROBED
                ld de,BUFFER_A
                ld bc,PROBED_SIZE
                ldir
_step:          ld a,PROBE_LATER
                out (PROBE_PORT),a
                ld hl,PROBED
                ld de,BUFFER_A
_byte:          ld a,(de)
                cp (hl)
                ret nz
                inc e
                inc l
                ld a,l
                cp PROBED_SIZE
                jr nz,_byte
                inc b
                ld a,b
                cp MOST_STEPS
                jr nz,_step
                ret

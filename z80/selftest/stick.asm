; What is done with the stick, whether it is reached through the IDE interface or the bridge.

STICK_TIMEOUT   equ 40 * SECOND ; the cartridge itself gives up after 35 s
SPEED_RUN       equ 32          ; sectors in a command, as Nextor asks for
SPEED_RUNS      equ 4
SPEED_SECTORS   equ SPEED_RUN * SPEED_RUNS
FRAME_PARTS     equ 16
MOST_OF_A_UNIT  equ 9999
STICK_NAME_LENGTH equ 28       ; 8 of vendor, 16 of product and spaces; a row has no room for more

has_stick:      db 0
stick_sectors:  ds 4
stick_name:     ds STICK_NAME_LENGTH
sector_number:  ds 4

; Reads B sectors from sector_number on, each into the same buffer at HL. Carry on an error.
; The interface under test puts its routine here.
read_sectors:   jp 0

read_sector:    ld b,1
                jr read_sectors

; Sets sector_number to HL, or to the four bytes at HL. These and `advance` keep nothing.
seek_near:      ld (sector_number),hl
                ld hl,0
                ld (sector_number + 2),hl
                ret
seek:           ld de,sector_number
                ld bc,4
                ldir
                ret

; Adds the four bytes at HL to sector_number.
advance:        ld de,sector_number
                ld b,4
                or a
_next:          ld a,(de)
                adc a,(hl)
                ld (de),a
                inc hl
                inc de
                djnz _next
                ret

seek_last:      ld hl,stick_sectors
                call seek
step_back:      ld hl,_minus_one
                jr advance
_minus_one:     dw -1, -1

; Carry if the sectors at HL and DE differ.
compare_sectors:
                ld bc,SECTOR_SIZE
_next:          ld a,(de)
                inc de
                cpi
                scf
                ret nz
                jp pe,_next
                or a
                ret

report_no_stick:
                call heading
                db "Stick", 0
                call fault
                db "none found", 0
                ret

; Call it with stick_name and stick_sectors filled in. Only the first interface describes the stick.
report_stick:   ld hl,has_stick
                ld a,(hl)
                ld (hl),1
                or a
                jr nz,report_speed
                call heading
                db "Stick", 0
                ld hl,stick_name
                ld b,STICK_NAME_LENGTH
                call print_words
                call report_size
                call report_file_system

report_speed:   call heading
                db "Reading", 0
                ld hl,(stick_sectors + 2)
                ld a,h
                or l
                ld hl,(stick_sectors)
                ld de,SPEED_SECTORS
                call z,compare
                ld hl,_too_small
                jp c,print_string

                call time_reading
                jr c,report_read_error
                push hl
                ld hl,SPEED_SECTORS - 1
                call seek_near
                ld hl,BUFFER_B
                call read_sector
                pop bc
                jr c,report_read_error
                push bc
                ld hl,BUFFER_A
                ld de,BUFFER_B
                call compare_sectors
                pop bc
                ld hl,_differs
                jp c,print_outcome

                ld hl,SPEED_SECTORS / 2 * FRAME_PARTS
                ld a,(frame_rate)
                ld e,a
                ld d,0
                call scale
                call print_number
                call print
                db " KB/s", 0
                ret
_too_small:     db "too small to time", 0
_differs:       db "two reads differ", 0

report_read_error:
                call fault
                db "a read failed", 0
                ret

; Reads the first SPEED_SECTORS into BUFFER_A. Returns the time in HL, in FRAME_PARTS, or carry.
time_reading:   ei
                nop
                halt
                ld hl,0
                ld (frames),hl
_next_run:      push hl
                call seek_near
                ld b,SPEED_RUN
                ld hl,BUFFER_A
                call read_sectors
                pop hl
                ret c
                ld a,l
                add a,SPEED_RUN
                ld l,a
                cp SPEED_SECTORS
                jr nz,_next_run

                di                      ; how much of the last frame is left?
                ld hl,opcode_loop
                ld ix,opcode_loop
                ld e,-1
                call run_to_frame_end
                call opcodes_run
                ld de,FRAME_PARTS
                ld bc,(frame_opcodes)
                call scale
                push hl
                ld hl,(frames)
                ld de,FRAME_PARTS
                call multiply
                pop de
                or a
                sbc hl,de
                ret

report_size:    call heading
                db "Size", 0
                ld hl,(stick_sectors)
                ld de,(stick_sectors + 2)
                ld ix,_units
                ld b,1                  ; two sectors make a KB
_smaller:       call shift_right_long
                ld a,d
                or e
                jr nz,_next_unit
                push de
                ld de,MOST_OF_A_UNIT + 1
                call compare
                pop de
                jr c,_print
_next_unit:     inc ix
                ld b,10
                jr _smaller
_print:         call print_number
                ld a,' '
                call CHPUT
                ld a,(ix + 0)
                call CHPUT
                ld a,'B'
                jp CHPUT
_units:         db "KMG"

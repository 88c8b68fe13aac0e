; The I/O-port bridge: every command. Until the user allows writing, the three that write are only
; given a task that they must refuse, and no data.

UNKNOWN_COMMAND equ 0EEh
STATE_LENGTH    equ 3
ROUNDS_OF_INS   equ 7
INS_IN_ROUND    equ (SECTOR_SIZE - 1) / ROUNDS_OF_INS

last_command:   db 0

test_bridge:    call heading
                db "Bridge", 0
                call get_state
                ld hl,_silent
                jp c,print_outcome
                ld a,BRIDGE_START
                call run_command
                call nc,get_state
                jr c,_failed
                ld a,(BUFFER_A)
                cp STICK_IS_READY
                jr nz,_no_stick
                call check_facts
                call nc,check_medium
                call nc,check_reads
                call nc,check_refusals
                jr c,_failed
                call print
                db "all commands good", 0
                call use_bridge
                jp report_stick

_no_stick:      call print
                db "answers", 0
                jp report_no_stick
_failed:        call fault
                db "command ", 0
                ld a,(last_command)
                call print_hex
                ld a,'h'
                jp CHPUT
_silent:        db "no answer", 0

use_bridge:     ld hl,bridge_read
                ld (read_sectors + 1),hl
                ret

; All that follows returns carry when the bridge does wrong.

check_facts:    ld a,BRIDGE_GET_VENDOR
                ld b,2
                call ask
                ret c
                ld a,BRIDGE_GET_SERIAL
                ld b,SERIAL_LENGTH
                call ask
                ret c
                ld a,BRIDGE_GET_SIZE
                ld b,4
                call ask
                ret c
                ld hl,(BUFFER_A)
                ld de,SECTOR_SIZE
                call compare
                scf
                ret nz
                ld a,BRIDGE_GET_NAMES
                ld b,VENDOR_LENGTH + PRODUCT_LENGTH + REVISION_LENGTH
                call ask
                ret c
                ld hl,BUFFER_A
                ld de,stick_name
                ld bc,VENDOR_LENGTH
                ldir
                inc de
                ld c,PRODUCT_LENGTH
                ldir
                ld a,BRIDGE_GET_COUNT
                ld b,4
                ld hl,bridge_sectors
                call ask_into
                ret c
                ld a,(has_stick)        ; the IDE interface may show less of a large stick
                or a
                ret nz
                ld hl,bridge_sectors
                ld de,stick_sectors
                ld bc,4
                ldir
                ret

bridge_sectors: ds 4

; Whatever the first answer is, the second must be that nothing has changed.
check_medium:   call _adopt
                call nc,_adopt
                ret c
                ld a,(BUFFER_A)
                xor MEDIUM_SAME
                ret z
                scf
                ret
_adopt:         ld a,BRIDGE_ADOPT_MEDIUM
                ld b,1
                jr ask

get_state:      ld a,BRIDGE_GET_STATE
                ld b,STATE_LENGTH

; Runs command A and reads its answer, which must end after B bytes, into BUFFER_A or to HL.
ask:            ld hl,BUFFER_A
ask_into:       call run_command
                ret c
                ld c,BRIDGE_DATA
                inir
                in a,(c)
                cp 0FFh
                ret

; Sectors 0 and 1 must be the same one at a time as in one command.
check_reads:    ld hl,0
                call seek_near
                ld a,BRIDGE_READ
                call send_address
                ld hl,BUFFER_A
                call receive_sector
                ret c
                ld a,BRIDGE_READ_NEXT
                call send_command
                ld hl,BUFFER_B
                call receive_sector
                ret c
                ld a,BRIDGE_READ_MANY
                ld b,2
                call send_range
                ld de,BUFFER_A
                call _matches
                ret c
                ld de,BUFFER_B
_matches:       push de
                ld hl,BUFFER_C
                call receive_sector
                pop de
                ret c
                ld hl,BUFFER_C
                jp compare_sectors

check_refusals: ld hl,bridge_sectors
                call seek
                ld a,BRIDGE_READ
                call send_address
                call _out_of_range
                ret c
                ld a,BRIDGE_WRITE
                call send_address
                call _out_of_range
                ret c
                ld a,BRIDGE_WRITE_MANY
                ld b,1
                call send_range
                call _out_of_range
                ret c
                ld a,BRIDGE_WRITE_NEXT  ; no write has gone before it
                call _misuse
                ret c
                ld a,UNKNOWN_COMMAND
_misuse:        call send_command
                ld c,CAUSE_MISUSE
                jr expect_failure
_out_of_range:  ld c,CAUSE_OUT_OF_RANGE

; The last command must fail, with cause C.
expect_failure: call await_bridge
                cp BRIDGE_FAILED
                ret c
                ld a,BRIDGE_GET_STATE
                out (BRIDGE_CONTROL),a
                in a,(BRIDGE_DATA)
                in a,(BRIDGE_DATA)
                xor c
                ret z
                scf
                ret

; These send command A: alone, with sector_number, or with that and the count B. They keep B and HL.
send_range:     call send_address
                ld a,b
                out (BRIDGE_DATA),a
                ret
send_address:   call send_command
                push bc
                push hl
                ld hl,sector_number
                ld bc,4 * 256 + BRIDGE_DATA
                otir
                pop hl
                pop bc
                ret
send_command:   ld (last_command),a
                out (BRIDGE_CONTROL),a
                ret

run_command:    call send_command

; Waits while the bridge is busy. Returns its status in A, and carry unless that is BRIDGE_READY.
; Keeps BC and HL.
await_bridge:   in a,(BRIDGE_CONTROL)
                or a
                ret z
                ld de,STICK_TIMEOUT
                call start_timeout
_poll:          call is_late
                in a,(BRIDGE_CONTROL)
                ret c
                cp BRIDGE_BUSY
                jr z,_poll
                ccf
                ret

; As read_sectors.
bridge_read:    ld a,BRIDGE_READ_MANY
                call send_range
_next:          push hl
                call receive_sector
                pop hl
                ret c
                djnz _next
                ret

; Waits for a sector, and reads it to HL. Keeps B. If the cartridge has counted a read that we never
; made, it is busy with the command's next sector before we have taken the last byte of this one.
receive_sector: call await_bridge
                ret c
                ld c,BRIDGE_DATA
                ld a,ROUNDS_OF_INS
receive_round:
                rept INS_IN_ROUND
                ini
                endm
                dec a
                jp nz,receive_round
                in a,(BRIDGE_CONTROL)
                ini
                add a,-1                ; carry unless BRIDGE_READY
                ret

; Three ways to write the sector at HL to sector_number.

bridge_write_many:
                ld a,BRIDGE_WRITE_MANY
                ld b,1
                call send_range
                call await_bridge
                ret c
                jr send_sector

; This one must follow a write of the sector before, which gets its own contents again.
bridge_write_next:
                push hl
                call step_back
                ld hl,BUFFER_D
                call read_for_certain
                ld hl,BUFFER_D
                call nc,bridge_write
                push af
                call seek_last
                pop af
                pop hl
                ret c
                ld a,BRIDGE_WRITE_NEXT
                call send_command
                jr send_sector

bridge_write:   ld a,BRIDGE_WRITE
                call send_address

send_sector:    ld bc,BRIDGE_DATA
                otir
                otir
                jp await_bridge

; DEV_RW, which moves sectors.
;
; In:  carry to write, A = device, C = unit, B = how many, HL = the data,
;      DE = where the first sector's number is, in four bytes.
; Out: A = 0 or an error, B = how many were moved.
;
; Inside, IY is that number's address, D counts the sectors that are done and E all that are wanted,
; and C is the data port.

; The cartridge gives the stick a write of up to this many sectors in one piece.
LONGEST_WRITE   equ 32

dev_rw:         push de
                pop iy
                ld d,0
                ld e,b
                dec a                   ; DEC and INC leave the carry alone
                jr nz,_invalid
                dec c
                jr nz,_invalid
                inc b
                dec b
                ret z
                ld c,BRIDGE_DATA
                jr c,write_sectors
                jr read_sectors
_invalid:       ld a,INVALID_DEVICE
                ld b,d
                ret

read_sectors:   ld a,BRIDGE_READ_MANY
                call start_transfer
_next:          call await_bridge
                jr nz,transfer_failed
                call read_sector
                djnz _next
                ld b,e
                ret

write_sectors:  ld a,e
                sub d
                ld b,e
                ret z
                cp LONGEST_WRITE
                jr c,_have_count
                ld a,LONGEST_WRITE
_have_count:    ld b,a
                push bc
                call write_run
                pop bc
                jr nz,transfer_failed
                ld a,d
                add a,b
                ld d,a
                jr write_sectors

; Writes B sectors with one command. Returns as await_bridge, once the stick has confirmed them.
write_run:      ld a,BRIDGE_WRITE_MANY
                call start_transfer
_next:          call await_bridge
                ret nz
                call write_sector
                djnz _next
                jp await_bridge

; Sends command A for B sectors, from the first that is not done.
start_transfer: out (BRIDGE_CONTROL),a
                ld a,(iy + 0)
                add a,d
                out (c),a
                irp byte, 1, 2, 3
                ld a,(iy + byte)
                adc a,0
                out (c),a
                endm
                out (c),b
                ret

; Turns the bridge's status A into DEV_RW's result. Only the bridge knows which sectors of the last
; command are good: it may have taken more than reached the stick.
transfer_failed:
                ld b,d
                cp BRIDGE_FAILED
                jr nz,_not_ready
                ld a,BRIDGE_GET_STATE
                call run_command
                jr nz,_not_ready
                in a,(BRIDGE_DATA)      ; the stick's state
                in e,(c)                ; the cause
                in a,(BRIDGE_DATA)
                add a,d
                ld b,a
                ld a,e
                cp _errors_end - _errors
                ld a,DISK_ERROR
                ret nc
                ld hl,_errors
                ld d,0
                add hl,de
                ld a,(hl)
                ret
_not_ready:     ld a,NOT_READY
                ret

_errors:        db DISK_ERROR           ; no cause given
                db NOT_READY            ; no stick
                db SECTOR_NOT_FOUND     ; out of range
                db DATA_ERROR           ; unreadable
                db WRITE_ERROR          ; unwritable
                db WRITE_PROTECTED
                db NOT_READY            ; another stick: Retry works once the right one is back
_errors_end:

; 18 T-states a byte, against 23 for INIR and OTIR. B goes round twice, and so is kept.
read_sector:
                rept SECTOR_SIZE
                ini
                endm
                ret

write_sector:
                rept SECTOR_SIZE
                outi
                endm
                ret

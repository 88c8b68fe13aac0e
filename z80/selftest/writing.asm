; The write test, which the user must ask for. It changes the stick's last sector and puts it back.

SAVED_SECTOR    equ BUFFER_A
TRIAL_SECTOR    equ BUFFER_B
CHECKED_SECTOR  equ BUFFER_C
OFFER_ROWS      equ 2
LOWER_CASE      equ 20h

; Writes the sector at HL to sector_number. Carry on an error.
write_sector:   jp 0

; A cartridge that has shown any fault is not trusted with the stick.
offer_write_test:
                ld a,(any_fault)
                ld hl,has_stick
                cp (hl)
                ret nc
                call print
                db CR, LF, "Press W to write to the stick's last"
                db CR, LF, "sector as a test, and restore it.", 0
                call print_verdict
_wait:          call await_key
                or LOWER_CASE
                cp 'w'
                jr nz,_wait
                ld b,OFFER_ROWS + VERDICT_ROWS
                call erase_rows

                call heading
                db "Writing", 0
                call try_all_writers
                jp c,print_outcome
                call print
                db "good, sector restored", 0
                ret

; These return carry and a text on a fault.
try_all_writers:
                call seek_last
                ld a,(features)
                and 1 shl HAS_IDE
                call nz,_by_ide
                ret c
                ld a,(features)
                and 1 shl HAS_BRIDGE
                ret z
                call use_bridge
                ld hl,bridge_write
                call try_writer
                ret c
                ld hl,bridge_write_next
                call try_writer
                ret c
                ld hl,bridge_write_many
                jr try_writer
_by_ide:        call use_ide
                ld hl,ide_write

try_writer:     ld (write_sector + 1),hl
                ld hl,SAVED_SECTOR
                call read_for_certain
                ld hl,_unreadable
                ret c
                call make_trial_sector
                ld hl,TRIAL_SECTOR
                call write_sector
                ld hl,TRIAL_SECTOR
                call nc,check_sector

                push af                 ; even a failed write may have changed the sector
                ld hl,SAVED_SECTOR
                call write_sector
                ld hl,SAVED_SECTOR
                call check_sector
                pop de
                ld hl,_not_restored
                ret c
                push de
                pop af
                ld hl,_failed
                ret
_unreadable:    db "a read failed", 0
_not_restored:  db "sector not restored", 0
_failed:        db "failed, sector intact", 0

make_trial_sector:
                ld hl,SAVED_SECTOR
                ld de,TRIAL_SECTOR
                ld bc,SECTOR_SIZE
_next:          ld a,c                  ; every byte changes, and not all alike
                or 1
                xor (hl)
                ld (de),a
                inc de
                cpi
                jp pe,_next
                ret

; Reads sector_number to HL, and again: what will be written back must not be a misreading.
read_for_certain:
                push hl
                call read_sector
                pop hl
                ret c

; Carry unless sector_number holds the sector at HL.
check_sector:   push hl
                ld hl,CHECKED_SECTOR
                call read_sector
                pop hl
                ret c
                ld de,CHECKED_SECTOR
                jp compare_sectors

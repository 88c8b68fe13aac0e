; The Sunrise IDE interface, started in the steps that Nextor's driver takes.

SUNRISE_CONTROL equ 4104h
SHOW_IDE        equ 01h

IDE_DATA        equ 7C00h
IDE_ERROR       equ 7E01h
IDE_COUNT       equ 7E02h
IDE_LBA         equ 7E03h       ; three bytes
IDE_SIGNATURE   equ 7E04h
IDE_DEVICE      equ 7E06h
IDE_STATUS      equ 7E07h
IDE_COMMAND     equ 7E07h
IDE_CONTROL     equ 7E0Eh

ATA_MASTER      equ 0E0h        ; by LBA, whose top four bits go here too
ATA_SLAVE       equ 0F0h
ATA_NO_INTERRUPT equ 02h
ATA_RESET       equ 04h
ATA_BSY         equ 80h
ATA_DF          equ 20h
ATA_DRQ         equ 08h
ATA_ERR         equ 01h

ATA_READ        equ 20h
ATA_WRITE       equ 30h
ATA_DIAGNOSE    equ 90h
ATA_IDENTIFY    equ 0ECh
DIAGNOSIS_GOOD  equ 01h

IDENTITY_NAME   equ 27 * 2
IDENTITY_SECTORS equ 60 * 2

DRIVER_TIMEOUT  equ SECOND      ; about what Nextor's driver allows an ordinary command
BYTES_IN_ROUND  equ (SECTOR_SIZE - 2) / 3

test_ide:       call report_msx_memory
                call heading
                db "IDE", 0
                ld a,SHOW_IDE
                ld (SUNRISE_CONTROL),a
                call start_ide
                call print_outcome
                ret c
                ld a,ATA_MASTER
                call ask_identity
                jp c,report_no_stick
                call read_identity
                jr c,_garbled
                call use_ide
                jp report_stick
_garbled:       call heading
                db "Stick", 0
                jp report_read_error

use_ide:        ld hl,ide_read
                ld (read_sectors + 1),hl
                ret

; Returns carry and a text on a fault.
start_ide:      ld a,ATA_SLAVE
                call select_device
                call nc,reset_master
                ld hl,_stays_busy
                ret c
                ld a,ATA_DIAGNOSE       ; the cartridge waits for the stick here
                ld (IDE_COMMAND),a
                call await_ide
                ret c
                ld a,(IDE_ERROR)
                and 7Fh                 ; bit 7 is about the slave
                cp DIAGNOSIS_GOOD
                ld hl,_diagnosis
                scf
                ret nz

                call reset_master
                ld hl,_stays_busy
                ret c
                ld hl,(IDE_SIGNATURE)
                ld a,h
                or l
                ld hl,_signature
                scf
                ret nz

                ld a,ATA_SLAVE
                call ask_identity
                ld hl,_slave
                ccf
                ret c
                ld de,0                 ; a slave that stays busy would hold up every boot
                ld hl,_stays_busy
                jp await_ide_for
_stays_busy:    db "it stays busy", 0
_diagnosis:     db "its diagnosis failed", 0
_signature:     db "not an ATA disk", 0
_slave:         db "a slave answers", 0

; These two return carry if the device stays busy.
reset_master:   ld a,ATA_MASTER
                call select_device
                ret c
                ld a,ATA_RESET or ATA_NO_INTERRUPT
                ld (IDE_CONTROL),a
                ld a,ATA_NO_INTERRUPT
                ld (IDE_CONTROL),a
                ei                      ; ATA gives the device 2 ms to show that it is busy
                halt
                halt
                jr await_ide

select_device:  ld (IDE_DEVICE),a
                ld de,DRIVER_TIMEOUT
                jr await_ide_for

; Waits while the device is busy. Returns its status in A, or carry. Keeps BC and HL.
await_ide:      ld de,STICK_TIMEOUT
await_ide_for:  ld a,(IDE_STATUS)
                or a
                ret p
                call start_timeout
_poll:          ld a,(IDE_STATUS)
                or a
                ret p
                call is_late
                jr nc,_poll
                ret

; The same, but carry unless the device then wants to move a sector.
await_request:  ld de,STICK_TIMEOUT
await_request_for:
                call await_ide_for
                ret c
                and ATA_DF or ATA_DRQ or ATA_ERR
                xor ATA_DRQ
                ret z
                scf
                ret

; Carry unless device A offers its identity.
ask_identity:   call select_device
                ret c
                ld a,ATA_IDENTIFY
                ld (IDE_COMMAND),a
                ld de,DRIVER_TIMEOUT
                jr await_request_for

; Reads the sector on offer to DE. Carry if it ends early, as it does when the cartridge has counted
; a read that we never made.
take_sector:    ld hl,IDE_DATA
                call copy_all_but_last
                ld a,(IDE_STATUS)
                and ATA_BSY or ATA_DRQ
                xor ATA_DRQ
                jp z,copy_last_word
                scf
                ret

; These copy a sector from HL to DE, nearly as fast as Nextor's driver does, and keep the carry.
copy_all_but_last:
                ld bc,SECTOR_SIZE - 2
copy_round:
                rept BYTES_IN_ROUND
                ldi
                endm
                jp pe,copy_round
                ret
copy_last_word: ldi
                ldi
                ret

; Fills in stick_name and stick_sectors from the identity on offer, or returns carry.
read_identity:  ld de,BUFFER_A
                call take_sector
                call nc,expect_end
                ret c
                ld hl,BUFFER_A + IDENTITY_SECTORS
                ld de,stick_sectors
                ld bc,4
                ldir
                ld hl,BUFFER_A + IDENTITY_NAME
                ld de,stick_name
                ld b,STICK_NAME_LENGTH / 2
_next_pair:     ld c,(hl)               ; ATA puts a pair's first character in the high byte
                inc hl
                ld a,(hl)
                inc hl
                ld (de),a
                inc de
                ld a,c
                ld (de),a
                inc de
                djnz _next_pair
                ret

; Sends command A for B sectors from sector_number on. Keeps B and HL.
start_command:  push af
                ld a,(sector_number + 3)
                and 0Fh
                or ATA_MASTER
                ld (IDE_DEVICE),a
                ld de,(sector_number)
                ld (IDE_LBA),de
                ld a,(sector_number + 2)
                ld (IDE_LBA + 2),a
                ld a,b
                ld (IDE_COUNT),a
                pop af
                ld (IDE_COMMAND),a
                ret

; As read_sectors.
ide_read:       ld a,ATA_READ
                call start_command
_next:          call await_request
                ret c
                push bc
                push hl
                ex de,hl
                call take_sector
                pop hl
                pop bc
                ret c
                djnz _next
                jp expect_end

; Writes the sector at HL to sector_number. Carry on an error.
ide_write:      ld a,ATA_WRITE
                ld b,1
                call start_command
                call await_request
                ret c
                ld de,IDE_DATA
                call copy_all_but_last
                call copy_last_word

; Carry unless the command ends here, with no error and no data left over.
expect_end:     call await_ide
                ret c
                and ATA_DF or ATA_DRQ or ATA_ERR
                ret z
                scf
                ret

; A floppy's boot sector. It shows the text in sector 1400, and after each key does so again and
; writes that text to the next sector.

BDOS            equ 0F37Dh
PRINT           equ 09h
GET_KEY         equ 08h
SET_BUFFER      equ 1Ah
READ_SECTORS    equ 2Fh
WRITE_SECTORS   equ 30h
ERROR_POINTER   equ 0F323h
TEXT_SECTOR     equ 1400
BUFFER          equ 0C400h

                org 0C01Eh
                ret nc                  ; DOS calls twice, and the second time counts
                ld sp,0C800h
                ld hl,error_handler
                ld (ERROR_POINTER),hl
                ld de,BUFFER
                ld c,SET_BUFFER
                call BDOS
                call show
next_key:       ld c,GET_KEY
                call BDOS
                call show
                ld de,TEXT_SECTOR + 1
                ld c,WRITE_SECTORS
                call move_sector
                ld de,written
say:            call print
                jr next_key

show:           ld de,TEXT_SECTOR
                ld c,READ_SECTORS
                call move_sector
                ld de,BUFFER
print:          ld c,PRINT
                jp BDOS

move_sector:    ld hl,0100h
                jp BDOS

; C has the cause, which is 1 for a write to a protected disk.
error_handler:  dw on_error
on_error:       ld sp,0C800h
                dec c
                ld de,protected
                jr z,say
                ld de,failed
                jr say

written:        db " written",13,10,"$"
protected:      db " protected",13,10,"$"
failed:         db " failed",13,10,"$"

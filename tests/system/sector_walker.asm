; Stands in for Nextor on the Sunrise IDE. From sector 0 to beyond LAST, every STEP sectors, it reads
; RUN sectors, inverts the first byte of each, and writes them back. It reports the first byte read,
; and whether the read and the write failed.

TRACE_PORT      equ 2Eh
DONE_PORT       equ 2Fh
CONTROL         equ 4104h
DATA            equ 7C00h
COUNT           equ 7E02h
LBA             equ 7E03h
STATUS          equ 7E07h
BUFFER          equ 0C000h

                org 4000h
                db "AB"
                dw start
                ds 12

start:          di
                ld a,1
                ld (CONTROL),a
                ld a,90h
                ld (STATUS),a
                call await
                ld ix,0
next_run:       call read_run
                ld a,(BUFFER)
                out (TRACE_PORT),a
                call report
                call write_run
                call report
                push ix
                ld de,STEP
                add ix,de
                pop hl
                ld de,-LAST
                add hl,de
                jr nc,next_run
                out (DONE_PORT),a
                jr $

read_run:       ld a,20h
                call command
                ld de,BUFFER
read_sector:    call await
                ret z
                push bc
                ld hl,DATA
                ld bc,512
                ldir
                pop bc
                djnz read_sector
                ret

write_run:      ld a,30h
                call command
                ld hl,BUFFER
write_sector:   call await
                ret z
                ld a,(hl)
                cpl
                ld (hl),a
                push bc
                ld de,DATA
                ld bc,512
                ldir
                pop bc
                djnz write_sector
                ret

command:        ld b,RUN
                ld hl,COUNT
                ld (hl),b
                ld (LBA),ix
                ld hl,0E000h
                ld (LBA + 2),hl
                ld (STATUS),a
                ret

; Returns NZ if the drive wants data moved.
await:          ld a,(STATUS)
                rlca
                jr c,await
                and 10h
                ret

report:         call await
                ld a,(STATUS)
                and 1
                out (TRACE_PORT),a
                ret

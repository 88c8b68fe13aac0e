; A game that only saves. tests/support/saves.py appends its table of chunks, and says how it goes.
;
; Save number G has G + N + L in byte L of its 256-byte row N. The game reports the number that it
; finds and how many rows are wrong, writes the next save, and reports that number. Then it idles in
; its ROM, with the instruction that refreshes the MSX's memory least often.

; From the test: IS_FLASH, HAS_MODE, UNLOCK_1, UNLOCK_2, NEVER_STOPS.
TRACE           equ 2Eh
DONE            equ 2Fh
PRIMARY_SLOTS   equ 0A8h
MODE_REGISTER   equ 7FFFh
WRITES_FLASH    equ 10h
RAM             equ 0C000h
PROGRAM_SIZE    equ 400h
ROWS_IN_CHUNK   equ 8

; A chunk is 2 KB of the save memory.
BANK_REGISTER   equ 0           ; a word
BANK            equ 2
ADDRESS_HIGH    equ 3           ; 0 ends the table
STARTS_SECTOR   equ 4
CHUNK_SIZE      equ 5

                org RAM
                db "AB"
                dw boot - RAM + 4000h
                ds 12

; A busy flash chip hides the ROM, so the work is done from RAM.
boot:           di
                in a,(PRIMARY_SLOTS)    ; page 2 goes to the slot of page 1
                and 0CFh
                ld b,a
                and 0Ch
                rlca
                rlca
                or b
                out (PRIMARY_SLOTS),a
                ld hl,4000h
                ld de,RAM
                ld bc,PROGRAM_SIZE
                ldir
                jp start

idle:           ex (sp),hl
                ex (sp),hl
                ex (sp),hl
                jr idle

start:          ld ix,chunks
                call show_chunk
                ld a,(hl)
                ld (number),a
                out (TRACE),a
                ld iy,check_row
                call each_row
                ld a,(wrong_rows)
                out (TRACE),a
save:           ld hl,number
                inc (hl)
                ld iy,write_row
                call each_row
                if NEVER_STOPS
                jr save
                endif
                ld a,(number)
                out (TRACE),a
                out (DONE),a
                jp idle - RAM + 4000h

; Returns the chunk's address in HL.
show_chunk:     ld l,(ix + BANK_REGISTER)
                ld h,(ix + BANK_REGISTER + 1)
                if HAS_MODE
                xor a
                ld (MODE_REGISTER),a
                endif
                ld a,(ix + BANK)
                ld (hl),a
                if HAS_MODE
                ld a,WRITES_FLASH
                ld (MODE_REGISTER),a
                endif
                ld h,(ix + ADDRESS_HIGH)
                ld l,0
                ret

; Calls IY with each row's address in HL, its first byte in E, and the chunk's rows left in B.
each_row:       ld a,(number)
                ld e,a
                ld ix,chunks
next_chunk:     call show_chunk
                ld b,ROWS_IN_CHUNK
next_row:       call visit
                inc e
                inc h
                djnz next_row
                ld c,CHUNK_SIZE
                add ix,bc
                ld a,(ix + ADDRESS_HIGH)
                or a
                jr nz,next_chunk
                ret
visit:          jp (iy)

check_row:      ld a,e
                add a,l
                cp (hl)
                jr nz,wrong_row
                inc l
                jr nz,check_row
                ret
wrong_row:      ld l,0
                ld a,(wrong_rows)
                inc a
                ret z
                ld (wrong_rows),a
                ret

                if IS_FLASH
write_row:      ld a,b
                cp ROWS_IN_CHUNK
                jr nz,next_byte
                bit 0,(ix + STARTS_SECTOR)
                jr z,next_byte
                ld a,80h
                call command
                call unlock
                ld (hl),30h
                call await_chip
next_byte:      ld a,0A0h
                call command
                ld a,e
                add a,l
                ld (hl),a
                push hl                 ; that write may also have switched the bank
                call show_chunk
                pop hl
                call await_chip
                inc l
                jr nz,next_byte
                ret

command:        ld c,a
                call unlock
                ld a,c
                ld (UNLOCK_1),a
                ret
unlock:         ld a,0AAh
                ld (UNLOCK_1),a
                cpl
                ld (UNLOCK_2),a
                ret
await_chip:     ld a,(hl)
                cp (hl)
                jr nz,await_chip
                ret
                else
write_row:      ld a,e
                add a,l
                ld (hl),a
                inc l
                jr nz,write_row
                ret
                endif

number:         db 0
wrong_rows:     db 0
chunks:

; Stands in for Nextor's kernel: calls the driver's routines as a script says, and reports what they
; return. test_bridge_driver.py appends the script, whose steps are these macros.

                include "msx.inc"

TRACE_PORT      equ 2Fh
DONE_PORT       equ 2Eh
BANK_REGISTER   equ 4104h
DRIVER_BANK     equ 0E0h        ; bank 7, with its bits reversed
KERNEL_BANKS    equ 40FEh
IN_ROM          equ PAGE_1 - PAGE_3

; Reports A, F, BC and HL.
call_driver     macro routine, with_a, with_carry, with_bc, with_de, with_hl
                ld hl,with_a * 256 + with_carry
                push hl
                pop af
                ld bc,with_bc
                ld de,with_de
                ld hl,with_hl
                call routine
                call report_registers
                endm

copy            macro source, target, length
                ld hl,source
                ld de,target
                ld bc,length
                ldir
                endm

report_memory   macro start, length
                ld hl,start
                ld de,length
                call report_bytes
                endm

wait_frames     macro count
                ld de,count
                call await
                endm

                org PAGE_3
                db "AB"
                dw start + IN_ROM
                ds KERNEL_BANKS - IN_ROM - $
                db 7, 0

start:          ld hl,PAGE_1
                ld de,PAGE_3
                ld bc,2000h
                ldir
                jp in_ram
in_ram:         ld a,DRIVER_BANK
                ld (BANK_REGISTER),a
                call script
                out (DONE_PORT),a
rest:           halt
                jr rest

report_registers:
                push hl
                push bc
                push af
                ld hl,0
                add hl,sp
                ld de,6
                call report_bytes
                ld sp,hl
                ret

report_bytes:   ld c,TRACE_PORT
                outi
                dec de
                ld a,d
                or e
                jr nz,report_bytes
                ret

await:          ei
                halt
                dec de
                ld a,d
                or e
                jr nz,await
                ret

script:

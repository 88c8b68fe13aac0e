; A game at its hardest on the simulator: it never halts, and every opcode comes from flash.

                org 4000h
                db "AB"
                dw start
                ds 12

start:          out (MARK_PORT),a
                ei
frame:          inc a
                ld (7000h),a            ; an ASCII16 bank
                ld hl,4000h
                ld bc,98h               ; 256 bytes to the VDP
copy:           outi
                jr nz,copy
                jr frame

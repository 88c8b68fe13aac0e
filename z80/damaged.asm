; What the cartridge shows in place of a ROM that is not all there.

                include "msx.inc"

ROM_SIZE        equ 256

                org PAGE_1
                db "AB"
                dw init
                ds 12

init:           call INITXT
                ld hl,message
next_letter:    ld a,(hl)
                or a
                jp z,CHGET      ; and back to the BIOS, which goes on booting
                call CHPUT
                inc hl
                jr next_letter

message:        db "Daybreak: the ROM in this",CR,LF
                db "cartridge is damaged.",CR,LF,LF
                db "The UF2 file was not copied",CR,LF
                db "to the end, or it is larger",CR,LF
                db "than the flash chip.",CR,LF
                db "Flash it again.",CR,LF,LF
                db "Press a key to go on.",CR,LF,0

                ds PAGE_1 + ROM_SIZE - $, 0FFh

; The menu's MSX side: a terminal. It reports the keys and the joysticks to the RP2040, and copies
; to the VDP what the RP2040 has drawn. Of the MSX's RAM it uses only the stack.

                include "msx.inc"
                include "menu/terminal.inc"

ROM_SIZE        equ 1024

                org PAGE_1
                db "AB"
                dw init
                ds 12

init:           call describe_machine
                call prepare_keyboard
                ld a,YES
                ld (HAS_STARTED),a
_idle:          call poll_inputs
                ld a,(HAS_COMMANDS)
                or a
                jr z,_idle
                call run_commands
                xor a
                ld (HAS_COMMANDS),a
                jr _idle

                include "menu/machine.asm"
                include "menu/inputs.asm"
                include "menu/commands.asm"
                include "menu/leave.asm"

                ds PAGE_1 + ROM_SIZE - $, 0FFh

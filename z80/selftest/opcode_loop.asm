; 256 instructions of one byte and 5 T-states each. Every block has a copy, to be run with its
; address in HL. E counts the rounds, so E and the program counter together count instructions.

opcode_loop:    inc e
                ds 254                  ; NOP
                jp (hl)

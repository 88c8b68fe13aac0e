; Commands, and waiting for them.

; The cartridge ends any wait after 35 s, and we must outlast it on any processor. A poll is twelve
; reads of the cartridge, so even a turbo R needs 5 us for one. 65,536 polls make a round.
TIMEOUT_ROUNDS  equ 128

; Sends command A, and waits.
run_command:    out (BRIDGE_CONTROL),a

; Returns Z when the bridge is ready. Otherwise A is its status, still BRIDGE_BUSY after a time-out.
; Keeps the other registers.
await_bridge:   in a,(BRIDGE_CONTROL)
                or a
                ret z
                push bc
                push de
                ld b,0
                ld de,TIMEOUT_ROUNDS * 256
_poll:          in a,(BRIDGE_CONTROL)
                cp BRIDGE_BUSY
                nop
                nop
                jr nz,_done
                djnz _poll
                dec de
                ld a,d
                or e
                jr nz,_poll
                ld a,BRIDGE_BUSY
_done:          pop de
                pop bc
                or a
                ret

; A = the next byte of an answer, or a space if that cannot be printed.
read_character: in a,(BRIDGE_DATA)
                cp ' '
                jr c,_unprintable
                cp '~' + 1
                ret c
_unprintable:   ld a,' '
                ret

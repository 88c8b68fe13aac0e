; Commands, and waiting for them.

; The cartridge ends any wait after 10 s. We outlast it on a Z80 of up to 10 MHz: 65,536 polls of
; 52 T-states make a round, and these rounds take 30 s at 3.58 MHz.
PATIENCE_ROUNDS equ 32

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
                ld de,PATIENCE_ROUNDS * 256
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

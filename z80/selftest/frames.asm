; The frame interrupt as a clock. We take it in mode 2, since the BIOS's handler needs page 0 and
; takes a time that we do not know.

JP_OPCODE       equ 0C3h
RET_OPCODE      equ 0C9h

; From an interrupt to the loop that run_for_a_frame starts, with the MSX's wait on each opcode.
FRAME_START_T   equ 194

SECOND          equ 60          ; frames; a time-out is longer at 50 Hz

frames:         dw 0
deadline:       dw 0

start_frame_counter:
                ld a,RET_OPCODE         ; a disk ROM's work area may be where we now are
                ld (H_KEYI),a
                ld (H_TIMI),a
                ld hl,INTERRUPT_TABLE
                ld de,INTERRUPT_TABLE + 1
                ld bc,256
                ld (hl),low INTERRUPT_JUMP
                ldir
                ld a,JP_OPCODE
                ld (INTERRUPT_JUMP),a
                ld hl,count_frame
                ld (INTERRUPT_JUMP + 1),hl
                ld a,high INTERRUPT_TABLE
                ld i,a
                im 2
                ret

count_frame:    push af
                push hl
                in a,(VDP_STATUS)
                ld hl,(frames)
                inc hl
                ld (frames),hl
                pop hl
                pop af
                ei
                ret

; Runs the endless loop at IX, on DE and HL, from one interrupt to the next.
; Returns its DE and HL, and in BC the address that it had reached.
run_for_a_frame:
                ei
                nop                     ; an interrupt that was kept waiting marks no frame's start
                halt

; The same, from now. Call it with interrupts off.
run_to_frame_end:
                ld bc,_interrupted
                ld (INTERRUPT_JUMP + 1),bc
                ei
                jp (ix)
_interrupted:   ld bc,count_frame
                ld (INTERRUPT_JUMP + 1),bc
                pop bc
                jp count_frame

; Starts a time-out of DE frames. This and `is_late` keep BC and HL.
start_timeout:  push hl
                ld hl,(frames)
                add hl,de
                ld (deadline),hl
                pop hl
                ei
                ret

; Carry once the time is up.
is_late:        push hl
                ld hl,(deadline)
                ld de,(frames)
                or a
                sbc hl,de
                add hl,hl
                pop hl
                ret

; A = a key. The BIOS's own handler scans the keyboard, so it knows the machine's layout.
await_key:      ld a,1                  ; C-BIOS may otherwise not look for 5 s
                ld (SCNCNT),a
                im 1
                ei
                call KILBUF
                call CHGET
                im 2
                ret

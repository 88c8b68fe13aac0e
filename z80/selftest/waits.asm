; Measures added wait states: how much less of a loop fits in a frame when the cartridge serves its
; opcodes, or its data, than when the MSX's own memory does.

OPCODE_T        equ 5
READS_IN_LOOP   equ 64
COUNT_JITTER    equ 2           ; an interrupt waits for the instruction to end

test_rom_waits: call heading
                db "Waits", 0
                ld a,(windows + WINDOW_ADDRESS)

; Reports on the block whose address has the high byte A.
report_waits:   ld h,a
                ld l,0
                push hl
                ld de,OPCODE_LOOP_OFFSET
                add hl,de
                call count_opcodes
                ld bc,(frame_opcodes)
                ld de,OPCODE_T * 100
                call added_waits
                ex (sp),hl
                call count_reads
                push hl
                ld hl,PAGE_0
                call count_reads
                ld b,h
                ld c,l
                ld hl,(frame_opcodes)
                ld de,OPCODE_T * 100
                call scale              ; the time of one read from the BIOS
                ex de,hl
                pop hl
                call added_waits
                ex (sp),hl              ; HL for opcodes, and on the stack for data

                pop de
                push de
                ld a,(features)
                bit WAITS_EXPECTED,a
                jr nz,_print
                ld a,h
                or l
                or d
                or e
                jr z,_print
                call fault
                db 0
_print:         call print
                db "opcode ", 0
                call print_hundredths
                call print
                db ", data ", 0
                pop hl
                jp print_hundredths

; HL = hundredths of a wait state for each step, when HL steps fitted in a frame instead of BC and
; a step without waits takes DE hundredths of a T-state.
added_waits:    push bc
                ld b,h
                ld c,l
                pop hl
                or a
                sbc hl,bc
                jr c,_none
                ld a,h
                or a
                jp nz,scale
                ld a,l
                cp COUNT_JITTER + 1
                jp nc,scale
_none:          ld hl,0
                ret

; HL = how many opcodes the copy of opcode_loop at HL runs in a frame.
count_opcodes:  push hl
                pop ix
                ld e,-1
                call run_for_a_frame
                call opcodes_run
                ld de,FRAME_START_T / OPCODE_T
                add hl,de
                ret

; HL = how far opcode_loop got, from E = -1 to this E and the address BC.
opcodes_run:    ld h,e
                ld l,c
                dec l                   ; E counts a round after its first instruction
                inc hl
                ret

; HL = how many bytes from HL upwards are read in a frame.
count_reads:    ld d,h
                ld e,l
                ld ix,read_loop
                call run_for_a_frame
                or a
                sbc hl,de
                ret

read_loop:
                rept READS_IN_LOOP
                cpi
                endm
                jp read_loop

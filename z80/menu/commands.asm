; Runs the RP2040's commands: see enum terminal_command. Each routine takes its arguments at HL, and
; leaves HL after them.

PALETTE_SIZE    equ 32

run_commands:   ld hl,COMMANDS
_next:          ld a,(hl)
                inc hl
                add a,a
                ret z
                call _run
                ei
                ld a,(SEEN_JIFFY)       ; a key may be down for just one frame
                ld b,a
                ld a,(JIFFY)
                cp b
                jr z,_next
                push hl
                call poll_inputs
                pop hl
                jr _next

_run:           push hl
                ld e,a
                ld d,0
                ld hl,_routines - 2
                add hl,de
                ld a,(hl)
                inc hl
                ld h,(hl)
                ld l,a
                ex (sp),hl
                ld a,(VDP_WRITE_PORT)
                ld c,a
                ret
_routines:      dw write_vram, fill_vram, write_register, write_palette, leave

; Takes an address as the VDP wants it, and a count for B.
point_at:       inc c
                di
                outi
                outi
                ei
                dec c
                ld b,(hl)
                inc hl
                ret

; A byte in 29 T-states, which is the least that an MSX1's VDP takes while it shows a picture.
write_vram:     call point_at
_byte:          outi
                jp nz,_byte
                ret

; Twice as fast, so only for a blanked screen. It counts in eights.
fill_vram:      call point_at
                ld a,(hl)
                inc hl
_eight:         rept 8
                out (c),a
                endm
                djnz _eight
                ret

write_register: ld c,(hl)
                inc hl
                ld b,(hl)
                inc hl
                push hl
                call WRTVDP
                pop hl
                ret

write_palette:  inc c
                inc c
                ld b,PALETTE_SIZE
                otir
                ret

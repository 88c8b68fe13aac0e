; A scale on the PSG, and one on the SCC. Only a listener can judge them, so they come after the
; verdict. By then a USB sound card has had time to start.

PSG_ADDRESS     equ 0A0h
PSG_DATA        equ 0A1h
PSG_MIXER       equ 7
PSG_VOLUME_A    equ 8
PSG_TONES_ONLY  equ 0B8h

SCC_BANK        equ 9000h
SHOWS_SCC       equ 3Fh
SCC_WAVE        equ 9800h
SCC_WAVE_SIZE   equ 32
SCC_PERIOD      equ 9880h
SCC_VOLUME      equ 988Ah
SCC_SWITCHES    equ 988Fh

SCALE_VOLUME    equ 13
FRAMES_A_NOTE   equ 10

; The routines that play each scale, or 0. Each takes a period in DE and a volume in C.
first_scale:    dw 0
second_scale:   dw 0

; C major from 262 Hz. Both chips divide the same clock, the SCC by one more than it is given.
scale_periods:  dw 428, 381, 339, 320, 285, 254, 226, 214
SCALE_NOTES     equ ($ - scale_periods) / 2

; The firmware makes no sound while it serves a stick. Page 2 must be the cartridge's.
report_sound:   ld a,(features)
                and (1 shl HAS_IDE) or (1 shl HAS_RAM) or (1 shl HAS_BRIDGE)
                ret nz
                call heading
                db "Sound", 0
                ld hl,play_on_psg
                ld (first_scale),hl
                call find_scc
                jr z,_both
                call print
                db "a scale on the PSG", 0
                ret
_both:          ld hl,play_on_scc
                ld (second_scale),hl
                call print
                db "scales on PSG, then SCC", 0
                ret

; Z if there is an SCC, which then has a sawtooth on its first channel.
find_scc:       ld hl,(windows + WINDOW_SIZE + WINDOW_REGISTER)
                ld de,SCC_BANK
                or a
                sbc hl,de
                ret nz
                ld a,SHOWS_SCC
                ld (de),a
                ld hl,SCC_WAVE
                ld b,SCC_WAVE_SIZE
                xor a
_fill:          ld (hl),a
                cp (hl)
                ret nz
                add a,256 / SCC_WAVE_SIZE
                inc hl
                djnz _fill
                ret

play_scales:    ld ix,(first_scale)
                call play_scale
                ld ix,(second_scale)
play_scale:     push ix
                pop af
                or a                    ; the routine's high byte
                ret z
                ld hl,scale_periods
                ld b,SCALE_NOTES
_note:          ld e,(hl)
                inc hl
                ld d,(hl)
                inc hl
                ld c,SCALE_VOLUME
                call _hold
                djnz _note
                ld c,0
_hold:          call _play
                ld a,FRAMES_A_NOTE
                ei
_frame:         halt
                dec a
                jr nz,_frame
                ret
_play:          jp (ix)

; These keep BC and HL. The BIOS's interrupt handler must be off, since it uses the PSG too.
play_on_psg:    ld a,PSG_MIXER
                out (PSG_ADDRESS),a
                ld a,PSG_TONES_ONLY
                out (PSG_DATA),a
                xor a
                call _write_e
                ld a,1
                ld e,d
                call _write_e
                ld a,PSG_VOLUME_A
                ld e,c
_write_e:       out (PSG_ADDRESS),a
                ld a,e
                out (PSG_DATA),a
                ret

play_on_scc:    dec de
                ld (SCC_PERIOD),de
                ld a,c
                ld (SCC_VOLUME),a
                ld a,1
                ld (SCC_SWITCHES),a
                ret

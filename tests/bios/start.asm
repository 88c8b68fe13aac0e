; From reset to the cartridges.

ALL_PORTS_AS_USUAL equ 82h
NEXT_PRIMARY    equ 01010000b   ; in pages 2 and 3 together
RAM_PROBE_STEP  equ 8           ; times 256 bytes
RAM_BOTTOM      equ 80h
SYSTEM_STACK    equ 0F0A0h
STRING_SPACE    equ 200
LOGO_TURNS      equ 35800       ; of 30 T-states: 0.3 s

; There is no stack yet. Pages 2 and 3 visit each slot and subslot together, with
;   B, C    the primary and the subslot register on trial
;   D       a bit for each expanded slot, rotated in from the top
;   E       the high byte of the lowest RAM address found so far
;   IXH, IXL  the B and C at which it was found
power_on:       ld a,ALL_PORTS_AS_USUAL
                out (PPI_CONTROL),a
                ld b,0
                ld de,00FFh
_primary:       ld a,b
                out (PRIMARY_SLOTS),a
                ld c,0
                ld hl,SUBSLOTS
                srl d
                ld (hl),0F0h
                ld a,(hl)
                cp 0Fh
                jr nz,_subslot
                ld (hl),c
                ld a,(hl)
                inc a
                jr nz,_subslot
                set 7,d

_subslot:       ld a,c
                ld (SUBSLOTS),a
                ld hl,0
_probe:         ld a,h
                sub RAM_PROBE_STEP
                ld h,a
                ld a,(hl)
                cpl
                ld (hl),a
                cp (hl)
                cpl
                ld (hl),a
                jr nz,_no_more_ram
                ld a,h
                cp e
                jr nc,_no_better
                ld e,h
                ld ixh,b
                ld ixl,c
_no_better:     cp RAM_BOTTOM
                jr nz,_probe

_no_more_ram:   bit 7,d
                jr z,_next_primary
                ld a,c
                add a,NEXT_PRIMARY
                ld c,a
                jr nc,_subslot
                xor a
                ld (SUBSLOTS),a
_next_primary:  ld a,b
                add a,NEXT_PRIMARY
                ld b,a
                jr nc,_primary

                ld a,ixh
                out (PRIMARY_SLOTS),a
                ld a,ixl
                ld (SUBSLOTS),a
                ld sp,SYSTEM_STACK
                push de
                call clear_system_area
                pop de
                call remember_slots
                call start_screen
                call show_logo
                call check_slots
                im 1
                call start_cartridges
                call H_RUNC
                call H_STKE
                ld hl,_message
                jp stop
_message:       db CR,LF,"BIOS stopped: nothing to run",0

; Fills BC + 1 bytes at HL with A.
fill:           ld (hl),a
                ld d,h
                ld e,l
                inc de
                ldir
                ret

clear_system_area:
                xor a
                ld hl,SYSTEM_AREA
                ld bc,SUBSLOTS - SYSTEM_AREA - 1
                call fill
                ld a,0C9h       ; RET
                ld hl,H_KEYI
                ld bc,HOOKS_END - H_KEYI - 1
                call fill
                ld a,0FFh
                ld hl,NEWKEY
                ld bc,KEY_ROWS - 1
                call fill

                ld hl,ram_routines
                ld de,SYSTEM_AREA
                ld bc,RAM_ROUTINES_SIZE
                ldir
                ld hl,SYSTEM_AREA
                ld (HIMEM),hl
                ld hl,SYSTEM_STACK
                ld (STKTOP),hl
                ld hl,SYSTEM_STACK + STRING_SPACE
                ld (MEMSIZ),hl
                ld hl,KEYBUF
                ld (PUTPNT),hl
                ld (GETPNT),hl
                ret

; Takes D, E and IX from power_on.
remember_slots: ld a,e
                ld (BOTTOM + 1),a
                ld hl,EXPTBL + 3
                ld b,4
_next:          ld a,d
                and EXPANDED
                ld (hl),a
                dec hl
                sla d
                djnz _next
                ld a,ixh
                and PAGE_3_BITS
                ld c,a
                ld e,ixl
                jp remember_subslots

show_logo:      ld hl,_name
                call put_text
                di
                ld bc,LOGO_TURNS
_turn:          dec bc
                ld a,b
                or c
                jr nz,_turn
                ret
_name:          db "Strict test BIOS",CR,LF,0

; Stops unless the cartridge slots are expanded exactly if EXPTBL says so.
check_slots:    ld hl,EXPTBL + 1
                ld c,1 << 6
                call check_slot
                inc hl
                ld c,2 << 6
check_slot:     in a,(PRIMARY_SLOTS)
                ld b,a
                and OTHER_PAGES_BITS
                or c
                out (PRIMARY_SLOTS),a
                ld a,(SUBSLOTS)
                cpl
                ld d,a
                xor PAGE_2_BITS
                ld e,a
                ld (SUBSLOTS),a
                ld a,(SUBSLOTS)
                cpl
                sub e           ; 0 if expanded
                ld e,a
                ld a,d
                ld (SUBSLOTS),a
                ld a,b
                out (PRIMARY_SLOTS),a
                ld a,e
                sub 1
                sbc a,a
                xor (hl)
                ret p
                ld hl,_message
                jp stop
_message:       db "BIOS stopped: a slot has changed",0

start_cartridges:
                ld hl,EXPTBL
                ld c,0
_primary:       ld a,(hl)
                or c
                push bc
                push hl
_subslot:       ld h,40h
                call start_cartridge
                ld h,80h
                call start_cartridge
                add a,NEXT_SUBSLOT
                jp p,_next_primary
                cp EXPANDED + 4 * NEXT_SUBSLOT
                jr c,_subslot
_next_primary:  pop hl
                pop bc
                inc hl
                inc c
                bit 2,c
                jr z,_primary
                ret

; Calls the INIT of a ROM in slot A at H * 256, if there is one. Keeps A.
start_cartridge:
                ld l,0
                call read_slot_word
                push af
                ex de,hl
                ld bc,"B" * 256 + "A"
                or a
                sbc hl,bc
                ex de,hl
                jr nz,_done
                call read_slot_word
                push af
                pop iy
                push de
                pop ix
                ld a,d
                or e
                call nz,call_slot
_done:          pop af
                ret

; DE = the word at HL in slot A. Moves HL past it, and keeps A.
read_slot_word: push af
                call read_slot
                inc hl
                ld e,a
                pop af
                push af
                push de
                call read_slot
                inc hl
                pop de
                ld d,a
                pop af
                ret

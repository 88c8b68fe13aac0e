; Slot switching. The BIOS cannot do it for page 0 or 3, and C-BIOS 0.28 gets subslots wrong.
; The cartridge stays in page 1 throughout.

our_slot:       db 0
our_subslots:   db 0            ; its subslot register, if it has one
is_expanded:    db 0
owns_page_0:    db 1            ; 0 where the BIOS is in another subslot of our slot

; Finds our slot. If it is expanded, makes pages 0 and 2 of it show the subslot that page 1 does.
; Interrupts must be off.
claim_subslots: in a,(PRIMARY_SLOTS)
                and PAGE_1_BITS
                rrca
                rrca
                ld (our_slot),a
                ld hl,EXPTBL
                call add_to_hl
                ld a,(hl)
                and 80h
                ld (is_expanded),a
                ret z

                ld c,PAGE_0_BITS or PAGE_2_BITS
                ld a,(EXPTBL)           ; its low bits are the BIOS's slot
                ld hl,our_slot
                xor (hl)
                and PAGE_0_BITS
                ld (owns_page_0),a
                jr nz,_claim
                ld c,PAGE_2_BITS
_claim:         push bc
                call page_3_switch
                call read_subslots + IN_ROM
                pop bc
                call follow_page_1

; Writes A to our subslot register. Interrupts must be off, and the ROM's first bank in page 1.
set_subslots:   ld (our_subslots),a
                ld c,a
                ld hl,SLTTBL
                ld a,(our_slot)
                call add_to_hl
                ld (hl),c
                call page_3_switch
                jp write_subslots + IN_ROM

; Z if the BIOS chose the cartridge's RAM for page 3, and so this program runs in it.
lives_in_cartridge:
                ld a,(features)
                cpl
                bit HAS_RAM,a
                ret nz
                push bc
                push de
                call page_3_switch
                ld a,d
                cp e
                pop de
                pop bc
                ret

; Puts our primary slot in the pages whose bits are set in C.
show_cartridge: in a,(PRIMARY_SLOTS)
                call follow_page_1
                out (PRIMARY_SLOTS),a
                ret

; Gives the pages of the slot register value A whose bits are set in C the same slot as page 1.
; Returns the old value in E. Changes B.
follow_page_1:  ld e,a
                and PAGE_1_BITS
                ld b,a
                rrca
                rrca
                or b
                ld b,a
                rrca
                rrca
                rrca
                rrca
                or b
                xor e
                and c
                xor e
                ret

; Returns the values for PRIMARY_SLOTS that put our slot in page 3 (D) and take it out again (E).
; Keeps C.
page_3_switch:  push bc
                in a,(PRIMARY_SLOTS)
                ld c,PAGE_3_BITS
                call follow_page_1
                ld d,a
                pop bc
                ret

; These two take page 3 away from the program and its stack, so call them in the ROM, with D and E
; from page_3_switch. One writes C, and both return the register in A.
write_subslots: ld a,d
                out (PRIMARY_SLOTS),a
                ld a,c
                ld (SUBSLOTS),a
read_subslots:  ld a,d
                out (PRIMARY_SLOTS),a
                ld a,(SUBSLOTS)
                cpl
                ld b,a
                ld a,e
                out (PRIMARY_SLOTS),a
                ld a,b
                ret

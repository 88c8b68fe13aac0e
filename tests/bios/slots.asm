; RDSLT, WRSLT, CALSLT, CALLF and ENASLT. They trust a slot's number to say if it is expanded.

; The standard puts these at the start of the system area, where switching page 0 is safe.
ram_routines:
_read:          out (PRIMARY_SLOTS),a
                ld e,(hl)
                jr _restore
_write:         out (PRIMARY_SLOTS),a
                ld (hl),e
_restore:       ld a,d
                out (PRIMARY_SLOTS),a
                ret
_call:          out (PRIMARY_SLOTS),a
                ex af,af'
                call SYSTEM_AREA + _jump - ram_routines
                ex af,af'
                pop af
                out (PRIMARY_SLOTS),a
                ex af,af'
                ret
_jump:          jp (ix)
RAM_ROUTINES_SIZE equ $ - ram_routines

RDPRIM          equ SYSTEM_AREA
WRPRIM          equ SYSTEM_AREA + 5
CLPRIM          equ SYSTEM_AREA + 12

read_primary_slots:
                in a,(PRIMARY_SLOTS)
                ret

; A = the slot register D, with slot number A's low two bits put in for address H * 256.
with_page:      push bc
                and 3
                ld b,a
                ld c,PAGE_0_BITS
                ld a,h
_next_page:     sub 40h
                jr c,_merge
                rept 2
                sla b
                sla c
                endm
                jr _next_page
_merge:         ld a,c
                cpl
                and d
                or b
                pop bc
                ret

; A = the primary slot register that shows slot A at HL; D = the register as it is.
primary_for:    di
                push af
                in a,(PRIMARY_SLOTS)
                ld d,a
                pop af
                jr with_page

; Selects slot A's subslot for HL. Returns the plain primary slot in A, and what put_subslots
; needs to undo it in B, C and E.
enter_subslot:  di
                push af
                rrca
                rrca
                ld e,a
                and PAGE_3_BITS
                ld c,a
                in a,(PRIMARY_SLOTS)
                ld b,a
                and OTHER_PAGES_BITS
                or c
                out (PRIMARY_SLOTS),a
                ld a,(SUBSLOTS)
                cpl
                ld d,a
                ld a,b
                out (PRIMARY_SLOTS),a
                ld a,e
                call with_page
                ld e,a
                call put_subslots
                ld e,d
                pop af
                and 3
                ret

; Writes E to the subslot register of the slot in C's top bits, and B to the primary register.
put_subslots:   di
                ld a,b
                and OTHER_PAGES_BITS
                or c
                out (PRIMARY_SLOTS),a
                ld a,e
                ld (SUBSLOTS),a
                ld a,b
                out (PRIMARY_SLOTS),a
remember_subslots:
                push hl
                ld a,c
                rlca
                rlca
                add a,low SLTTBL
                ld l,a
                ld h,high SLTTBL
                ld (hl),e
                pop hl
                ret

read_slot:      or a
                jp m,_expanded
                call primary_for
                call RDPRIM
                ld a,e
                ret
_expanded:      call enter_subslot
                push de
                call read_slot
                pop de
                ld d,a
                call put_subslots
                ld a,d
                ret

write_slot:     or a
                jp m,_expanded
                call primary_for
                jp WRPRIM
_expanded:      push ix
                ld ixl,e
                call enter_subslot
                push de
                ld e,ixl
                call write_slot
                pop de
                call put_subslots
                ld e,ixl
                pop ix
                ret

enable_slot:    or a
                call m,enter_subslot
                call primary_for
                out (PRIMARY_SLOTS),a
                ret

call_far:       ex af,af'
                exx
                pop hl
                ld a,(hl)
                inc hl
                ld e,(hl)
                inc hl
                ld d,(hl)
                inc hl
                push hl
                ld iyh,a
                push de
                pop ix
                exx
                ex af,af'

; Nextor edits the saved slots, so they lie where the original BIOS has them. Seen from the routine
; called: the primary register at SP+3 and, for an expanded slot, again at SP+9, with the subslot
; register at SP+10.
call_slot:      ex af,af'
                exx
                push ix
                pop hl
                ld a,iyh
                or a
                jp m,_expanded
                call primary_for
                push de
                exx
                jp CLPRIM
_expanded:      call enter_subslot
                ld iyh,a
                push de
                push bc
                push bc
                exx
                ex af,af'
                call call_slot
                ex af,af'
                exx
                pop bc
                pop bc
                pop de
                call put_subslots
                exx
                ex af,af'
                ret

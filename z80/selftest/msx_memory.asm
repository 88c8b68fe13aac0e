; Says whether the MSX has the memory mapper that Nextor needs, when the cartridge brings none.

LAST_SEGMENT    equ 7           ; of 128 KB
ITS_ALIAS       equ 3           ; the same segment in a mapper of 64 KB
USUAL_SEGMENT   equ 1           ; the BIOS's for page 2
EXPANDED_SLOT   equ 80h
; Either segment may be the one that holds this program, so only a buffer's byte is written.
PROBE           equ BUFFER_A - PAGE_3 + PAGE_2

report_msx_memory:
                ld a,(features)
                bit HAS_RAM,a
                ret nz
                call heading
                db "Memory", 0
                call find_mapper
                ld a,USUAL_SEGMENT
                out (SEGMENT_PORT_2),a
                ei
                ld hl,_enough
                jp z,print_string
                ld hl,_too_little
                call print_string
                call heading
                db 0
                jp print_string
_enough:        db "enough for Nextor", 0
_too_little:    db "too little for Nextor", 0, "Use loadrom -m, not -s", 0

; Z if any slot has a mapper of 128 KB or more.
find_mapper:    ld c,0                  ; the subslot in bits 3 and 2, and the slot below
_next:          ld a,c
                and PAGE_0_BITS
                ld hl,EXPTBL
                call add_to_hl
                ld a,(hl)
                and EXPANDED_SLOT
                or c
                call is_mapper
                ret z
                inc c
                bit 4,c
                jr z,_next
                ret

; Z if slot A keeps two bytes apart in those two segments. Keeps C.
is_mapper:      push bc
                ld c,a
                ld b,LAST_SEGMENT
                call _write
                ld b,ITS_ALIAS
                call _write
                call _holds
                ld b,LAST_SEGMENT
                call z,_holds
                pop bc
                ret
_write:         call _select
                ld e,b
                push bc
                call WRSLT
                pop bc
                ret
_holds:         call _select
                push bc
                call RDSLT
                pop bc
                cp b
                ret
_select:        ld a,b
                out (SEGMENT_PORT_2),a
                ld a,c
                ld hl,PROBE
                ret

; The subslot register, and the ports that select segments. Switching takes page 3 away, so each
; check runs from a copy elsewhere, with relative jumps and no stack until it has put all back.

SEGMENT_BITS    equ 0Fh
READ_BACK_ONES  equ 0F0h
SMALLEST_MAPPER equ 03h         ; the bits that every mapper reads back alike

test_subslots:  call heading
                db "Subslots", 0
                di
                in a,(PRIMARY_SLOTS)
                ld c,0FFh
                call follow_page_1
                ld d,a
                ld a,(our_subslots)
                ld ixl,a
                ld a,(home_segment)
                ld ixh,a
                call check_switching + IN_PAGE_2
                ei
                jp print_outcome

; Runs in page 2. D is the primary slots with ours in every page; E, IXL and IXH are the primary
; slots, the subslots and page 3's segment to go back to. Returns carry and a text on a fault.
check_switching:
                ld a,d
                out (PRIMARY_SLOTS),a
                ld hl,_bad_register
                ld b,0
_next_value:    ld a,b                  ; every value that leaves this code in page 2
                and 0FFh - PAGE_2_BITS
                or RAM_SUBSLOTS and PAGE_2_BITS
                ld c,a
                ld (SUBSLOTS),a
                ld a,(SUBSLOTS)
                cpl
                cp c
                jr nz,_failed
                djnz _next_value

                ld a,RAM_SUBSLOTS
                ld (SUBSLOTS),a
                ld hl,marker - PAGE_3
                ld c,SEGMENT_PORT_0
_next_page:     ld a,c
                cp SEGMENT_PORT_2
                jr z,_page_done
                ld b,SEGMENTS
_next_segment:  ld a,b
                dec a
                out (c),a
                cp (hl)
                jr nz,_wrong_segment
                djnz _next_segment
_page_done:     ld a,h
                add a,high PAGE_SIZE
                ld h,a
                inc c
                jr nz,_next_page
                or a
                jr _restore

_wrong_segment: ld hl,_bad_page
_failed:        scf
_restore:       ld a,3
                out (SEGMENT_PORT_0),a
                ld a,2
                out (SEGMENT_PORT_1),a
                ld a,ixh
                out (SEGMENT_PORT_3),a
                ld a,ixl
                ld (SUBSLOTS),a
                ld a,e
                out (PRIMARY_SLOTS),a
                ret
_bad_register:  db "FFFFh reads wrong", 0
_bad_page:      db "wrong segment in a page", 0

; Another mapper answers the same ports, and what the Z80 then sees depends on the machine.
test_read_back: call heading
                db "Ports", 0
                ld a,(features)
                bit HAS_READ_BACK,a
                ld hl,_off
                jp z,print_string
                di
                ld a,(home_segment)
                ld d,a
                call compare_ports + IN_ROM
                ei
                ld a,e
                or a
                ld hl,_good
                jp z,print_string
                and SMALLEST_MAPPER
                ld hl,_shared
                jp z,print_string
                call fault
                db "read-back is wrong", 0
                ret
_off:           db "read-back is turned off", 0
_good:          db "read-back good", 0
_shared:        db "another mapper answers too", 0

; Runs in the ROM. D is page 3's segment. Returns in E the bits that ever read back wrong.
compare_ports:  ld e,0
                ld c,SEGMENT_PORT_0
_next_port:     ld b,SEGMENT_BITS
_next_value:    out (c),b
                in a,(c)
                xor READ_BACK_ONES
                xor b
                or e
                ld e,a
                dec b
                bit 7,b
                jr z,_next_value
                inc c
                jr nz,_next_port
                ld a,3
                out (SEGMENT_PORT_0),a
                ld a,2
                out (SEGMENT_PORT_1),a
                ld a,SPARE_SEGMENT
                out (SEGMENT_PORT_2),a
                ld a,d
                out (SEGMENT_PORT_3),a
                ret

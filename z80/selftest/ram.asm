; The memory mapper: 12 segments of RAM in subslot 1, looked at through page 2.
;
; The BIOS may have chosen this RAM for page 3. The program is then in one of the segments under
; test, and moves to another halfway.

SEGMENTS        equ 12
SEGMENT_KB      equ 16
RAM_SUBSLOTS    equ 01010101b   ; subslot 1 in every page
SECOND_HOME     equ 1
SPARE_SEGMENT   equ 2           ; never home
IN_PAGE_2       equ PAGE_2 - PAGE_3

home_segment:   db 0            ; what port FFh selects

; Each segment gets its number at this offset, which the program's own segment can spare.
marker:         db 0

test_ram:       call heading
                db "RAM", 0
                ld a,(is_expanded)
                or a
                jr nz,_expanded
                call fault
                db "the slot is not expanded", 0
                ret

_expanded:      di
                xor a                   ; the routines that run in the ROM are in bank 0
                ld (SUNRISE_CONTROL),a
                ld a,(our_subslots)
                and 0FFh - PAGE_2_BITS
                or RAM_SUBSLOTS and PAGE_2_BITS
                call set_subslots
                call report_ram_size
                ret c
                call march_all_segments
                ret c

                call copy_to_spare
                call test_subslots
                call test_read_back
                call heading
                db "In RAM", 0
                ld a,high PAGE_2
                jp report_waits

; Returns carry if the size is wrong.
report_ram_size:
                call count_segments
                push hl
                ld a,l
                cp SEGMENTS
                jr z,_print
                call fault
                db 0
_print:         ld de,SEGMENT_KB
                call multiply
                call print_number
                call print
                db " KB, ", 0
                pop hl
                ld a,l
                cp SEGMENTS
                ret z
                call print
                db "not 192", 0
                scf
                ret

; HL = how many segments, from 0 up, are memory of their own.
count_segments: call mark_segments
                ld hl,0
_next:          ld a,l
                out (SEGMENT_PORT_2),a
                ld a,(marker + IN_PAGE_2)
                cp l
                ret nz
                inc l
                jr nz,_next
                inc h
                ret

; Goes downwards, so a segment that has several numbers keeps the lowest.
mark_segments:  xor a
_next:          dec a
                out (SEGMENT_PORT_2),a
                ld (marker + IN_PAGE_2),a
                jr nz,_next
                ret

; Returns carry on a fault.
march_all_segments:
                call lives_in_cartridge
                ld bc,0 * 256 + SEGMENTS
                jr nz,_last
                inc b
                call march
                jr c,_bad
                call move_home
                ld bc,0 * 256 + 1
_last:          call march
                jr c,_bad
                call print
                db "march test good", 0
                ret
_bad:           ld l,a
                ld h,0
                call fault
                db "segment ", 0
                call print_number
                scf
                ret

; The copy holds this routine and its stack, so the program just carries on there.
move_home:      di
                ld a,SECOND_HOME
                ld (home_segment),a
                out (SEGMENT_PORT_2),a
                ld hl,PAGE_3
                ld de,PAGE_2
                ld bc,SUBSLOTS - PAGE_3
                ldir
                out (SEGMENT_PORT_3),a
                ret

; Leaves a copy of the program in page 2, for the tests that run code there, and marks each segment.
copy_to_spare:  ld a,SPARE_SEGMENT
                out (SEGMENT_PORT_2),a
                ld hl,PROGRAM
                ld de,PAGE_2
                ld bc,BLOCK_SIZE
                ldir
                call mark_segments
                ld a,SPARE_SEGMENT
                out (SEGMENT_PORT_2),a
                ret

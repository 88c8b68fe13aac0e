; Ends the menu with a restart, so that the BIOS finds the game as it would find a real cartridge.

WARM_START      equ 80h
EXPANDED        equ 80h
SETTLING_TURNS  equ 0           ; 256, of 14 T-states: the RP2040 has left the bus by then

leave:          call find_ram_slot
                ld hl,PAGE_1
                call erase_header
                ld hl,PAGE_2
                call erase_header

                ld a,(MSX_VERSION)
                cp 2
                jr c,_restart
                call RDRES              ; port F4h is inverted on some machines, and this knows
                or WARM_START           ; skips the logo
                call WRRES

; The cartridge is about to go, so the last steps run from the stack.
_restart:       di
                ld hl,-_SIZE
                add hl,sp
                ld sp,hl
                push hl
                ex de,hl
                ld hl,_last_steps
                ld bc,_SIZE
                ldir
                ld de,0FFFFh            ; as at power-on: C-BIOS hands E on to the game
                in a,(PRIMARY_SLOTS)    ; page 1 goes back to the BIOS's slot, as at a reset
                and 255 - PAGE_1_BITS
                ld c,a
                and PAGE_0_BITS
                rlca
                rlca
                or c
                ld hl,HAS_LEFT
                ld b,SETTLING_TURNS
                ret

_last_steps:    ld (hl),YES
                out (PRIMARY_SLOTS),a
                djnz $
                rst 0
_SIZE           equ $ - _last_steps

; Gives page 3's slot in C.
find_ram_slot:  in a,(PRIMARY_SLOTS)
                and PAGE_3_BITS
                rlca
                rlca
                ld c,a
                ld b,0
                ld hl,EXPTBL
                add hl,bc
                bit 7,(hl)
                ret z
                ld a,(SUBSLOTS)
                cpl
                and PAGE_3_BITS
                rept 4
                rrca
                endm
                or EXPANDED
                or c
                ld c,a
                ret

; RAM outlives the restart, and the BIOS would start an "AB" that an earlier game has left at HL in
; slot C. Keeps C.
erase_header:   push bc
                ld a,c
                call RDSLT
                pop bc
                cp "A"
                ret nz
                push bc
                ld a,c
                ld e,0
                call WRSLT
                pop bc
                ret

; Shows every bank in every window, and reads every byte of the ROM.
;
; In each round all windows move on a bank before any is looked at, so that a register which moves
; the wrong window shows. A block is known by its number. It is summed when it is first seen, and
; in the first round whatever window shows it.

SEEN_BLOCKS     equ BUFFER_A    ; a byte for each, in all four buffers
MOST_BLOCKS     equ 4 * SECTOR_SIZE

round:          dw 0
blocks_seen:    dw 0
seen_at:        db 0            ; the high byte of the block's address

; Returns carry on a fault.
test_banks:     call heading
                db "Mapper", 0
                ld hl,mapper_name
                call print_string
                call heading
                db "Banks", 0

                ld hl,SEEN_BLOCKS
                ld de,SEEN_BLOCKS + 1
                ld bc,MOST_BLOCKS - 1
                ld (hl),0
                ldir

                ld c,PAGE_0_BITS or PAGE_2_BITS
                ld a,(owns_page_0)
                or a
                jr nz,_show
                ld c,PAGE_2_BITS
_show:          di
                call show_cartridge
                push de
                call check_all_rounds
                pop de
                push af
                in a,(PRIMARY_SLOTS)    ; the BIOS comes back, and page 2 stays ours
                xor e
                and 0FFh - PAGE_0_BITS
                xor e
                out (PRIMARY_SLOTS),a
                pop af
                ei
                jr c,report_bad_bank

                ld a,(blocks_in_bank)
                ld c,a
                ld b,0
                ld hl,(blocks_seen)
                call divide
                call print_number
                call print
                db " of ", 0
                ld hl,BLOCK_SIZE / 1024
                ld d,b
                ld e,c
                call multiply
                call print_number
                call print
                db " KB, all good", 0
                or a
                ret

; HL = what is wrong with the bank in window IX.
report_bad_bank:
                push hl
                call fault
                db "bank ", 0
                ld l,(ix + WINDOW_BANK)
                ld h,(ix + WINDOW_BANK + 1)
                call print_number
                pop hl
                call print_string
                ld a,(seen_at)
                call print_hex
                call print
                db "00h", 0
                scf
                ret

; The checks return carry, and a text in HL, on a fault.
check_all_rounds:
                ld iy,select_bank
                call for_each_window
                ld iy,check_window
                call for_each_window
                ret c
                ld iy,move_on
                call for_each_window
                ld hl,(round)
                inc hl
                ld (round),hl
                ld de,(bank_count)
                call compare
                jr c,check_all_rounds
                ret

; Calls IY with IX = each window and HL = its bank for this round. Stops at a carry.
for_each_window:
                ld ix,windows
                ld a,(window_count)
                ld b,a
_next:          push bc
                ld l,(ix + WINDOW_BANK)
                ld h,(ix + WINDOW_BANK + 1)
                call _visit
                pop bc
                ret c
                ld de,WINDOW_SIZE
                add ix,de
                djnz _next
                or a
                ret
_visit:         jp (iy)

move_on:        inc hl
                ld a,(register_kind)
                cp HALVED_REGISTER      ; such a window shows every other bank
                jr nz,_stepped
                inc hl
_stepped:       ld e,(ix + WINDOW_LAST)
                ld d,(ix + WINDOW_LAST + 1)
                inc de
                call compare
                jr c,_store
                ld l,(ix + WINDOW_FIRST)
                ld h,0
_store:         ld (ix + WINDOW_BANK),l
                ld (ix + WINDOW_BANK + 1),h
                or a
                ret

check_window:   ld a,(owns_page_0)
                or a
                ld a,(ix + WINDOW_ADDRESS)
                jr nz,_in_reach
                cp high PAGE_1
                ccf
                ret nc
_in_reach:      ld (seen_at),a
                ld a,(blocks_in_bank)
                dec a
                jr z,check_block
                add hl,hl
                push hl
                call check_block
                pop de
                ret c
                ld hl,seen_at
                ld a,(hl)
                add a,high BLOCK_SIZE
                ld (hl),a
                ex de,hl
                inc hl

; Checks that block number HL is at seen_at.
check_block:    ld a,(seen_at)
                add a,high BLOCK_NUMBER_OFFSET
                ld d,a
                ld e,low BLOCK_NUMBER_OFFSET
                ex de,hl
                ld a,(hl)
                inc hl
                ld h,(hl)
                ld l,a
                call compare
                ld hl,_missing
                scf
                ret nz

                ld hl,SEEN_BLOCKS
                add hl,de
                ld a,(hl)
                ld (hl),1
                or a
                jr z,_new
                ld hl,(round)
                ld a,h
                or l
                ret nz
                jr _sum
_new:           ld hl,(blocks_seen)
                inc hl
                ld (blocks_seen),hl
_sum:           call sum_block
                ld a,h
                or l
                ret z
                ld hl,_damaged
                scf
                ret
_missing:       db " is not at ", 0
_damaged:       db " corrupt at ", 0

; HL = the sum of the block at seen_at. POP is the fastest reading that a Z80 does.
sum_block:      ld (saved_stack),sp
                ld a,(seen_at)
                ld h,a
                ld l,0
                ld sp,hl
                ld hl,BLOCK_SUM_START
                ld b,BLOCK_SIZE / 2 / BLOCK_SUM_RUN
sum_run:
                rept BLOCK_SUM_RUN
                pop de
                add hl,de
                endm
                ld a,h                  ; rotating makes the order of the runs count
                rlca
                adc hl,hl
                djnz sum_run
                ld sp,(saved_stack)
                ret

saved_stack:    dw 0

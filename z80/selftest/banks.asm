; Shows every bank in every window, and reads every byte of the ROM.
;
; In round N the windows are given banks N, N+1, N+2 and so on, all before any is looked at, so
; that a register which moves the wrong window shows. Each block is known by its number. It is
; summed when it comes by the first window; in round 0 the other windows are summed too.

round:          dw 0
wanted_bank:    dw 0
seen_at:        db 0            ; the high byte of the block's address

; Returns carry on a fault. Otherwise the first window is left showing the last bank.
test_banks:     call heading
                db "Mapper", 0
                ld hl,mapper_name
                call print_string
                call heading
                db "Banks", 0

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

                ld hl,(bank_count)
                call print_number
                call print
                db " checked, all good", 0
                or a
                ret

; HL = what is wrong with the bank.
report_bad_bank:
                push hl
                call fault
                db "bank ", 0
                ld hl,(wanted_bank)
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
                ld hl,(round)
                call next_bank
                ld (round),hl
                ld a,h
                or l
                jr nz,check_all_rounds
                ret

; HL = the bank after HL, going round.
next_bank:      inc hl
                ld de,(bank_count)
                call compare
                ret c
                ld hl,0
                ret

; Calls IY with IX = a window and HL = its bank for this round. Stops at a carry.
for_each_window:
                ld ix,windows
                ld hl,(round)
                ld a,(window_count)
                ld b,a
_next:          push bc
                push hl
                call _visit
                pop de
                pop bc
                ret c
                ex de,hl
                call next_bank
                ld de,WINDOW_SIZE
                add ix,de
                djnz _next
                or a
                ret
_visit:         jp (iy)

; Z if window IX has no register.
is_fixed:       ld a,(ix + WINDOW_REGISTER + 1)
                or a
                ret

select_bank:    call is_fixed
                ret z
                ex de,hl
                ld l,(ix + WINDOW_REGISTER)
                ld h,a
                ld (hl),e
                ld a,(register_kind)
                xor WORD_REGISTER
                ret nz
                inc hl
                ld (hl),d
                ret

check_window:   call is_fixed
                jr nz,_have_bank
                ld l,(ix + WINDOW_BANK)
                ld h,0
_have_bank:     ld (wanted_bank),hl
                ld a,(owns_page_0)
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

; Checks that block number HL is at seen_at, in window IX.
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

                ld hl,(round)
                ld a,h
                or l
                jr z,_sum
                ld a,(windows + WINDOW_ADDRESS)
                xor (ix + WINDOW_ADDRESS)
                ret nz
                call is_fixed
                ret z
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

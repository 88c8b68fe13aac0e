; The report: rows of a heading and a finding, then the verdict.
; Scripts wait for the verdict's two words, so no other text may contain them.

COLUMNS         equ 40
FINDING_COLUMN  equ 10
WHITE           equ 15
DARK_BLUE       equ 4

any_fault:      db 0

open_screen:    ld a,COLUMNS
                ld (LINL40),a
                xor a
                ld (CNSDFG),a
                ld hl,FORCLR
                ld (hl),WHITE
                inc hl
                ld (hl),DARK_BLUE
                inc hl
                ld (hl),DARK_BLUE
                jp INITXT

; `print`, `heading` and `fault` take their text, ended by 0, from just after the call.
; They keep every register but AF.
print:          ex (sp),hl
                call print_string
                ex (sp),hl
                ret

heading:        call print
                db CR, LF, 0
                ex (sp),hl
                call print_string
                ex (sp),hl
_pad:           ld a,' '
                call CHPUT
                ld a,(CSRX)
                cp FINDING_COLUMN
                jr c,_pad
                ret

fault:          ld a,1
                ld (any_fault),a
                call print
                db "BAD: ", 0
                jr print

; Prints the text at HL, and leaves HL after its 0.
print_string:   ld a,(hl)
                inc hl
                or a
                ret z
                call CHPUT
                jr print_string

; Prints "good" or, with carry, a fault and the text at HL. Keeps the carry.
print_outcome:  jr nc,print_good
                call fault
                db 0
                call print_string
                scf
                ret
print_good:     call print
                db "good", 0
                ret

; Prints HL in decimal. Keeps BC and DE.
print_number:   push bc
                push de
                ld bc,10
                call divide
                ld a,h
                or l
                call nz,print_number
                ld a,e
                pop de
                pop bc
                jr print_digit

; Prints HL / 100 with two decimals.
print_hundredths:
                ld bc,100
                call divide
                call print_number
                ld a,'.'
                call CHPUT
                ex de,hl
                ld c,10
                call divide
                ld a,l
                call print_digit
                ld a,e
                jr print_digit

; Prints A as two hexadecimal digits.
print_hex:      push af
                rrca
                rrca
                rrca
                rrca
                call print_digit
                pop af

; Prints A's low four bits.
print_digit:    and 0Fh
                add a,'0'
                cp '9' + 1
                jp c,CHPUT
                add a,'A' - '9' - 1
                jp CHPUT

; Prints the B characters at HL, with one space after each word.
print_words:    ld c,' '                ; the character before
_next:          ld a,(hl)
                inc hl
                call _print
                djnz _next
                ld a,' '
_print:         cp '~' + 1
                jr nc,_space
                cp ' ' + 1
                jr nc,_show
_space:         ld a,' '
                cp c
                ret z
_show:          ld c,a
                jp CHPUT

; Wipes the last B rows, and goes to the start of the row above them.
erase_rows:     call print
                db CR, ESC, 'K', ESC, 'A', 0
                djnz erase_rows
                ret

VERDICT_ROWS    equ 2

print_verdict:  call print
                db CR, LF, LF, 0
                ld hl,_good
                ld a,(any_fault)
                or a
                jp z,print_string
                ld hl,_bad
                jp print_string
_good:          db "PASS", 0
_bad:           db "FAIL", 0

; What the cartridge is meant to be. loadrom/selftest_rom.c fills this in.

; Bits of `features`.
WAITS_EXPECTED  equ 0

; Values of `register_kind`.
BYTE_REGISTER   equ 0
WORD_REGISTER   equ 1           ; low byte at the even address

; An entry of `windows`.
WINDOW_ADDRESS  equ 0           ; the high byte
WINDOW_BANK     equ 1           ; what a fixed window shows
WINDOW_REGISTER equ 2           ; an address, or 0 for a fixed window
WINDOW_SIZE     equ 4
MOST_WINDOWS    equ 6

features:       db 0
register_kind:  db 0
blocks_in_bank: db 0            ; 1 or 2
window_count:   db 0
bank_count:     dw 0
windows:        ds MOST_WINDOWS * WINDOW_SIZE
mapper_name:    ds 32

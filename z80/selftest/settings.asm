; What the cartridge is meant to be. loadrom/selftest_rom.c fills this in.

; Bits of `features`.
WAITS_EXPECTED  equ 0
HAS_IDE         equ 1
HAS_RAM         equ 2
HAS_READ_BACK   equ 3
HAS_BRIDGE      equ 4

; An entry of `windows`.
WINDOW_ADDRESS  equ 0           ; the high byte
WINDOW_FIRST    equ 1           ; the lowest bank that it can show
WINDOW_LAST     equ 2           ; the highest, a word
WINDOW_BANK     equ 4           ; the one for this round, a word
WINDOW_REGISTER equ 6           ; an address or port, or 0 for a fixed window
WINDOW_SIZE     equ 8
MOST_WINDOWS    equ 6

features:       db 0
register_kind:  db 0            ; an index into bank_writers
blocks_in_bank: db 0            ; 1 or 2
window_count:   db 0
bank_count:     dw 0
windows:        ds MOST_WINDOWS * WINDOW_SIZE
mapper_name:    ds 30
sram_register:  dw 0            ; 0 if there is no SRAM
sram_address:   dw 0
sram_bank:      db 0

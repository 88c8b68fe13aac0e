; What every MSX has: BIOS calls, system variables and ports.

RDSLT           equ 000Ch
WRSLT           equ 0014h
VDP_IS_50HZ     equ 002Bh       ; bit 7
MSX_VERSION     equ 002Dh       ; 0 MSX1, 1 MSX2, 2 MSX2+, 3 turbo R
INITXT          equ 006Ch
CHGET           equ 009Fh
CHPUT           equ 00A2h
KILBUF          equ 0156h

LINL40          equ 0F3AEh      ; columns in screen 0
CSRX            equ 0F3DDh      ; the cursor's column, from 1
CNSDFG          equ 0F3DEh      ; not 0: the function keys are shown
FORCLR          equ 0F3E9h      ; then BAKCLR and BDRCLR
SCNCNT          equ 0F3F6h      ; frames until the next keyboard scan
EXPTBL          equ 0FCC1h      ; bit 7 of each of four: the slot is expanded
SLTTBL          equ 0FCC5h      ; the BIOS's copies of the four subslot registers
H_KEYI          equ 0FD9Ah
H_TIMI          equ 0FD9Fh
RG9SAV          equ 0FFE8h      ; MSX2 and later; bit 1: 50 Hz
SUBSLOTS        equ 0FFFFh      ; reads back inverted

VDP_STATUS      equ 99h
PRIMARY_SLOTS   equ 0A8h
SEGMENT_PORT_0  equ 0FCh
SEGMENT_PORT_1  equ 0FDh
SEGMENT_PORT_2  equ 0FEh
SEGMENT_PORT_3  equ 0FFh

; A page's two bits in a slot register.
PAGE_0_BITS     equ 00000011b
PAGE_1_BITS     equ 00001100b
PAGE_2_BITS     equ 00110000b
PAGE_3_BITS     equ 11000000b

PAGE_0          equ 0000h
PAGE_1          equ 4000h
PAGE_2          equ 8000h
PAGE_3          equ 0C000h
PAGE_SIZE       equ 4000h
SECTOR_SIZE     equ 512

CR              equ 13
LF              equ 10
ESC             equ 27

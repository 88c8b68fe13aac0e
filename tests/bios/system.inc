; The MSX standard's ports and system variables, as far as this BIOS keeps them.

VDP_DATA        equ 98h
VDP_CONTROL     equ 99h
PSG_INDEX       equ 0A0h
PSG_WRITE       equ 0A1h
PSG_READ        equ 0A2h
PRIMARY_SLOTS   equ 0A8h
KEY_COLUMNS     equ 0A9h
KEY_ROW         equ 0AAh
PPI_CONTROL     equ 0ABh
SUBSLOTS        equ 0FFFFh      ; reads back inverted

EXPANDED        equ 80h         ; in a slot's number: E000SSPP
NEXT_SUBSLOT    equ 00000100b
PAGE_0_BITS     equ 00000011b
PAGE_2_BITS     equ 00110000b
PAGE_3_BITS     equ 11000000b
OTHER_PAGES_BITS equ 00111111b

SYSTEM_AREA     equ 0F380h
LINL40          equ 0F3AEh
LINLEN          equ 0F3B0h
CRTCNT          equ 0F3B1h
CSRY            equ 0F3DCh      ; from 1
CSRX            equ 0F3DDh
STATFL          equ 0F3E7h
PUTPNT          equ 0F3F8h
GETPNT          equ 0F3FAh
MEMSIZ          equ 0F672h
STKTOP          equ 0F674h
NEWKEY          equ 0FBE5h
KEYBUF          equ 0FBF0h
LINWRK          equ 0FC18h      ; follows KEYBUF
BOTTOM          equ 0FC48h
HIMEM           equ 0FC4Ah
JIFFY           equ 0FC9Eh
ESCCNT          equ 0FCA7h
EXPTBL          equ 0FCC1h
SLTTBL          equ 0FCC5h
H_KEYI          equ 0FD9Ah      ; the first hook
H_TIMI          equ 0FD9Fh
H_RUNC          equ 0FECBh
H_STKE          equ 0FEDAh
HOOKS_END       equ 0FFCAh

BS              equ 8
TAB             equ 9
LF              equ 10
HOME            equ 11
FORM_FEED       equ 12
CR              equ 13
ESC             equ 27

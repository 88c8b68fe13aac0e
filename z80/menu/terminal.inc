; What the Z80 and the RP2040 agree on. menu/terminal/terminal.h has the same numbers.

MAILBOX         equ 5F00h       ; 256 bytes of RAM
EVENTS          equ MAILBOX     ; a ring of pairs: an input's number, and its new value
EVENTS_SIZE     equ 80h
EVENTS_HEAD     equ MAILBOX + 80h
EVENTS_TAIL     equ MAILBOX + 81h
FRAMES          equ MAILBOX + 82h
HAS_COMMANDS    equ MAILBOX + 83h
HAS_STARTED     equ MAILBOX + 84h
HAS_LEFT        equ MAILBOX + 85h
VERSION         equ MAILBOX + 86h
TRAITS          equ MAILBOX + 87h
OWN_VARIABLES   equ MAILBOX + 88h
YES             equ 0DBh        ; for HAS_STARTED and HAS_LEFT; no test for RAM writes it by chance

COMMANDS        equ 6000h

; Bits of TRAITS.
KEY_IS_HELD     equ 1
HAS_MAPPER      equ 2
HAS_PANASONIC_TURBO equ 4

; The inputs. All but the first are reported when they change.
INPUT_CHARACTER equ 0
INPUT_KEY_ROW_6 equ 1           ; then rows 7 and 8, with a bit set for each key that is down
INPUT_DIRECTION equ 4           ; as GTSTCK gives it
INPUT_BUTTONS   equ 5           ; bit 0 is A, bit 1 is B

; The BIOS, beyond msx.inc.
VDP_WRITE_PORT  equ 0007h
WRTVDP          equ 0047h
CHSNS           equ 009Ch
GTSTCK          equ 00D5h
GTTRIG          equ 00D8h
SNSMAT          equ 0141h
RDRES           equ 017Ah       ; MSX2+ and later
WRRES           equ 017Dh
CHGCPU          equ 0180h       ; turbo R
CLIKSW          equ 0F3DBh
FNKSTR          equ 0F87Fh
FNKSTR_SIZE     equ 160
NEWKEY          equ 0FBE5h
JIFFY           equ 0FC9Eh

; Panasonic's switched ports.
MAKER_PORT      equ 40h
SPEED_PORT      equ 41h
PANASONIC       equ 8

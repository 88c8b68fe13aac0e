; The I/O-port bridge. docs/programming/bridge.md is the protocol.

BRIDGE_CONTROL      equ 9Eh     ; commands out, status in
BRIDGE_DATA         equ 9Fh

BRIDGE_READY        equ 00h
BRIDGE_BUSY         equ 01h
BRIDGE_FAILED       equ 0FFh

BRIDGE_START        equ 01h
BRIDGE_GET_VENDOR   equ 02h
BRIDGE_GET_NAMES    equ 03h
BRIDGE_GET_COUNT    equ 04h
BRIDGE_GET_SIZE     equ 05h
BRIDGE_READ         equ 06h
BRIDGE_READ_NEXT    equ 07h
BRIDGE_WRITE        equ 08h
BRIDGE_WRITE_NEXT   equ 09h
BRIDGE_GET_STATE    equ 10h
BRIDGE_READ_MANY    equ 11h
BRIDGE_WRITE_MANY   equ 12h
BRIDGE_ADOPT_MEDIUM equ 13h
BRIDGE_GET_SERIAL   equ 14h
BRIDGE_CHECK_MEDIUM equ 15h

; The first byte of BRIDGE_GET_STATE's answer.
STICK_IS_READY      equ 3

; Its second byte.
CAUSE_OUT_OF_RANGE  equ 2
CAUSE_MISUSE        equ 8

; The answer of BRIDGE_ADOPT_MEDIUM and BRIDGE_CHECK_MEDIUM, in Nextor's numbers. 2 is a change.
MEDIUM_ABSENT       equ 0
MEDIUM_SAME         equ 1

VENDOR_LENGTH       equ 8
PRODUCT_LENGTH      equ 16
REVISION_LENGTH     equ 4
SERIAL_LENGTH       equ 20

; Nextor 2's interface for device-based drivers, from its Driver Development Guide.

DRIVER_START        equ 4100h
DEVICE_ROUTINES     equ 4160h
DRIVER_END          equ 7FD0h   ; the kernel's bank switching code follows

IS_DEVICE_BASED     equ 00000001b
DRIVER_NAME_LENGTH  equ 32

; Errors of DEV_RW.
WRITE_ERROR         equ 0FEh
DISK_ERROR          equ 0FDh
NOT_READY           equ 0FCh
DATA_ERROR          equ 0FAh
SECTOR_NOT_FOUND    equ 0F9h
WRITE_PROTECTED     equ 0F8h
INVALID_DEVICE      equ 0B5h

; The error of DEV_INFO, LUN_INFO and DRV_CONFIG.
NOT_AVAILABLE       equ 1

; What DEV_INFO is asked for.
INFO_BASIC          equ 0
INFO_MANUFACTURER   equ 1
INFO_NAME           equ 2
INFO_SERIAL         equ 3
INFO_TEXT_LENGTH    equ 64

; LUN_INFO's answer.
UNIT_SECTOR_COUNT   equ 3
UNIT_INFO_SIZE      equ 12
BLOCK_DEVICE        equ 0
IS_REMOVABLE        equ 00000001b

; Goes into the Nextor 2.1 kernel beside our driver; docs/internals/bridge-driver.md says why.
;
; It makes the kernel treat our drives as fixed disks for as long as the stick stays the same. It
; takes the place of code that the kernel cannot reach, and runs at any address.
; loadrom/nextor_code.c knows where its two routines start.

                include "bridge.inc"

MASTER_SLOT     equ 0F348h      ; of the kernel that runs DOS, which is the one with this code
ROOM            equ 114

; The kernel's record of a drive.
DRIVE_SLOT      equ 0
DRIVE_KIND      equ 5
DRIVE_VALIDITY  equ 9           ; 0: its boot sector has not been read
HAS_DEVICE      equ 00000001b

; Z if the drive at HL is one of our driver's. Changes only A.
test_if_ours    macro
                local known
                push hl
                ex (sp),ix
                ld a,(MASTER_SLOT)
                xor (ix + DRIVE_SLOT)
                jr nz,known
                ld a,(ix + DRIVE_KIND)
                cpl
                and HAS_DEVICE
known:          ex (sp),ix
                pop hl
                endm

                org 0
                jr validate_drive

; Called before the kernel moves a sector, in place of its own test. Returns carry to skip the media
; check of the drive at HL, and keeps the other registers. A check here would adopt a new stick, and
; the kernel would then write the old stick's buffers to it.
skips_media_check:
                call 0                  ; loadrom fills in the kernel's own test
                ret c
                push bc
                ld b,a
                test_if_ours
                ld a,b
                pop bc
                scf
                ret z
                ccf
                ret

; In the middle of the kernel's validation of a removable drive, whose record is on the stack.
; B is 1 for a file that is open already, which must stay with the stick that it was opened on.
validate_drive: pop hl
                push hl
                test_if_ours
                jr nz,_leave_it_to_the_kernel
                ld de,DRIVE_VALIDITY
                add hl,de
                ld a,(hl)
                or a
                jr z,_leave_it_to_the_kernel
                dec b
                jr z,_valid

                ld a,BRIDGE_CHECK_MEDIUM
                out (BRIDGE_CONTROL),a
_poll:          in a,(BRIDGE_CONTROL)
                cp BRIDGE_BUSY
                jr z,_poll
                in a,(BRIDGE_DATA)
                cp MEDIUM_SAME
                jr nz,_leave_it_to_the_kernel
_valid:         pop hl
                xor a
                ret

_leave_it_to_the_kernel:
                ld b,0                  ; as the kernel has it here
                jr _end

                if $ > ROOM
                .error The media check has outgrown its room
                endif
                ds ROOM - $
_end:

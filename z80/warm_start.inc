; Makes the next restart skip the logo, on the machines that can.

READ_RESET_FLAG  equ 017Ah      ; MSX2+ and later
WRITE_RESET_FLAG equ 017Dh
WARM_START      equ 80h         ; skips the logo

                ld a,(MSX_VERSION)
                cp 2
                jr c,_warm_start_set
                call READ_RESET_FLAG
                or WARM_START
                call WRITE_RESET_FLAG
_warm_start_set:

; From the BIOS to `main`. This runs in the ROM, with no stack.

boot:           di
                ld hl,PROGRAM
                ld a,(hl)
                cpl
                ld (hl),a
                cp (hl)
                jr nz,too_little_ram

                ld hl,PROGRAM + IN_ROM
                ld de,PROGRAM
                ld bc,BLOCK_SIZE
                ldir
                ld sp,STACK_TOP
                call claim_subslots
                jp main

too_little_ram: call INITXT
                ld hl,_message + IN_ROM
_next:          ld a,(hl)
                or a
_stop:          jr z,_stop
                call CHPUT
                inc hl
                jr _next
_message:       db "The self-test needs 16 KB", CR, LF, "of RAM.", CR, LF, LF, "FAIL", 0

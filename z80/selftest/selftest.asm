; The self-test. It fills the ROM's first 8 KB block, copies itself to the RAM in page 3 and runs
; there, so that it can switch every bank and still report when the cartridge serves nonsense.

                include "msx.inc"
                include "bridge.inc"
                include "selftest/layout.inc"

                org PROGRAM
                db "AB"
                dw boot + IN_ROM
                ds PROGRAM + SETTINGS_OFFSET - $
                include "selftest/settings.asm"
                include "selftest/boot.asm"

main:           call start_frame_counter
                call open_screen
                call print
                db "Daybreak self-test", CR, LF, 0
                call report_machine
                call report_slot
                call test_banks
                jr c,_finish            ; the other tests run code from the cartridge
                call test_rom_waits
                call test_margin
                call report_sound
                ld a,(features)
                bit HAS_RAM,a
                call nz,test_ram
                ld a,(features)
                bit HAS_IDE,a
                call nz,test_ide
                ld a,(features)
                bit HAS_BRIDGE,a
                call nz,test_bridge
                call report_starts
                call offer_write_test
_finish:        call print_verdict
                call play_scales
                im 1
_rest:          ei
                halt
                jr _rest

                include "selftest/arithmetic.asm"
                include "selftest/screen.asm"
                include "selftest/frames.asm"
                include "selftest/slots.asm"
                include "selftest/machine.asm"
                include "selftest/banks.asm"
                include "selftest/bank_registers.asm"
                include "selftest/waits.asm"
                include "selftest/margin.asm"
                include "selftest/sound.asm"
                include "selftest/starts.asm"
                include "selftest/ram.asm"
                include "selftest/ram_march.asm"
                include "selftest/ram_switching.asm"
                include "selftest/stick.asm"
                include "selftest/file_system.asm"
                include "selftest/msx_memory.asm"
                include "selftest/ide.asm"
                include "selftest/bridge.asm"
                include "selftest/writing.asm"

                if $ > PROGRAM + OPCODE_LOOP_OFFSET
                .error The self-test has outgrown its block
                endif
                ds PROGRAM + OPCODE_LOOP_OFFSET - $
                include "selftest/opcode_loop.asm"

; Nextor's driver for the I/O-port bridge; see docs/internals/bridge-driver.md.
;
; To Nextor the cartridge is device 1, which is always there, and the stick is the removable medium
; in its unit 1. The bridge holds all the state, so the driver needs no RAM.

                include "msx.inc"
                include "bridge.inc"
                include "bridge_driver/nextor.inc"

VERSION_MAJOR   equ 1
VERSION_MINOR   equ 0
VERSION_PATCH   equ 0

                org DRIVER_START
                db "NEXTOR_DRIVER", 0
                db IS_DEVICE_BASED, 0
driver_name:    db "Daybreak USB bridge"
                ds driver_name + DRIVER_NAME_LENGTH - $, ' '

                jp do_nothing           ; DRV_TIMI
                jp drv_version
                jp drv_init
                jp not_ours             ; DRV_BASSTAT
                jp not_ours             ; DRV_BASDEV
                jp do_nothing           ; DRV_EXTBIO
                rept 5
                jp do_nothing           ; DRV_DIRECT0 to 4
                endm
                jp not_available        ; DRV_CONFIG
                ds DEVICE_ROUTINES - $
                jp dev_rw
                jp dev_info
                jp dev_status
                jp lun_info

not_ours:       scf
do_nothing:     ret

not_available:  ld a,NOT_AVAILABLE
                ret

drv_version:    ld a,VERSION_MAJOR
                ld bc,VERSION_MINOR * 256 + VERSION_PATCH
                ret

                include "bridge_driver/ports.asm"
                include "bridge_driver/start.asm"
                include "bridge_driver/information.asm"
                include "bridge_driver/sectors.asm"

                if $ > DRIVER_END
                .error The driver has outgrown its bank
                endif

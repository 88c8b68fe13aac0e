; Says whether Nextor 2.1 would find a file system on the stick. It takes FAT12 or FAT16: on the
; whole stick, in a primary partition, or in a logical one inside the second primary.

; A boot sector.
BOOT_MAKER      equ 3
BOOT_SECTOR_SIZE equ 11
BOOT_CLUSTER    equ 13
BOOT_RESERVED   equ 14
BOOT_FATS       equ 16
BOOT_ROOT_FILES equ 17
BOOT_SMALL_SIZE equ 19
BOOT_FAT_SIZE   equ 22
BOOT_LARGE_SIZE equ 32
MOST_FATS       equ 7
FAT16_CLUSTERS  equ 4085

; A partition table, and an entry of it.
TABLE           equ 446
TABLE_SIGNATURE equ 510
ENTRY_TYPE      equ 4
ENTRY_START     equ 8
ENTRY_SECTORS   equ 12
ENTRY_SIZE      equ 16
MOST_LOGICAL    equ 8
IDE_LAST_TOP    equ 0Fh         ; the top byte of the last sector that 28 bits reach

TYPE_EXTENDED   equ 05h
TYPE_EXTENDED_LBA equ 0Fh
TYPE_GPT        equ 0EEh
nextor_types:   db 01h, 04h, 06h, 0Eh
NEXTOR_TYPE_COUNT equ $ - nextor_types

PRIMARY_TABLE   equ BUFFER_B + TABLE
LOGICAL_TABLE   equ BUFFER_C + TABLE

; A finding is a name and then, if Nextor cannot read it, advice.
found_fat12:    db "FAT12", 0
found_fat16:    db "FAT16", 0
found_fat32:    db "FAT32", 0, "It needs FAT12 or FAT16", 0
found_exfat:    db "exFAT", 0, "It needs FAT12 or FAT16", 0
found_ntfs:     db "NTFS", 0, "It needs FAT12 or FAT16", 0
found_nothing:  db "Unknown", 0, "It needs FAT12 or FAT16", 0
found_odd_fat:  db "FAT", 0, "It needs 512-byte sectors", 0
found_gpt:      db "GPT", 0, "It needs an MBR and FAT16", 0
found_mistyped: db "FAT", 0, "Set the partition type to 0Eh", 0
found_far:      db "Volume", 0, "Past 128 GB: use --bridge", 0

first_finding:  dw found_nothing

report_file_system:
                call heading
                db "Format", 0
                ld hl,0
                call seek_near
                ld hl,BUFFER_B
                call read_sector
                jp c,report_read_error
                call find_volume
                jr nz,_unreadable
                call print_string
                call print
                db ": Nextor can read it", 0
                ret
_unreadable:    ld hl,(first_finding)
                call print_string
                call print
                db ": Nextor cannot read it", 0
                call heading
                db 0
                jp print_string

; The searches return Z and the finding in HL if Nextor can read it. Otherwise they note it.
; This one starts from sector 0, in BUFFER_B.
find_volume:    ld iy,BUFFER_B
                call examine_volume
                ret z
                ld hl,(BUFFER_B + TABLE_SIGNATURE)
                ld de,0AA55h
                call compare
                ret nz
                ld ix,PRIMARY_TABLE
                ld b,4
_next:          push bc
                ld hl,0
                call seek_near
                call examine_partition
                pop bc
                ret z
                ld de,ENTRY_SIZE
                add ix,de
                djnz _next

                ld a,(PRIMARY_TABLE + ENTRY_SIZE + ENTRY_TYPE)
                call is_extended
                ret nz

; Each logical partition has a table, whose second entry leads to the next.
find_logical:   ld hl,PRIMARY_TABLE + ENTRY_SIZE + ENTRY_START
                call seek
                ld b,MOST_LOGICAL
_next:          push bc
                call is_far
                ld hl,BUFFER_C
                call nc,read_sector
                ld ix,LOGICAL_TABLE
                sbc a,a
                call z,examine_partition
                pop bc
                ret z
                ld a,(LOGICAL_TABLE + ENTRY_SIZE + ENTRY_TYPE)
                call is_extended
                ret nz
                push bc
                ld hl,PRIMARY_TABLE + ENTRY_SIZE + ENTRY_START
                call seek
                ld hl,LOGICAL_TABLE + ENTRY_SIZE + ENTRY_START
                call advance
                pop bc
                djnz _next
                jr not_a_volume

is_extended:    cp TYPE_EXTENDED
                ret z
                cp TYPE_EXTENDED_LBA
                ret

; IX = an entry, whose start counts from sector_number.
examine_partition:
                ld a,(ix + ENTRY_TYPE)
                or a
                jr z,not_a_volume
                cp TYPE_GPT
                ld hl,found_gpt
                jr z,note_finding
                push ix
                pop hl
                ld de,ENTRY_START
                add hl,de
                call advance
                call ends_too_far
                jr c,not_a_volume
                ld hl,BUFFER_A
                call read_sector
                jr c,not_a_volume       ; the table may be some boot sector's code
                ld iy,BUFFER_A
                call examine_volume
                ret nz
                push hl
                call has_nextor_type
                pop hl
                ret z
                ld hl,found_mistyped

note_finding:   ex de,hl
                ld hl,(first_finding)
                ld bc,found_nothing
                or a
                sbc hl,bc
                ret nz
                ld (first_finding),de
not_a_volume:   or 0FFh
                ret

; IY = what may be a boot sector.
examine_volume: ld de,_exfat
                call has_maker
                ld hl,found_exfat
                jr z,note_finding
                ld de,_ntfs
                call has_maker
                ld hl,found_ntfs
                jr z,note_finding

                ld a,(iy + BOOT_CLUSTER)
                dec a
                cp 128
                jr nc,not_a_volume
                and (iy + BOOT_CLUSTER) ; a power of two?
                ret nz
                ld a,(iy + BOOT_FATS)
                dec a
                cp MOST_FATS
                jr nc,not_a_volume
                ld a,(iy + BOOT_SECTOR_SIZE)
                or a
                ret nz
                ld a,(iy + BOOT_ROOT_FILES)
                or (iy + BOOT_ROOT_FILES + 1)
                ld hl,found_fat32
                jr z,note_finding
                ld a,(iy + BOOT_SECTOR_SIZE + 1)
                cp high SECTOR_SIZE
                ld hl,found_odd_fat
                jr nz,note_finding
                ld e,(iy + BOOT_FAT_SIZE)
                ld d,(iy + BOOT_FAT_SIZE + 1)
                dec de
                ld a,d
                or a                    ; 1 to 256 sectors?
                ret nz

                call count_clusters
                ld a,d
                or e
                ld de,FAT16_CLUSTERS
                call z,compare
                ld hl,found_fat12
                jr c,_readable
                ld hl,found_fat16
_readable:      xor a
                ret
_exfat:         db "EXFAT"
_ntfs:          db "NTFS "

; Z if the boot sector's maker starts with the five characters at DE.
has_maker:      push iy
                pop hl
                ld bc,BOOT_MAKER
                add hl,bc
                ld b,5
_next:          ld a,(de)
                cp (hl)
                ret nz
                inc de
                inc hl
                djnz _next
                ret

; DE:HL = the clusters of the volume whose boot sector is at IY.
count_clusters: ld l,(iy + BOOT_ROOT_FILES)
                ld h,(iy + BOOT_ROOT_FILES + 1)
                ld bc,SECTOR_SIZE / 32
                call divide
                push hl
                ld de,0
                ld l,(iy + BOOT_SMALL_SIZE)
                ld h,(iy + BOOT_SMALL_SIZE + 1)
                ld a,h
                or l
                jr nz,_have_size
                ld l,(iy + BOOT_LARGE_SIZE)
                ld h,(iy + BOOT_LARGE_SIZE + 1)
                ld e,(iy + BOOT_LARGE_SIZE + 2)
                ld d,(iy + BOOT_LARGE_SIZE + 3)
_have_size:     pop bc
                call subtract_long
                ld c,(iy + BOOT_RESERVED)
                ld b,(iy + BOOT_RESERVED + 1)
                call subtract_long
                ld c,(iy + BOOT_FAT_SIZE)
                ld b,(iy + BOOT_FAT_SIZE + 1)
                ld a,(iy + BOOT_FATS)
_next_fat:      call subtract_long
                dec a
                jr nz,_next_fat
                ld a,(iy + BOOT_CLUSTER)
_halve:         srl a
                ret c
                ld b,1
                call shift_right_long
                jr _halve

; Z if the entry at IX has a type that Nextor takes.
has_nextor_type:
                ld a,(ix + ENTRY_TYPE)
                ld hl,nextor_types
                ld bc,NEXTOR_TYPE_COUNT
                cpir
                ret

; Carry, and notes it, if the entry at IX is for Nextor but the IDE interface cannot reach all of it.
; sector_number is its start, and stays so.
ends_too_far:   call has_nextor_type
                scf
                ccf
                ret nz
                ld hl,(sector_number)
                ld de,(sector_number + 2)
                push hl
                push de
                push ix
                pop hl
                ld de,ENTRY_SECTORS
                add hl,de
                call advance
                call step_back
                call is_far
                pop de
                pop hl
                ld (sector_number),hl
                ld (sector_number + 2),de
                ret

; Carry if the stick seems to end where the IDE interface's addresses do, and sector_number is past
; that. This finding replaces any other, since it hides a volume that Nextor might read.
is_far:         ld a,(stick_sectors + 3)
                xor IDE_LAST_TOP
                ret nz
                ld a,IDE_LAST_TOP
                ld hl,sector_number + 3
                cp (hl)
                ret nc
                ld hl,found_far
                ld (first_finding),hl
                ret

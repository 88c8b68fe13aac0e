unit_test(floppy_names SOURCES menu/disks/floppy_names.c menu/text.c)
unit_test(mapped_disk SOURCES ${FILES_SOURCES} image/crc32.c storage/disk_map.c
    storage/mapped_disk.c tests/support/memory_stick.c)

unit_test(floppy_names SOURCES menu/disks/floppy_names.c menu/text.c)
unit_test(mapped_disk SOURCES ${FILES_SOURCES} image/crc32.c storage/disk_map.c
    storage/mapped_disk.c tests/support/memory_stick.c)
unit_test(hard_disk SOURCES ${FILES_SOURCES} image/crc32.c menu/disks/hard_disk.c
    menu/disks/image_file.c menu/disks/paths.c menu/disks/system_files.c menu/disks/tree_copy.c
    menu/names.c menu/stick/file_names.c menu/text.c storage/disk_map.c
    storage/mapped_disk.c tests/support/memory_stick.c LIBRARIES recognise)

unit_test(image SOURCES image/crc32.c image/image.c image/uf2.c)
unit_test(directory
    SOURCES image/crc32.c image/directory.c image/flash_layout.c image/image.c image/programs.c)

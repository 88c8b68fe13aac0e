unit_test(image SOURCES image/crc32.c image/image.c image/uf2.c)

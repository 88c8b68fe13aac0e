add_library(image STATIC crc32.c image.c uf2.c)

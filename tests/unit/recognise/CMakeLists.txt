unit_test(sha1 SOURCES recognise/sha1.c)
unit_test(patch SOURCES recognise/patch.c recognise/ips.c recognise/bps.c recognise/span.c
    image/crc32.c LIBRARIES z)
unit_test(database_index SOURCES recognise/database.c LIBRARIES recognise)
unit_test(z80_step SOURCES recognise/z80_step.c LIBRARIES z80ex)

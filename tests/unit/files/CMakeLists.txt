unit_test(volume SOURCES ${FILES_SOURCES} tests/support/memory_stick.c)

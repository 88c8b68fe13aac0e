unit_test(names SOURCES menu/names.c)

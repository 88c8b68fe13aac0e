unit_test(names SOURCES menu/names.c)
unit_test(settings_store SOURCES menu/settings_store.c image/crc32.c tests/support/fake_flash.c)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} *_cases.c rig.c
    ${PROJECT_SOURCE_DIR}/menu/screens/*.c ${PROJECT_SOURCE_DIR}/menu/terminal/*.c)
foreach(name directory_source launch list mappers menu names requests settings settings_store text)
    list(APPEND sources menu/${name}.c)
endforeach()
unit_test(menu LIBRARIES saves cart image
    SOURCES ${sources} cart/rom_cartridge.c tests/support/fake_flash.c)
embed_z80_program(menu_test menu_rom menu/menu.asm)
embed_z80_program(menu_test prelude_code menu/prelude.asm)

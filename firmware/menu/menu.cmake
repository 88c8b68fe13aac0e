# The menu program: every source in this folder, with USB, and recognition for the stick's ROMs.
file(GLOB menu_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.c ${ROOT}/recognise/*.c)
add_program(daybreak menu ${menu_sources} core1.c)
add_usb(daybreak_menu)
target_compile_definitions(daybreak_menu PRIVATE CORE1_STACK_SIZE=14336)

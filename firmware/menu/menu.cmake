# The menu program: every source in this folder, with USB, and recognition for the stick's ROMs.
file(GLOB menu_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.c ${ROOT}/recognise/*.c)
add_program(daybreak menu ${menu_sources} core1.c sound/cards.c)
add_usb(daybreak_menu)
target_compile_definitions(daybreak_menu PRIVATE CORE1_STACK_SIZE=15360)

# The work on saved games is an overlay, which saves.c loads when it is needed. What saves_menu.c
# calls before that must stay out of it. The mappers go there too, to be out of the way: the table
# of types points to them, but the menu never runs one.
file(GLOB overlay_sources CONFIGURE_DEPENDS
    ${ROOT}/cart/rom/*.c ${ROOT}/menu/saves/*.c ${ROOT}/saves/*.c)
list(FILTER overlay_sources EXCLUDE REGEX "/(rom_types|saves_menu|save_shape).c$")
add_library(menu_overlay OBJECT ${overlay_sources})
target_include_directories(menu_overlay PRIVATE $<TARGET_PROPERTY:portable,INCLUDE_DIRECTORIES>)
target_link_libraries(daybreak_menu PRIVATE menu_overlay)

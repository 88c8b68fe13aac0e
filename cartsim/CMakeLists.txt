set(CBIOS_FOLDER /usr/share/cbios CACHE PATH "Where cartsim finds C-BIOS when it runs")

add_subdirectory(rp2040)
add_subdirectory(usb)

add_executable(cartsim
    chip_assumptions.c cycles.c files.c flash_file.c main.c option_table.c options.c other_screen.c
    parse.c printable.c report.c report_json.c rig.c rig_files.c steps.c
    board/board.c board/bus.c board/driver.c board/rules.c board/timing.c board/vcd.c
    board/violations.c
    msx/cbios.c msx/keyboard.c msx/memory.c msx/msx.c msx/screen_text.c msx/screenshot.c msx/vdp.c
    reference/instant_ide.c reference/mask_rom.c)
target_compile_definitions(cartsim PRIVATE CBIOS_FOLDER="${CBIOS_FOLDER}")
target_link_libraries(cartsim PRIVATE rp2040 cartsim_usb image z80ex png cjson)

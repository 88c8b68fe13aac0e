# The chip is compiled once with the sanitizers. Addresses and fields come from the SDK's headers,
# so that the tests do not share the model's reading of the data sheet.
file(GLOB chip_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cartsim/rp2040/*.c)
add_library(rp2040_bench STATIC bench.c ${chip_sources})
target_compile_options(rp2040_bench PRIVATE
    -Og -fsanitize=address,undefined -fno-sanitize-recover=all)
target_include_directories(rp2040_bench SYSTEM PUBLIC
    ${PICO_SDK_PATH}/src/rp2040/hardware_regs/include)
target_link_libraries(rp2040_bench PUBLIC image cmocka m)

foreach(name programs cycle_table)
    set(binary ${CMAKE_CURRENT_BINARY_DIR}/${name}.bin)
    add_custom_command(OUTPUT ${binary} DEPENDS ${name}.S VERBATIM
        COMMAND arm-none-eabi-gcc -mcpu=cortex-m0plus -nostdlib -Wl,-Ttext=0x20000000,-e0
                -I${PICO_SDK_PATH}/src/rp2040/hardware_regs/include
                ${CMAKE_CURRENT_SOURCE_DIR}/${name}.S -o ${name}.elf
        COMMAND arm-none-eabi-objcopy -O binary ${name}.elf ${binary})
    embed_file(rp2040_bench bench_${name} ${binary})
endforeach()

foreach(name boot clocks core dma flash idle junk pio sio)
    unit_test(rp2040_${name} LIBRARIES rp2040_bench)
endforeach()
unit_test(rp2040_unicorn LIBRARIES rp2040_bench unicorn)

unit_test(rp2040_js LIBRARIES rp2040_bench)
set(rp2040js ${CMAKE_BINARY_DIR}/rp2040js)
target_compile_definitions(rp2040_js_test PRIVATE
    REFEREE="${CMAKE_CURRENT_SOURCE_DIR}/pio_referee.js" MODULES="${rp2040js}/node_modules")
add_test(NAME rp2040_js_install
    COMMAND ${PROJECT_SOURCE_DIR}/scripts/npm-install.sh ${rp2040js} rp2040js 1.4.3)
set_tests_properties(rp2040_js_install PROPERTIES FIXTURES_SETUP rp2040js)
set_tests_properties(rp2040_js PROPERTIES FIXTURES_REQUIRED rp2040js)

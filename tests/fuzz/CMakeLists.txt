# `make fuzz` configures the whole project again, with clang, the sanitizers and DAYBREAK_FUZZ.
# Elsewhere a target gets replay.c for a main, which keeps it compiled and linted.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/fuzzers)
add_library(fuzz_replay STATIC replay.c)
add_custom_target(fuzzers)

# fuzz_target(NAME library...) builds NAME_fuzz.c. Its first inputs, if it needs any, come from
# seeds.py, and NAME.dict is its dictionary if there is one.
function(fuzz_target name)
    add_executable(${name}_fuzz ${name}_fuzz.c)
    target_link_libraries(${name}_fuzz PRIVATE
        ${ARGN} $<IF:$<BOOL:${DAYBREAK_FUZZ}>,-fsanitize=fuzzer,fuzz_replay>)
    add_dependencies(fuzzers ${name}_fuzz)
endfunction()

fuzz_target(record image)
fuzz_target(uf2 image)
fuzz_target(archive loadrom_core)
fuzz_target(database loadrom_core)
fuzz_target(info loadrom_core)
fuzz_target(rom loadrom_core)
fuzz_target(ips recognise)
fuzz_target(bps recognise z)
fuzz_target(descriptors storage)
fuzz_target(scsi storage)
fuzz_target(sound_card sound)
fuzz_target(usb_model cartsim_usb)

include(${PROJECT_SOURCE_DIR}/tests/support/stick_rig.cmake)
add_library(stick_rig_for_fuzzing STATIC ${STICK_RIG_SOURCES})
target_compile_options(stick_rig_for_fuzzing PRIVATE -UNDEBUG)
fuzz_target(volume stick_rig_for_fuzzing recognise)
fuzz_target(stick_rom stick_rig_for_fuzzing recognise)

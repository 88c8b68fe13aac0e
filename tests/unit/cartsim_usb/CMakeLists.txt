# The model is compiled with the sanitizers once, for all of these tests.
file(GLOB model ${PROJECT_SOURCE_DIR}/cartsim/usb/*.c)
add_library(usb_rig STATIC rig.c ${model})
target_compile_options(usb_rig PRIVATE -O1 -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_libraries(usb_rig PUBLIC m)

foreach(part controller devices faults options sound_card stick)
    unit_test(usb_${part} LIBRARIES usb_rig)
endforeach()

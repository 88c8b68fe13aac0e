# add_usb(TARGET [CLASSIC]) gives a firmware its core 1: see usb_core.h.
function(add_usb target)
    cmake_parse_arguments(PARSE_ARGV 1 arg CLASSIC "" "")
    set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
    set(tinyusb ${PICO_SDK_PATH}/lib/tinyusb/src)

    file(GLOB ours CONFIGURE_DEPENDS ${ROOT}/storage/*.c)
    list(APPEND ours ${here}/clock.c ${here}/host.c ${here}/sticks.c ${here}/usb_core.c)
    set(theirs ${tinyusb}/tusb.c ${tinyusb}/common/tusb_fifo.c
        ${tinyusb}/host/usbh.c ${tinyusb}/host/hub.c)
    if(arg_CLASSIC)
        list(REMOVE_ITEM ours ${ROOT}/storage/bot.c)
        list(APPEND ours ${here}/driver_classic.c)
        set(stock ${tinyusb}/portable/raspberrypi/rp2040/hcd_rp2040.c
            ${tinyusb}/portable/raspberrypi/rp2040/rp2040_usb.c)
        set_property(SOURCE ${stock} PROPERTY COMPILE_DEFINITIONS panic=driver_panic)
        list(APPEND theirs ${stock} ${tinyusb}/class/msc/msc_host.c)
    else()
        list(APPEND ours ${here}/driver_default.c ${here}/epx.c ${here}/hcd.c)
    endif()

    set_property(SOURCE ${ours} PROPERTY COMPILE_OPTIONS ${DAYBREAK_WARNINGS})
    target_sources(${target} PRIVATE ${ours} ${theirs})
    target_include_directories(${target} PRIVATE ${here})
    target_include_directories(${target} SYSTEM PRIVATE ${tinyusb})
    # usb_core.c has core 1's stack, so the SDK need not.
    target_compile_definitions(${target} PRIVATE PICO_CORE1_STACK_SIZE=0)
    target_link_libraries(${target} PRIVATE pico_multicore)
    target_link_options(${target} PRIVATE LINKER:--wrap=hcd_setup_send,--wrap=hcd_event_handler)
endfunction()

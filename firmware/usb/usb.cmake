# add_usb(TARGET [CLASSIC]) gives a program the USB host and its sticks. usb_core.c is not included.
function(add_usb target)
    cmake_parse_arguments(PARSE_ARGV 1 arg CLASSIC "" "")
    set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
    set(tinyusb ${PICO_SDK_PATH}/lib/tinyusb/src)

    set(ours ${here}/clock.c ${here}/host.c ${here}/hubs.c ${here}/sticks.c)
    set(theirs ${tinyusb}/tusb.c ${tinyusb}/common/tusb_fifo.c
        ${tinyusb}/host/usbh.c ${tinyusb}/host/hub.c)
    if(arg_CLASSIC)
        list(APPEND ours ${here}/driver_classic.c)
        set(stock ${tinyusb}/portable/raspberrypi/rp2040/hcd_rp2040.c
            ${tinyusb}/portable/raspberrypi/rp2040/rp2040_usb.c)
        set_property(SOURCE ${stock} PROPERTY COMPILE_DEFINITIONS panic=driver_panic)
        list(APPEND theirs ${stock} ${tinyusb}/class/msc/msc_host.c)
    else()
        list(APPEND ours ${here}/driver_default.c ${here}/epx.c ${here}/hcd.c)
    endif()

    # The ring of usb_core.c, in sectors. A program that plays a ROM has less RAM to spare.
    if(arg_CLASSIC)
        set(slots 2)
    elseif(target MATCHES _play)
        set(slots 16)
    else()
        set(slots 32)
    endif()
    target_compile_definitions(${target} PRIVATE USB_CORE_SLOTS=${slots})

    add_our_sources(${target} ${ours})
    target_sources(${target} PRIVATE ${theirs})
    target_include_directories(${target} PRIVATE ${here})
    target_include_directories(${target} SYSTEM PRIVATE ${tinyusb})
    target_link_options(${target} PRIVATE LINKER:--wrap=hcd_setup_send,--wrap=hcd_event_handler
        LINKER:--wrap=hub_xfer_cb,--wrap=tusb_time_delay_ms_api)
endfunction()

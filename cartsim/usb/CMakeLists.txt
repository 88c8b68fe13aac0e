# The devices alone also serve the host tests of storage/, which need no controller.
add_library(usb_devices STATIC
    bus.c device.c faults.c hub.c keyboard.c medium.c packet.c
    sound_card.c sound_shapes.c stick.c stick_cache.c stick_descriptors.c stick_scsi.c
    wav_file.c)
target_link_libraries(usb_devices PUBLIC m)

add_library(cartsim_usb STATIC
    controller.c controller_engine.c controller_isochronous.c options.c report.c scan.c usb.c)
target_link_libraries(cartsim_usb PUBLIC usb_devices)

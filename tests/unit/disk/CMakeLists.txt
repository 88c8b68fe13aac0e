# The Sunrise interface and the bridge, from the bus down to a fake disk.
set(devices
    cart/ata.c cart/ata_drive.c cart/ata_identify.c cart/bridge.c cart/bridge_drive.c
    cart/bridge_request.c cart/bus_map.c cart/sunrise.c
    storage/block_server.c storage/block_stream.c
    tests/unit/disk/fake_disk.c tests/unit/disk/rig.c tests/unit/disk/traffic.c)
find_package(Threads REQUIRED)

unit_test(disk_devices
    SOURCES ${devices} tests/unit/disk/ata_cases.c tests/unit/disk/bridge_cases.c)
unit_test(block_queue SOURCES ${devices} LIBRARIES Threads::Threads SANITIZE thread)

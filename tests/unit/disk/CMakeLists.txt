# The Sunrise interface and the bridge, from the bus down to a fake disk.
set(devices
    cart/ide/ata.c cart/ide/ata_drive.c cart/ide/ata_identify.c
    cart/bridge/bridge.c cart/bridge/bridge_drive.c cart/bridge/bridge_request.c
    cart/bus/bus_map.c cart/disk_request.c cart/ide/sunrise.c
    storage/block_server.c storage/block_stream.c
    tests/unit/disk/fake_disk.c tests/unit/disk/rig.c tests/unit/disk/traffic.c)
find_package(Threads REQUIRED)

unit_test(disk_devices
    SOURCES ${devices} tests/unit/disk/ata_cases.c tests/unit/disk/bridge_cases.c)
unit_test(block_queue SOURCES ${devices} LIBRARIES Threads::Threads SANITIZE thread)

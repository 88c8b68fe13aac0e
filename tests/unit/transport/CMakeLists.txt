# storage/ below the block server, against cartsim's stick.
set(parsers storage/descriptors.c storage/fingerprint.c storage/scsi.c)
set(transport ${parsers}
    storage/bot.c storage/csw.c storage/link.c storage/mount.c storage/scsi_disk.c
    tests/unit/transport/shadow.c tests/unit/transport/socket.c)
set(campaign ${transport}
    cart/ide/ata.c cart/ide/ata_drive.c cart/ide/ata_identify.c
    cart/bridge/bridge.c cart/bridge/bridge_drive.c cart/bridge/bridge_request.c
    cart/bus/bus_map.c cart/disk_request.c cart/ide/sunrise.c
    storage/block_server.c storage/block_stream.c
    tests/unit/disk/fake_disk.c tests/unit/disk/rig.c tests/unit/transport/client.c)

unit_test(replies SOURCES ${parsers})
foreach(name mount quirks scsi_disk)
    unit_test(${name} SOURCES ${transport} tests/unit/transport/bench.c LIBRARIES usb_devices)
endforeach()
unit_test(campaign SOURCES ${campaign} LIBRARIES usb_devices)

# mutant(NAME FILE TEXT): the campaign with TEXT cut out of FILE. `make campaign` expects it to fail.
add_custom_target(mutants)
function(mutant name file text)
    set(sources ${campaign})
    list(REMOVE_ITEM sources ${file})
    list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/)
    add_custom_command(OUTPUT ${name}.c DEPENDS ${PROJECT_SOURCE_DIR}/${file} cut.cmake VERBATIM
        COMMAND ${CMAKE_COMMAND} -DFROM=${PROJECT_SOURCE_DIR}/${file} -DTO=${name}.c -DTEXT=${text}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/cut.cmake)
    add_executable(${name} EXCLUDE_FROM_ALL campaign_test.c ${name}.c ${sources})
    set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    target_compile_options(${name} PRIVATE -Wno-unused)
    target_link_libraries(${name} PRIVATE cmocka usb_devices)
    add_dependencies(mutants ${name})
endfunction()

mutant(without_tag_check storage/csw.c "&& has_valid_tag")
mutant(without_flush storage/mount.c "mount->has_write_cache = mode.write_cache")
mutant(without_invalidation storage/block_stream.c "|| operation != DISK_READ")

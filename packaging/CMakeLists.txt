# What `make install` installs, and the browser page, and the packages of `make package`.
include(ExternalProject)
include(GNUInstallDirs)

find_program(HELP2MAN help2man REQUIRED)
foreach(program loadrom cartsim)
    # Made from --help, so that the two cannot disagree.
    set(page ${CMAKE_CURRENT_BINARY_DIR}/${program}.1)
    set(sections ${CMAKE_CURRENT_SOURCE_DIR}/${program}.h2m)
    add_custom_command(OUTPUT ${page} DEPENDS ${program} ${sections} VERBATIM
        COMMAND ${HELP2MAN} --no-info --include ${sections} -o ${page} $<TARGET_FILE:${program}>)
    add_custom_target(${program}_manual ALL DEPENDS ${page})

    install(TARGETS ${program})
    install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES completion.bash RENAME ${program}
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()

# licence(NAME FILE...) passes on the first of these that exists.
set(licences ${CMAKE_CURRENT_BINARY_DIR}/licences)
file(MAKE_DIRECTORY ${licences})
function(licence name)
    foreach(file IN LISTS ARGN)
        if(EXISTS ${file})
            configure_file(${file} ${licences}/${name}.txt COPYONLY)
            return()
        endif()
    endforeach()
endfunction()
set(sdk_notices ${PICO_SDK_PATH}/../../share/doc)
licence(pico-sdk ${PICO_SDK_PATH}/LICENSE.TXT ${sdk_notices}/pico-sdk-source/copyright)
licence(tinyusb ${PICO_SDK_PATH}/lib/tinyusb/LICENSE ${sdk_notices}/tinyusb-source/copyright)
licence(newlib /usr/share/doc/libnewlib-arm-none-eabi/copyright)
licence(zlib /usr/share/doc/zlib1g/copyright)
licence(wasi-libc /usr/share/doc/wasi-libc/copyright)
licence(GPL-2 /usr/share/common-licenses/GPL-2)

set(texts ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE
    ${CMAKE_CURRENT_SOURCE_DIR}/NOTICES.txt)
set(folders ${PROJECT_SOURCE_DIR}/docs ${licences})
install(FILES ${texts} TYPE DOC)
install(DIRECTORY ${folders} TYPE DOC)

set(page ${CMAKE_BINARY_DIR}/web/index.html)
set(ZLIB_SOURCE ${CMAKE_BINARY_DIR}/zlib CACHE PATH "zlib's source, for the browser page")
ExternalProject_Add(web
    SOURCE_DIR ${PROJECT_SOURCE_DIR}/web
    BINARY_DIR ${CMAKE_BINARY_DIR}/wasm
    CMAKE_ARGS --log-level=WARNING -DDAYBREAK_VERSION=${PROJECT_VERSION}
        -DDAYBREAK_FIRMWARE=${DAYBREAK_FIRMWARE}
        -DDAYBREAK_TABLE=${DAYBREAK_TABLE}
        -DZLIB_SOURCE=${ZLIB_SOURCE}
        -DLICENCES=${licences}
        -DPAGE=${page}
    DEPENDS loadrom
    BUILD_ALWAYS ON
    EXCLUDE_FROM_ALL ON
    INSTALL_COMMAND "")
# `make install` does not need the page's tools, so it installs the page only if it was built.
install(FILES ${page} TYPE DOC RENAME daybreak.html OPTIONAL)

set(windows ${CMAKE_BINARY_DIR}/windows)
ExternalProject_Add(windows
    SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/windows
    BINARY_DIR ${windows}
    CMAKE_ARGS --log-level=WARNING -DDAYBREAK_VERSION=${PROJECT_VERSION}
        -DDAYBREAK_FIRMWARE=${DAYBREAK_FIRMWARE}
        -DDAYBREAK_FIRMWARE_CLASSIC=${DAYBREAK_FIRMWARE_CLASSIC}
        -DDAYBREAK_TABLE=${DAYBREAK_TABLE}
        -DDAYBREAK_NEXTOR=${DAYBREAK_NEXTOR}
    DEPENDS loadrom
    BUILD_ALWAYS ON
    EXCLUDE_FROM_ALL ON
    INSTALL_COMMAND "")

set(packages ${CMAKE_BINARY_DIR}/packages)
set(zip daybreak-${PROJECT_VERSION}-windows-x86_64)
add_custom_target(windows_zip DEPENDS windows web VERBATIM
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${zip}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${zip} ${packages}
    COMMAND cp -R ${windows}/loadrom.exe ${CMAKE_CURRENT_SOURCE_DIR}/windows/README.txt ${texts}
            ${folders} ${zip}
    COMMAND cp ${page} ${zip}/daybreak.html
    COMMAND cp ${page} ${packages}/daybreak-${PROJECT_VERSION}.html
    COMMAND ${CMAKE_COMMAND} -E tar cf ${packages}/${zip}.zip --format=zip ${zip})

string(TOLOWER daybreak-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}
    CPACK_PACKAGE_FILE_NAME)
set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_DIRECTORY ${packages})
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Daybreak authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "firmware and tools for the MSX PicoVerse 2040 cartridge")
set(CPACK_PACKAGE_DESCRIPTION "loadrom packs an MSX ROM and the firmware into a UF2 file.
cartsim runs that file in a simulated cartridge and MSX.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION otherosfs)
set(CPACK_DEBIAN_PACKAGE_DEPENDS cbios)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)

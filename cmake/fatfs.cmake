# FatFs comes with TinyUSB. It reads ffconf.h from beside ff.h, so the build makes a copy with our
# settings, in FATFS_INCLUDE. FILES_SOURCES, given from the project's root, are storage/files/.
set(FATFS_INCLUDE ${CMAKE_BINARY_DIR}/outside)
set(fatfs_source ${PICO_SDK_PATH}/lib/tinyusb/lib/fatfs/source)

foreach(name diskio.h ff.h ffunicode.c)
    configure_file(${fatfs_source}/${name} ${FATFS_INCLUDE}/fatfs/${name} COPYONLY)
endforeach()

# FatFs follows an exFAT folder for 256 MB, which is minutes if its clusters form a loop. 8 MB hold
# 40,000 long names.
file(READ ${fatfs_source}/ff.c fatfs_code)
string(REGEX REPLACE "(#define MAX_DIR_EX[ \t]+)0x[0-9]+" "\\1 0x800000" fatfs_code "${fatfs_code}")
file(CONFIGURE OUTPUT ${FATFS_INCLUDE}/fatfs/ff.c CONTENT "@fatfs_code@" @ONLY)

file(READ ${fatfs_source}/ffconf.h fatfs_settings)
foreach(setting
        FS_EXFAT=1 LFN_UNICODE=2 LFN_BUF=765 SFN_BUF=34 # any name, as UTF-8
        VOLUMES=2 USE_MKFS=1 # the stick, and a disk image on it
        FS_RPATH=0 USE_EXPAND=1 USE_FASTSEEK=1 USE_CHMOD=1 NORTC_YEAR=2026)
    string(REPLACE "=" ";" setting ${setting})
    list(GET setting 0 name)
    list(GET setting 1 value)
    string(REGEX REPLACE "(#define FF_${name}[ \t]+)[0-9]+" "\\1 ${value}"
        fatfs_settings "${fatfs_settings}")
endforeach()
file(CONFIGURE OUTPUT ${FATFS_INCLUDE}/fatfs/ffconf.h CONTENT "${fatfs_settings}" @ONLY)

cmake_path(GET CMAKE_CURRENT_LIST_DIR PARENT_PATH fatfs_root)
file(GLOB FILES_SOURCES CONFIGURE_DEPENDS RELATIVE ${fatfs_root} ${fatfs_root}/storage/files/*.c)

/*
 * A stick of any contents is browsed, its ROMs are started, and a file is written to it.
 *
 * The input is the stick's parts that are not zero: each is its number, in 4 bytes, and 32 bytes.
 */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for MAP_ANONYMOUS */
#include <string.h>
#include <sys/mman.h>

#include "image/bytes.h"
#include "tests/fuzz/rig_fuzz.h"

enum {
    STICK_SIZE = 36 * MB, /* FAT32 needs that much */
    PART_SIZE = 32,
    MOST_VISITS = 12,
    MOST_IN_A_FOLDER = 5,
};

static void browse(void)
{
    struct menu_source *files = &rig.stick.files;
    uint32_t index = 0;
    for (int visit = 0; visit < MOST_VISITS; visit++) {
        const uint32_t depth = files->depth;
        if (index >= files->count || index >= MOST_IN_A_FOLDER) {
            if (depth == 0) {
                break;
            }
            index = files->close(files, &rig.menu);
        } else if (rig_get(files, index).kind == MENU_FOLDER) {
            files->open(files, &rig.menu, index);
        } else {
            prepare_and_check(index);
        }
        rig_settle();
        index = files->depth > depth ? 0 : index + 1;
    }
}

static void write_a_file(void)
{
    static const uint8_t bytes[5000] = {1};
    FIL file;
    UINT moved;
    if (f_open(&file, "/A new file.SRAM", FA_WRITE | FA_CREATE_NEW) == FR_OK) {
        f_write(&file, bytes, sizeof bytes, &moved);
        f_close(&file);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *bytes =
        mmap(NULL, STICK_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    require(bytes != MAP_FAILED);
    for (; size >= 4 + PART_SIZE; data += 4 + PART_SIZE, size -= 4 + PART_SIZE) {
        memcpy(bytes + get_le32(data) % (STICK_SIZE / PART_SIZE) * PART_SIZE, data + 4, PART_SIZE);
    }
    memory_stick_init(&rig.usb, bytes, STICK_SIZE / DISK_SECTOR_SIZE);
    boot_on_a_small_flash();
    browse();
    require(rig.usb.sectors_written == 0 && rig_spared_the_rest());
    write_a_file();
    rig_free();
    munmap(bytes, STICK_SIZE);
    return 0;
}

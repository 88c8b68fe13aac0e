/*
 * A ROM, or an archive, and its patch are started from a good stick.
 *
 * The input is the first file's size, in 2 bytes, and then the two files.
 */
#include <string.h>

#include "image/bytes.h"
#include "tests/fuzz/rig_fuzz.h"

static uint8_t stick_bytes[256 * KB];

/* FAT12, with one FAT of 2 sectors, 16 root entries and 512 sectors in all. */
static void format(void)
{
    static const uint8_t boot[] = {0xEB, 0x3C, 0x90, [11] = 0, 2, 1, 1, 0, 1, 16, 0, 0, 2, 0xF8, 2};
    memset(stick_bytes, 0, 4 * DISK_SECTOR_SIZE);
    memcpy(stick_bytes, boot, sizeof boot);
    memory_stick_init(&rig.usb, stick_bytes, sizeof stick_bytes / DISK_SECTOR_SIZE);
}

static void add_file(const char *path, const uint8_t *bytes, size_t size)
{
    FIL file;
    UINT moved;
    require(f_open(&file, path, FA_WRITE | FA_CREATE_NEW) == FR_OK &&
            f_write(&file, bytes, (UINT)size, &moved) == FR_OK && f_close(&file) == FR_OK);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2 || size > sizeof stick_bytes / 2) {
        return 0;
    }
    const size_t rom_size = get_le16(data) < size - 2 ? get_le16(data) : size - 2;
    format();
    boot_on_a_small_flash();
    add_file("/Game.rom", data + 2, rom_size);
    if (2 + rom_size < size) {
        add_file("/Game.ips", data + 2 + rom_size, size - 2 - rom_size);
    }
    rig_boot();
    require(rig.stick.files.count == 1);
    rig.usb.sectors_written = 0;
    prepare_and_check(0);
    require(rig.usb.sectors_written == 0 && rig_spared_the_rest());
    rig_free();
    return 0;
}

/* Volumes that other tools made: finding them, naming them, reading and writing. */
#include <string.h>

#include "image/bytes.h"
#include "tests/support/memory_stick.h"
#include "tests/support/unit.h"

#define SFDISK(label, lines)                                                                       \
    "printf '" lines "' | sfdisk --no-reread --no-tell-kernel --label " label " stick && "
#define BASIC_DATA "EBD0A0A2-B9E5-4433-87C0-68B6B72699C7"

static struct memory_stick stick;
static struct volume volume;
static uint8_t bytes[100001], back[sizeof bytes];

static void write_and_read_back(void)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)random_next(&seed);
    }
    FIL file;
    UINT moved;
    /* One byte in, so that the buffers are not aligned. */
    assert_int_equal(f_open(&file, "/Caf\xC3\xA9 au lait.rom", FA_WRITE | FA_CREATE_NEW), FR_OK);
    assert_int_equal(f_write(&file, bytes + 1, sizeof bytes - 1, &moved), FR_OK);
    assert_int_equal(f_close(&file), FR_OK);
    assert_int_equal(f_open(&file, "/CAF\xC3\x89 AU LAIT.ROM", FA_READ), FR_OK);
    assert_int_equal(f_read(&file, back + 1, sizeof back - 1, &moved), FR_OK);
    assert_memory_equal(bytes + 1, back + 1, sizeof bytes - 1);

    struct file_piece piece;
    uint32_t count;
    assert_int_equal(volume_pieces(&volume, &file, &piece, 1, &count), FR_OK);
    assert_int_equal(count, 1);
    assert_int_equal(piece.count, (sizeof bytes - 1) / DISK_SECTOR_SIZE + 1);
    assert_memory_equal(stick.bytes + (size_t)piece.lba * DISK_SECTOR_SIZE, bytes + 1,
                        sizeof bytes - 1);
}

TEST(each_layout_is_mounted_and_stays_clean_through_faults)
{
    static const struct {
        const char *make, *check;
        enum file_system file_system;
        uint32_t start;
    } layouts[] = {
        {"mkfs.fat -F 12 stick", "fsck.fat -n stick", FILE_SYSTEM_FAT12, 0},
        {"mkfs.fat -F 16 stick", "fsck.fat -n stick", FILE_SYSTEM_FAT16, 0},
        {"mkfs.fat -F 32 --mbr=y stick", "fsck.fat -n stick", FILE_SYSTEM_FAT32, 0},
        {"mkfs.exfat stick", "fsck.exfat -n stick", FILE_SYSTEM_EXFAT, 0},
        {SFDISK("dos", "2048,,c\\n") "mkfs.fat -F 32 --offset 2048 stick 60000",
         "mdir -i stick@@1M ::Caf*", FILE_SYSTEM_FAT32, 2048},
        {SFDISK("dos", "2048,2048,83\\n4096,,f\\n6144,,e\\n") "mkfs.fat --offset 6144 stick 50000",
         "mdir -i stick@@3M ::Caf*", FILE_SYSTEM_FAT16, 6144},
        {SFDISK("gpt",
                "2048,8192,U\\n10240,," BASIC_DATA "\\n") "mkfs.fat --offset 2048 stick 4096"
                                                          " && mkfs.fat --offset 10240 stick 50000",
         "mdir -i stick@@5M ::Caf*", FILE_SYSTEM_FAT16, 10240},
    };
    for (size_t i = 0; i < sizeof layouts / sizeof *layouts; i++) {
        memory_stick_make(&stick, 64, layouts[i].make);
        stick.fault_every = 3;
        assert_int_equal(memory_stick_mount(&stick, &volume), VOLUME_MOUNTED);
        assert_int_equal(volume.partition.boot.file_system, layouts[i].file_system);
        assert_int_equal(volume.partition.start, layouts[i].start);
        assert_int_equal(stick.sectors_written, 0);
        write_and_read_back();
        assert_true(memory_stick_run(layouts[i].check));
        memory_stick_free(&stick);
    }
}

TEST(numbers_that_fatfs_would_trust_are_damage)
{
    static const struct {
        const char *make;
        uint32_t at, value;
    } faults[] = {
        {"mkfs.fat -F 32 stick", 36, 0x80000400}, /* twice this FAT size overflows */
        {"mkfs.fat -F 32 stick", 44, 0},          /* no root cluster */
        {"mkfs.fat -F 32 stick", 32, 1 << 20},    /* larger than the stick */
        {"mkfs.exfat stick", 92, 0},              /* no clusters */
        {"mkfs.exfat stick", 84, 1},              /* a FAT too short for them */
        {"mkfs.exfat stick", 108, 0x8001FF09},    /* a cluster of 2 to the 255 sectors */
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        memory_stick_make(&stick, 64, faults[i].make);
        put_le32(stick.bytes + faults[i].at, faults[i].value);
        assert_int_equal(memory_stick_mount(&stick, &volume), VOLUME_DAMAGED);
        DIR directory;
        assert_int_not_equal(f_opendir(&directory, "/"), FR_OK);
        memory_stick_free(&stick);
    }
}

TEST(other_file_systems_are_named)
{
    memory_stick_make(&stick, 4, SFDISK("dos", "2048,,7\\n") "true");
    assert_int_equal(memory_stick_mount(&stick, &volume), VOLUME_UNFORMATTED);
    memcpy(stick.bytes + (1 << 20), "\xEB\x52\x90NTFS    ", 12);
    assert_int_equal(memory_stick_mount(&stick, &volume), VOLUME_UNSUPPORTED);
    assert_string_equal(file_system_name(volume.partition.boot.file_system), "NTFS");
    memory_stick_free(&stick);
}

TEST(a_chain_that_loops_has_no_pieces)
{
    memory_stick_make(&stick, 32,
                      "mkfs.fat -F 16 -s 1 -R 1 -a stick && head -c 2048 stick >a &&"
                      "mcopy -i stick a ::");
    put_le16(stick.bytes + DISK_SECTOR_SIZE + 2 * 3, 2);
    assert_int_equal(memory_stick_mount(&stick, &volume), VOLUME_MOUNTED);
    FIL file;
    uint32_t count;
    assert_int_equal(f_open(&file, "a", FA_READ), FR_OK);
    assert_int_equal(volume_pieces(&volume, &file, NULL, 0, &count), FR_INT_ERR);
    memory_stick_free(&stick);
}

TEST(a_file_of_a_stick_that_came_back_is_void)
{
    memory_stick_make(&stick, 8, "mkfs.fat stick");
    assert_int_equal(memory_stick_mount(&stick, &volume), VOLUME_MOUNTED);
    FIL file;
    UINT moved;
    assert_int_equal(f_open(&file, "a", FA_WRITE | FA_CREATE_NEW), FR_OK);
    memory_stick_plug(&stick, false);
    memory_stick_plug(&stick, true);
    assert_false(volume_is_mounted(&volume));
    assert_string_equal(volume_explain(&volume, f_write(&file, bytes, 4096, &moved)),
                        "The stick was pulled out.");
    assert_int_equal(volume_mount(&volume), VOLUME_MOUNTED);
    assert_int_equal(f_write(&file, bytes, 4096, &moved), FR_INVALID_OBJECT);
    assert_int_equal(stick.sectors_written, 0);
    memory_stick_free(&stick);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_layout_is_mounted_and_stays_clean_through_faults),
        cmocka_unit_test(numbers_that_fatfs_would_trust_are_damage),
        cmocka_unit_test(other_file_systems_are_named),
        cmocka_unit_test(a_chain_that_loops_has_no_pieces),
        cmocka_unit_test(a_file_of_a_stick_that_came_back_is_void),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

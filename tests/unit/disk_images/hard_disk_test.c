#include <string.h>

#include "menu/dialogs.h"
#include "menu/disks/hard_disk.h"
#include "menu/disks/system_files.h"
#include "tests/support/memory_stick.h"
#include "tests/support/unit.h"

enum {
    STICK_MEGABYTES = 80,
    BUSY_PART = 4 << 20, /* of the stick: all that these tests write is in it */
    FLOPPY_TABLES = 20 * DISK_SECTOR_SIZE,
};

static const char *const formats[] = {"mkfs.fat -F 32 stick", "mkfs.exfat -c 4K stick"};
static const char *const checks[] = {"fsck.fat -n stick", "fsck.exfat -n stick"};

static const struct {
    const char *path;
    uint32_t size;
} files[] = {
    {"/NEXTOR.SYS", 4000},
    {"/Work/COMMAND2.COM", 20000},
    {"/Work/empty", 0},
    {"/Work/A long name, with \xC3\xA9.txt", 1},
    {"/Work/Inner/Deeper/BIG.BIN", 100000},
};

static struct memory_stick stick;
static struct volume volume;
static struct disk_workspace work;
static uint8_t before[BUSY_PART];
static uint32_t progress_left;

int menu_ask(struct menu *menu, const char *title, const char *subject, const char *text,
             const char *const *answers, int count)
{
    (void)menu, (void)title, (void)subject, (void)text, (void)count;
    assert_string_equal(answers[0], "32 MB");
    return 0;
}

bool menu_progress(struct menu *menu, const char *title, const char *subject, uint32_t done,
                   uint32_t total)
{
    (void)menu, (void)title, (void)subject;
    assert_true(done <= total);
    return progress_left == 0 || --progress_left != 0;
}

static uint8_t byte_of(uint32_t size, uint32_t at)
{
    return (uint8_t)(size + at + at / 251);
}

static void write_file(const char *path, uint32_t size)
{
    FIL file;
    UINT count;
    assert_int_equal(f_open(&file, path, FA_WRITE | FA_CREATE_NEW), FR_OK);
    for (uint32_t at = 0; at < size; at++) {
        assert_int_equal(f_write(&file, &(uint8_t){byte_of(size, at)}, 1, &count), FR_OK);
    }
    assert_int_equal(f_close(&file), FR_OK);
}

static void assert_file(const char *folder, const char *name, uint32_t size)
{
    static uint8_t bytes[1 << 17];
    char path[STICK_PATH_SIZE];
    FIL file;
    UINT count;
    path_set(path, folder);
    path_append(path, name);
    assert_int_equal(f_open(&file, path, FA_READ), FR_OK);
    assert_int_equal(f_read(&file, bytes, sizeof bytes, &count), FR_OK);
    assert_int_equal(count, size);
    for (uint32_t at = 0; at < size; at++) {
        if (bytes[at] != byte_of(size, at)) {
            fail_msg("%s differs at %u", path, at);
        }
    }
}

static void assert_old_files(void)
{
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        assert_file("", files[i].path, files[i].size);
    }
}

/* /Work's files, and the system file from the top. */
static void assert_copy_in(const char *folder)
{
    assert_file(folder, files[0].path, files[0].size);
    for (size_t i = 1; i < sizeof files / sizeof *files; i++) {
        assert_file(folder, files[i].path + strlen("/Work"), files[i].size);
    }
}

static void begin(const char *path)
{
    stick.pull_after = 0;
    memory_stick_plug(&stick, true);
    assert_int_equal(memory_stick_mount(&stick, &volume), VOLUME_MOUNTED);
    image_file_init(&work.image, &volume);
    path_set(work.path, path);
}

static void make_stick(const char *script)
{
    memory_stick_make(&stick, STICK_MEGABYTES, script);
    begin("/Work");
    assert_int_equal(f_mkdir("/Work") | f_mkdir("/Work/Inner") | f_mkdir("/Work/Inner/Deeper"), 0);
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        write_file(files[i].path, files[i].size);
    }
    write_file("/Work/._empty", 10);
    progress_left = 0;
}

TEST(a_folder_comes_back_from_its_image)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        make_stick(formats[i]);
        assert_null(hard_disk_make(&work, true));
        assert_string_equal(work.path, "/Work.dsk");
        assert_null(system_files_missing(VOLUME_IMAGE_ROOT));
        assert_int_equal(f_stat(VOLUME_IMAGE_ROOT "/._empty", NULL), FR_NO_FILE);
        assert_null(hard_disk_unpack(&work));
        assert_string_equal(work.folder, "/Work 2");
        assert_copy_in("/Work 2");

        begin("/Work");
        assert_null(hard_disk_make(&work, true));
        assert_string_equal(work.path, "/Work 2.dsk");
        begin("/Work");
        assert_non_null(strstr(hard_disk_make(&work, true), "full"));
        assert_int_equal(f_stat("/Work 3.dsk", NULL), FR_NO_FILE);
        assert_old_files();
        assert_true(memory_stick_run(checks[i]));
        memory_stick_free(&stick);
    }
}

TEST(an_image_may_lie_on_both_sides_of_another_file)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        make_stick(formats[i]);
        const char *const fillers[] = {"/1", "/2", "/3"};
        for (size_t filler = 0; filler < 3; filler++) {
            FIL file;
            assert_int_equal(f_open(&file, fillers[filler], FA_WRITE | FA_CREATE_NEW), FR_OK);
            assert_int_equal(f_expand(&file, 20 << 20, 1) | f_close(&file), FR_OK);
        }
        assert_int_equal(f_unlink("/2"), FR_OK);
        assert_null(hard_disk_make(&work, true));
        assert_null(hard_disk_unpack(&work));
        assert_true(work.image.map.piece_lbas[1] != work.image.map.piece_lbas[0] + UINT16_MAX);
        assert_copy_in("/Work 2");
        assert_true(memory_stick_run(checks[i]));
        memory_stick_free(&stick);
    }
}

TEST(other_tools_read_the_image)
{
    make_stick(formats[0]);
    assert_null(hard_disk_make(&work, true));
    assert_true(memory_stick_run(
        "mcopy -s -i stick ::Work.dsk ::Work . && fsck.fat -n Work.dsk && mkdir out &&"
        "mcopy -s -i Work.dsk :: out && mcopy -i stick ::NEXTOR.SYS Work && rm Work/._empty &&"
        "diff -r out Work"));
    memory_stick_free(&stick);
}

static uint32_t sectors_moved(void)
{
    return stick.sectors_read + stick.sectors_written;
}

static const char *make(void)
{
    return hard_disk_make(&work, true);
}

static const char *unpack(void)
{
    return hard_disk_unpack(&work);
}

/* A half-made image must not mount. */
static void assert_image_is_whole_or_unusable(void)
{
    if (!image_file_open(&work.image, "/Work.dsk") && !image_file_mount(&work.image, 0)) {
        assert_copy_in(VOLUME_IMAGE_ROOT);
    }
}

/* Pulls the stick after every seventh sector that a job moves; with DAYBREAK_SCALE, after each. */
static void sweep_pulls(const char *path, const char *(*job)(void))
{
    memcpy(before, stick.bytes, sizeof before);
    begin(path);
    const uint32_t start = sectors_moved();
    assert_null(job());
    const uint32_t length = sectors_moved() - start;
    uint32_t last_written = 0;
    for (uint32_t cut = 1; cut<length; cut += scaled(1)> 1 ? 1 : 7) {
        memcpy(stick.bytes, before, sizeof before);
        begin(path);
        stick.sectors_written = 0;
        stick.pull_after = cut;
        assert_string_equal(job(), "The stick was pulled out.");
        if (stick.sectors_written == last_written) {
            continue;
        }
        last_written = stick.sectors_written;
        begin(path);
        assert_old_files();
        assert_image_is_whole_or_unusable();
    }
    assert_true(last_written > 200);
    memcpy(stick.bytes, before, sizeof before);
}

TEST(a_pull_at_any_moment_harms_no_file)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        make_stick(formats[i]);
        sweep_pulls("/Work", make);
        memory_stick_free(&stick);
    }
}

TEST(escape_leaves_no_image)
{
    make_stick(formats[0]);
    const char *problem = hard_disk_cancelled;
    for (uint32_t calls = 1; problem; calls++) {
        assert_int_equal(f_stat("/Work.dsk", NULL), FR_NO_FILE);
        assert_ptr_equal(problem, hard_disk_cancelled);
        begin("/Work");
        progress_left = calls;
        problem = make();
    }
    assert_true(memory_stick_run(checks[0]));
    memory_stick_free(&stick);
}

TEST(each_partition_gets_a_folder)
{
    make_stick("mkfs.fat -F 32 stick && truncate -s 9M two.dsk && printf ',4M,1\\n,,1\\n' |"
               "sfdisk two.dsk && for n in 1 2; do mkfs.fat --offset $((n * 8192 - 6144)) two.dsk "
               "4096 && echo $n >f$n && mcopy -i two.dsk@@$((n * 4 - 3))M f$n ::; done &&"
               "mcopy -i stick two.dsk ::");
    begin("/two.dsk");
    assert_null(unpack());
    assert_true(memory_stick_run("mtype -i stick '::two/Partition 1/f1' | cmp - f1 &&"
                                 "mtype -i stick '::two/Partition 2/f2' | cmp - f2"));
    memory_stick_free(&stick);
}

static const char with_floppy[] =
    "mkfs.fat -F 32 stick && mformat -C -f 720 -i f.dsk && mkdir -p d/e && seq 30000 >d/e/a &&"
    "seq 9 >'d/a long name' && mcopy -s -i f.dsk d :: && mcopy -i stick f.dsk ::";

TEST(unpacking_a_damaged_image_harms_nothing)
{
    make_stick(with_floppy);
    sweep_pulls("/f.dsk", unpack);
    begin("/f.dsk");
    assert_null(image_file_open(&work.image, work.path));
    uint8_t *image = stick.bytes + (size_t)work.image.map.piece_lbas[0] * DISK_SECTOR_SIZE;
    uint64_t seed = random_seed();
    uint32_t refused = 0;
    for (uint32_t round = 0; round < scaled(150); round++) {
        memcpy(stick.bytes, before, sizeof before);
        for (uint32_t changes = 1 + random_below(&seed, 30); changes; changes--) {
            const uint32_t sector = random_below(&seed, FLOPPY_TABLES) & -DISK_SECTOR_SIZE;
            image[sector + random_below(&seed, 128)] = (uint8_t)(random_next(&seed) >> round % 32);
        }
        begin("/f.dsk");
        refused += unpack() != NULL;
        assert_old_files();
        assert_true(round % 16 || memory_stick_run(checks[0]));
    }
    assert_in_range(refused, 1, scaled(150) - 1);
    memory_stick_free(&stick);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_folder_comes_back_from_its_image),
        cmocka_unit_test(an_image_may_lie_on_both_sides_of_another_file),
        cmocka_unit_test(other_tools_read_the_image),
        cmocka_unit_test(a_pull_at_any_moment_harms_no_file),
        cmocka_unit_test(escape_leaves_no_image),
        cmocka_unit_test(each_partition_gets_a_folder),
        cmocka_unit_test(unpacking_a_damaged_image_harms_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

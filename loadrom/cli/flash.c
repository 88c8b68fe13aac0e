#include "loadrom/cli/flash.h"

#include <errno.h>
#include <string.h>

#include "image/uf2.h"
#include "loadrom/cli/files.h"
#include "loadrom/cli/platform.h"
#include "loadrom/cli/progress.h"

enum {
    POLLS_PER_SECOND = 5,
    /* Each step is synced, or the bar would only show how fast the PC's cache fills. */
    BLOCKS_PER_STEP = 256,
    INFO_SIZE = 64 * KB,
};

struct drives {
    size_t count;
    char first[PATH_SIZE];
    char second[PATH_SIZE];
};

/* The label is not enough: anyone can call a stick RPI-RP2. */
static bool is_boot_drive(const char *folder)
{
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/INFO_UF2.TXT", folder);
    struct blob info = {0};
    struct failure ignored;
    bool found = platform_path_kind(path) == PATH_FILE &&
                 file_read(path, INFO_SIZE, &info, &ignored) &&
                 text_contains_any_case((struct span){(const char *)info.bytes, info.size},
                                        "board-id: rpi-rp2");
    blob_free(&info);
    return found;
}

static void consider(const char *folder, void *context)
{
    struct drives *drives = context;
    if (is_boot_drive(folder) && !platform_same_file(folder, drives->first)) {
        snprintf(drives->count++ ? drives->second : drives->first, PATH_SIZE, "%s", folder);
    }
}

static void look_for_drives(struct drives *drives, const char *chosen)
{
    if (chosen) {
        consider(chosen, drives);
    } else {
        platform_list_drives(consider, drives);
    }
}

static bool wait_for_drive(struct drives *drives, const struct options *options,
                           struct failure *failure)
{
    look_for_drives(drives, options->drive);
    const char *hint = NULL;
    for (unsigned poll = 0; drives->count == 0 && poll < options->wait * POLLS_PER_SECOND; poll++) {
        if (poll == 0) {
            fputs("Waiting for the RPI-RP2 drive. Take the cartridge out of the MSX, and hold its "
                  "BOOTSEL\nbutton while you connect it to this computer.\n",
                  stderr);
        }
        /* A desktop takes a moment to mount it. */
        if (!hint && poll % (3 * POLLS_PER_SECOND) == 1 && (hint = platform_mounting_hint())) {
            fprintf(stderr, "%s\n", hint);
        }
        fflush(stderr);
        platform_sleep(1000 / POLLS_PER_SECOND);
        look_for_drives(drives, options->drive);
    }
    if (drives->count == 0) {
        return fail(failure,
                    "no RPI-RP2 drive appeared%s%s in %u s. Hold BOOTSEL while you connect the "
                    "cartridge, with a cable that carries data.",
                    options->drive ? " at " : "", options->drive ? options->drive : "",
                    options->wait);
    }
    if (drives->count > 1) {
        return fail(failure, "both %s and %s are RPI-RP2 drives. Choose one with --drive.",
                    drives->first, drives->second);
    }
    return true;
}

static bool send_blocks(FILE *file, struct blob image, uint32_t first, uint32_t count)
{
    return file_write_blocks(file, image, first, count) && platform_sync(file);
}

static bool has_gone(const char *drive)
{
    for (int poll = 0; poll < 2 * POLLS_PER_SECOND && is_boot_drive(drive); poll++) {
        platform_sleep(1000 / POLLS_PER_SECOND);
    }
    return !is_boot_drive(drive);
}

/* Returns 0, or the first error. */
static int send_image(FILE *file, struct blob image, const char *drive)
{
    uint32_t last = uf2_block_count(image.size) - 1;
    for (uint32_t done = 0; done < last; done += BLOCKS_PER_STEP) {
        progress_show("Flashing", done * 100 / last);
        uint32_t step = last - done < BLOCKS_PER_STEP ? last - done : BLOCKS_PER_STEP;
        if (!send_blocks(file, image, done, step)) {
            return errno;
        }
    }
    /* The last block restarts the board, which may be gone before the write is confirmed. */
    int error = send_blocks(file, image, last, 1) ? 0 : errno;
    if (error && !has_gone(drive)) {
        return error;
    }
    progress_show("Flashing", 100);
    return 0;
}

bool flash_image(struct blob image, const struct options *options, struct report *report,
                 struct failure *failure)
{
    static struct drives drives;
    if (!wait_for_drive(&drives, options, failure)) {
        return false;
    }
    char path[PATH_SIZE + sizeof "/DAYBREAK.UF2"];
    snprintf(path, sizeof path, "%s/DAYBREAK.UF2", drives.first);
    FILE *file = platform_open(path, "wb");
    if (!file) {
        return fail(failure, "cannot write to %s: %s. Mount it so that you may write to it.",
                    drives.first, strerror(errno));
    }
    int error = send_image(file, image, drives.first);
    fclose(file);
    if (error) {
        return fail(failure,
                    "the copy to %s broke off: %s. Connect the cartridge again with BOOTSEL held, "
                    "and repeat this.",
                    drives.first, strerror(error));
    }
    report->drive = drives.first;
    return true;
}

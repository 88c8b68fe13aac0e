#include "loadrom/cli/platform.h"

#include <dirent.h>
#include <errno.h>
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#ifdef __linux__
#include <mntent.h>
#elif defined __APPLE__
#include <mach-o/dyld.h>
#endif

#include "loadrom/text.h"

/* Static, for the signal handler. */
static char draft_path[PATH_SIZE];
static char final_path[PATH_SIZE];

static void discard_draft_and_die(int number)
{
    unlink(draft_path);
    signal(number, SIG_DFL);
    raise(number);
}

char **platform_start(int *argc, char **argv)
{
    (void)argc;
    static const int endings[] = {SIGHUP, SIGINT, SIGTERM};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        if (signal(endings[i], discard_draft_and_die) == SIG_IGN) {
            signal(endings[i], SIG_IGN);
        }
    }
    signal(SIGXFSZ, SIG_IGN); /* a write past the file size limit then fails like any other */
    return argv;
}

bool platform_has_own_window(void)
{
    return false;
}

void platform_finish(void)
{
}

bool platform_errors_go_to_terminal(void)
{
    return isatty(STDERR_FILENO);
}

enum path_kind platform_path_kind(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return PATH_MISSING;
    }
    if (S_ISDIR(status.st_mode)) {
        return PATH_FOLDER;
    }
    if (S_ISBLK(status.st_mode)) {
        return PATH_DISK;
    }
    return S_ISREG(status.st_mode) ? PATH_FILE : PATH_DEVICE;
}

bool platform_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

FILE *platform_open(const char *path, const char *mode)
{
    return fopen(path, mode);
}

bool platform_file_size(FILE *file, uint64_t *size)
{
    struct stat status;
    bool good = fstat(fileno(file), &status) == 0;
    *size = good ? (uint64_t)status.st_size : 0;
    return good;
}

bool platform_seek(FILE *file, uint64_t offset)
{
    return fseeko(file, (off_t)offset, SEEK_SET) == 0;
}

bool platform_sync(FILE *file)
{
    /* EINVAL: a pipe or a device, which has no medium. */
    return fflush(file) == 0 && (fsync(fileno(file)) == 0 || errno == EINVAL);
}

static mode_t mode_for(const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0) {
        return status.st_mode & 0777;
    }
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

FILE *platform_open_draft(const char *path)
{
    if (access(path, W_OK) != 0 && errno != ENOENT) {
        return NULL;
    }
    /* A link stays a link: the file that it names is replaced. */
    if (!realpath(path, final_path)) {
        snprintf(final_path, sizeof final_path, "%s", path);
    }
    int folder_length = (int)(path_file_name(final_path) - final_path);
    snprintf(draft_path, sizeof draft_path, "%.*s.loadrom-XXXXXX", folder_length, final_path);
    int descriptor = mkstemp(draft_path);
    if (descriptor < 0) {
        draft_path[0] = '\0';
        return NULL;
    }
    fchmod(descriptor, mode_for(final_path)); /* FAT has no modes, and may refuse */
    return fdopen(descriptor, "wb");
}

bool platform_publish_draft(void)
{
    return rename(draft_path, final_path) == 0;
}

void platform_discard_draft(void)
{
    unlink(draft_path);
}

const char *platform_program_folder(void)
{
    static char path[PATH_SIZE];
#ifdef __APPLE__
    char link[PATH_SIZE] = "";
    _NSGetExecutablePath(link, &(uint32_t){sizeof link});
#else
    const char *link = "/proc/self/exe";
#endif
    if (!realpath(link, path)) {
        return "";
    }
    path[path_file_name(path) - path] = '\0';
    return path;
}

bool platform_list_folder(const char *folder, name_visitor *visit, void *context)
{
    DIR *listing = opendir(folder);
    if (!listing) {
        return false;
    }
    for (const struct dirent *entry; (entry = readdir(listing));) {
        visit(entry->d_name, context);
    }
    closedir(listing);
    return true;
}

/* Only FAT is looked at, since a network file system may hang. */
static void list_mounted_fat(name_visitor *visit, void *context)
{
#ifdef __linux__
    FILE *mounts = setmntent("/proc/self/mounts", "r");
    if (!mounts) {
        return;
    }
    for (const struct mntent *mount; (mount = getmntent(mounts));) {
        if (text_list_has("vfat msdos fuseblk drvfs", span_of(mount->mnt_type))) {
            visit(mount->mnt_dir, context);
        }
    }
    endmntent(mounts);
#else
    (void)visit, (void)context;
#endif
}

void platform_list_drives(name_visitor *visit, void *context)
{
    static const char *const usual_places[] = {
        "/Volumes/RPI-RP2*",     "/media/RPI-RP2*", "/media/*/RPI-RP2*",
        "/run/media/*/RPI-RP2*", "/mnt/RPI-RP2*",
    };
    list_mounted_fat(visit, context);
    for (size_t i = 0; i < sizeof usual_places / sizeof *usual_places; i++) {
        glob_t found = {0};
        glob(usual_places[i], 0, NULL, &found);
        for (size_t match = 0; match < found.gl_pathc; match++) {
            visit(found.gl_pathv[match], context);
        }
        globfree(&found);
    }
}

const char *platform_mounting_hint(void)
{
#define DEVICE "/dev/disk/by-label/RPI-RP2"
    return access(DEVICE, F_OK) == 0
               ? "The drive is connected. If it does not mount, run: udisksctl mount -b " DEVICE
               : NULL;
}

void platform_sleep(unsigned milliseconds)
{
    nanosleep(&(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000L}, NULL);
}

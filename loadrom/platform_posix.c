#include "loadrom/platform.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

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

enum path_kind platform_path_kind(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return PATH_MISSING;
    }
    if (S_ISDIR(status.st_mode)) {
        return PATH_FOLDER;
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

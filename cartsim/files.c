#include "cartsim/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cartsim/printable.h"

static char complaint[5 * PATH_MAX];

bool complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint, sizeof complaint, format, arguments);
    va_end(arguments);
    make_printable(complaint);
    fprintf(stderr, "cartsim: %s\n", complaint);
    return false;
}

const char *last_complaint(void)
{
    return complaint;
}

static bool map_descriptor(struct file *file, const char *path, int descriptor, bool writable)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
        return complain("%s is a folder or a device; name a file", path);
    }
    if (status.st_size == 0) {
        return complain("%s is empty", path);
    }
    int access = writable ? PROT_READ | PROT_WRITE : PROT_READ;
    void *bytes = mmap(NULL, status.st_size, access, MAP_SHARED, descriptor, 0);
    if (bytes == MAP_FAILED) {
        return complain("cannot read %s: %s", path, strerror(errno));
    }
    *file = (struct file){bytes, status.st_size};
    return true;
}

bool file_map(struct file *file, const char *path, bool writable)
{
    /* Without O_NONBLOCK, opening a named pipe would wait for a writer. */
    int descriptor = open(path, (writable ? O_RDWR : O_RDONLY) | O_NONBLOCK);
    if (descriptor < 0) {
        return complain("cannot open %s: %s", path, strerror(errno));
    }
    bool is_mapped = map_descriptor(file, path, descriptor, writable);
    close(descriptor);
    return is_mapped;
}

static sigjmp_buf *mapping_escape;

static void on_bus_error(int number)
{
    (void)number;
    siglongjmp(*mapping_escape, 1);
}

void file_catch_lost_mappings(sigjmp_buf *escape)
{
    mapping_escape = escape;
    sigaction(SIGBUS, &(struct sigaction){.sa_handler = on_bus_error}, NULL);
}

void file_unmap(struct file *file)
{
    if (file->bytes) {
        munmap(file->bytes, file->size);
    }
    *file = (struct file){0};
}

bool file_is_same(const char *path, const char *other_path)
{
    struct stat one, other;
    return stat(path, &one) == 0 && stat(other_path, &other) == 0 && S_ISREG(one.st_mode) &&
           one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

FILE *file_create(const char *path)
{
    FILE *stream = fopen(path, "ab");
    if (!stream) {
        complain("cannot write %s: %s", path, strerror(errno));
    }
    return stream;
}

void file_empty(FILE *stream)
{
    /* Pipes and devices have nothing to cut off. */
    if (stream && ftruncate(fileno(stream), 0) != 0 && errno != EINVAL) {
        complain("warning: cannot empty an output file: %s", strerror(errno));
    }
}

bool file_close(FILE *stream, const char *path)
{
    if (!stream) {
        return true;
    }
    bool failed = ferror(stream);
    return (fclose(stream) == 0 && !failed) ||
           complain("cannot write %s: %s", path, strerror(errno));
}

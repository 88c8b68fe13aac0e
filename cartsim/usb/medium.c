#include "cartsim/usb/medium.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *usb_medium_open(struct usb_medium *medium, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return strerror(errno);
    }
    /* Faults write junk on purpose, so a real disk's device file is refused too. */
    if (!S_ISREG(status.st_mode)) {
        return "it is not an ordinary file";
    }
    if (status.st_size == 0) {
        return "it is empty";
    }
    int file = open(path, O_RDWR);
    bool read_only = file < 0;
    if (read_only && (file = open(path, O_RDONLY)) < 0) {
        return strerror(errno);
    }
    *medium = (struct usb_medium){.size = status.st_size, .file = file, .read_only = read_only};
    return NULL;
}

void usb_medium_close(struct usb_medium *medium)
{
    if (medium->size != 0 && !medium->memory) {
        close(medium->file);
    }
    *medium = (struct usb_medium){0};
}

static bool has_moved_all(const struct usb_medium *medium, ssize_t moved, size_t size)
{
    if (moved != (ssize_t)size && medium->file_error) {
        *medium->file_error = moved < 0 ? errno : EIO;
    }
    return moved == (ssize_t)size;
}

bool usb_medium_read(const struct usb_medium *medium, uint64_t offset, uint8_t *data, size_t size)
{
    if (medium->memory) {
        memcpy(data, medium->memory + offset, size);
        return true;
    }
    return has_moved_all(medium, pread(medium->file, data, size, (off_t)offset), size);
}

bool usb_medium_write(const struct usb_medium *medium, uint64_t offset, const uint8_t *data,
                      size_t size)
{
    if (medium->memory) {
        memcpy(medium->memory + offset, data, size);
        return true;
    }
    return has_moved_all(medium, pwrite(medium->file, data, size, (off_t)offset), size);
}

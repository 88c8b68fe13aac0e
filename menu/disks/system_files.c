#include "menu/disks/system_files.h"

#include "menu/text.h"
#include "storage/files/volume.h"

#define CURE " missing from the disk's top folder, so DOS cannot start. Nextor's release page has "

const char *const system_files[SYSTEM_FILE_COUNT] = {"NEXTOR.SYS", "COMMAND2.COM"};

/* After an error it says no, since nothing is known to be missing. */
static bool lacks(const char *root, const char *name)
{
    char path[sizeof VOLUME_IMAGE_ROOT "/FILENAME.EXT"] = "";
    text_add(path, sizeof path, root);
    text_add(path, sizeof path, "/");
    text_add(path, sizeof path, name);
    return f_stat(path, NULL) == FR_NO_FILE;
}

const char *system_files_missing(const char *root)
{
    const bool lacks_kernel = lacks(root, "NEXTOR.SYS") && lacks(root, "MSXDOS2.SYS");
    const bool lacks_shell = lacks(root, "COMMAND2.COM");
    if ((!lacks_kernel && !lacks_shell) || !lacks(root, "AUTOEXEC.BAS") ||
        (!lacks(root, "MSXDOS.SYS") && !lacks(root, "COMMAND.COM"))) {
        return NULL;
    }
    if (lacks_kernel && lacks_shell) {
        return "NEXTOR.SYS and COMMAND2.COM are" CURE "them.";
    }
    return lacks_kernel ? "NEXTOR.SYS is" CURE "it." : "COMMAND2.COM is" CURE "it.";
}

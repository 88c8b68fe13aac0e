#include "cartsim/rig_files.h"

#include <string.h>

#include "cartsim/msx/cbios.h"
#include "cartsim/units.h"
#include "image/uf2.h"

enum {
    ERASED = 0xFF,
    LARGEST_PLAIN_ROM = 64 * KILOBYTE
};

bool rig_load_mask_rom(struct rig *rig)
{
    const struct options *options = rig->options;
    if (!file_map(&rig->rom, options->image, false) ||
        (options->disk && !file_map(&rig->disk, options->disk, true))) {
        return false;
    }
    if (uf2_has_magic(rig->rom.bytes, rig->rom.size)) {
        return complain("%s is a UF2 file; --mask-rom takes the ROM itself", options->image);
    }
    if (options->mask_rom_mapper == MASK_ROM_PLAIN && rig->rom.size > LARGEST_PLAIN_ROM) {
        return complain("%s is over 64 KB, so it is no plain ROM; name its mapper", options->image);
    }
    struct mask_rom *rom = &rig->mask_rom;
    rom->bytes = rig->rom.bytes;
    rom->size = rig->rom.size;
    rom->mapper = options->mask_rom_mapper;
    rom->start = options->has_mask_rom_start ? options->mask_rom_start
                                             : mask_rom_usual_start(rom->bytes, rom->size);
    rom->ide.disk = rig->disk.bytes;
    rom->ide.sectors = rig->disk.size / INSTANT_IDE_SECTOR_SIZE;
    return true;
}

static bool load_rom(uint8_t *rom, size_t size, const char *path, const char *what)
{
    struct file file;
    if (!file_map(&file, path, false)) {
        return strncmp(path, CBIOS_FOLDER, strlen(CBIOS_FOLDER)) == 0 &&
               complain("install the package cbios, or name a BIOS with --bios and --sub-rom");
    }
    bool fits = file.size == size;
    if (fits) {
        memcpy(rom, file.bytes, size);
    } else {
        complain("%s has %zu bytes, but a %s has %zu", path, file.size, what, size);
    }
    file_unmap(&file);
    return fits;
}

bool rig_load_bios(struct memory *memory, const struct options *options)
{
    static const struct {
        const char *main, *logo;
    } cbios[] = {
        [MSX_1] = {CBIOS_FOLDER "/cbios_main_msx1.rom", CBIOS_FOLDER "/cbios_logo_msx1.rom"},
        [MSX_2] = {CBIOS_FOLDER "/cbios_main_msx2.rom", CBIOS_FOLDER "/cbios_logo_msx2.rom"},
        [MSX_2_PLUS] = {CBIOS_FOLDER "/cbios_main_msx2+.rom", CBIOS_FOLDER "/cbios_logo_msx2+.rom"},
    };
    const char *bios = options->bios ? options->bios : cbios[options->model].main;
    const char *sub_rom = options->sub_rom ? options->sub_rom : CBIOS_FOLDER "/cbios_sub.rom";
    bool has_logo = !options->bios && !options->quick_boot;

    memset(memory->logo, ERASED, sizeof memory->logo);
    if (!load_rom(memory->bios, sizeof memory->bios, bios, "BIOS") ||
        (options->model != MSX_1 &&
         !load_rom(memory->sub_rom, sizeof memory->sub_rom, sub_rom, "sub-ROM")) ||
        (has_logo &&
         !load_rom(memory->logo, sizeof memory->logo, cbios[options->model].logo, "logo ROM"))) {
        return false;
    }
    bool is_cbios = cbios_prepare_for_nextor(memory->bios);
    if (is_cbios && options->quick_boot) {
        cbios_shorten_boot(memory->bios);
    }
    if (!is_cbios && !options->bios) {
        complain("warning: %s is not C-BIOS 0.28, and Nextor may not boot on it", bios);
    }
    return true;
}

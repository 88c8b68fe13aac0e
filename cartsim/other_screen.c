#include "cartsim/other_screen.h"

#include <limits.h>
#include <string.h>

#include "image/image.h"

struct cartridge {
    char file[PATH_MAX];
    const char *type; /* openMSX's name, or NULL to let openMSX choose */
};

static const char *const machines[] = {
    [MSX_1] = "C-BIOS_MSX1", [MSX_2] = "C-BIOS_MSX2", [MSX_2_PLUS] = "C-BIOS_MSX2+"};

static const char *const mask_rom_types[MASK_ROM_SUNRISE_MAPPER + 1] = {
    [MASK_ROM_KONAMI] = "Konami", [MASK_ROM_KONAMI_SCC] = "KonamiSCC",
    [MASK_ROM_ASCII8] = "ASCII8", [MASK_ROM_ASCII16] = "ASCII16",
    [MASK_ROM_NEO8] = "NEO-8",    [MASK_ROM_NEO16] = "NEO-16"};

static const char *const image_types[UINT8_MAX + 1] = {
    [IMAGE_KONAMI] = "Konami",      [IMAGE_KONAMI_SCC] = "KonamiSCC", [IMAGE_ASCII8] = "ASCII8",
    [IMAGE_ASCII16] = "ASCII16",    [IMAGE_NEO8] = "NEO-8",           [IMAGE_NEO16] = "NEO-16",
    [IMAGE_ASCII16X] = "ASCII16-X", [IMAGE_GENERIC8] = "8kB",         [IMAGE_GENERIC16] = "16kB"};

/* An image knows its ROM's name, but not the file that it came from. */
static void describe_image(const struct flash_contents *flash, struct cartridge *cartridge)
{
    struct image_memory memory = {flash->bytes, flash->size};
    struct image_label label;
    struct image_contents contents;
    if (image_find_label(flash->bytes, flash->size, &label) &&
        image_open(&label, image_read_memory, &memory, &contents) == IMAGE_OK &&
        contents.type != IMAGE_COLLECTION && !image_has_sunrise(&contents)) {
        snprintf(cartridge->file, sizeof cartridge->file, "%s.rom", contents.name);
        cartridge->type = image_types[contents.type];
    }
}

/* `quoted` has room for four times the text, and its terminator. */
static void quote_for_shell(char *quoted, const char *text)
{
    for (*quoted = '\0'; *text; text++) {
        quoted = stpcpy(quoted, *text == '\'' ? "'\\''" : (char[]){*text, '\0'});
    }
}

void other_screen_explain(const struct rig *rig)
{
    if (!rig->msx.z80 || vdp_screen(&rig->msx.vdp) != VDP_OTHER_SCREEN) {
        return;
    }
    struct cartridge cartridge = {.file = "GAME.rom"};
    if (rig->options->has_mask_rom) {
        snprintf(cartridge.file, sizeof cartridge.file, "%s", rig->options->image);
        cartridge.type = mask_rom_types[rig->options->mask_rom_mapper];
    } else {
        describe_image(&rig->flash, &cartridge);
    }
    char file[4 * PATH_MAX];
    quote_for_shell(file, cartridge.file);
    complain("note: the program uses %s, and cartsim can draw and read only screens 0 to 2",
             vdp_other_screen_name(&rig->msx.vdp));
    complain("note: to see it, run: openmsx -machine %s -cart '%s'%s%s",
             machines[rig->options->model], file, cartridge.type ? " -romtype " : "",
             cartridge.type ? cartridge.type : "");
}

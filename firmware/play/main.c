/* The play programs: a ROM cartridge, and whatever the program has beside it. */
#include "cart/rom_cartridge.h"
#include "firmware/job.h"
#include "firmware/play/companion.h"
#include "firmware/rom_loader.h"
#include "firmware/saves/saving.h"
#include "saves/save_session.h"

static struct rom_mapper mapper;

void job_main(const struct image_contents *contents)
{
    if (!rom_cartridge_is_possible(contents)) {
        return;
    }
    struct rom_source source = rom_loader_place(contents, save_ram_size(contents));
    rom_cartridge_init(&mapper, &job_map, contents, &source);
    saving_init(contents, &mapper, &source);
    companion_start(contents, &mapper);
    job_serve(rom_loader_is_in_flash(&source) ? rom_cartridge_pages(contents) : 0);
}

#include "loadrom/cli/help.h"

#include <stdio.h>

#include "image/image.h"
#include "recognise/types.h"

static const char help[] =
    "Usage: loadrom [options] [ROM or FOLDER]...\n"
    "Packs MSX ROMs and the Daybreak firmware into a UF2 file for the PicoVerse 2040.\n"
    "One ROM starts at once. Several, or a folder, get a menu on the MSX.\n"
    "ROMs may be in zip or gzip archives; their mappers are detected.\n"
    "\n"
    "Options:\n"
    "  -o, --output FILE       where to write (default: loadrom.uf2)\n"
    "      --menu              the menu, also with one ROM or none; it lists a USB stick\n"
    "      --flash-size SIZE   the board's flash, such as 2M (default: 16M)\n"
    "      --info FILE         describe ROMs or a UF2 file, and write nothing\n"
    "      --json              report as one JSON object\n"
    "  -h, --help              print this\n"
    "  -V, --version           print the version\n"
    "\n"
    "Flashing:\n"
    "      --flash             also copy the image to the cartridge; takes a UF2 file too\n"
    "      --drive FOLDER      the same, to the RPI-RP2 drive that is mounted here\n"
    "      --wait SECONDS      how long to wait for the drive (default: 120)\n"
    "\n"
    "A ROM:\n"
    "  -t, --type NAME         its mapper, instead of detecting it\n"
    "      --patch FILE        an IPS or BPS patch to apply\n"
    "      --save FILE         a saved game from openMSX or blueMSX, to start from\n"
    "      --member NAME       which ROM, if a zip archive holds several\n"
    "      --database FILE     a newer softwaredb.xml from openMSX\n"
    "      --start ADDRESS     where a plain ROM starts: 0x0000, 0x4000 or 0x8000\n"
    "      --mirror            repeat a plain ROM in the rest of the slot\n"
    "      --no-mirror         leave the rest of the slot empty\n"
    "\n"
    "A USB sound card:\n"
    "      --volume PERCENT    from 0 to 100\n"
    "      --no-psg            play only the SCC, without the MSX's own sound\n"
    "\n"
    "A USB stick as a disk:\n"
    "  -s, --sunrise           Nextor on a Sunrise IDE interface\n"
    "  -m, --mapper            the same, with a 192 KB memory mapper\n"
    "      --no-readback       make the memory mapper's ports write-only\n"
    "      --bridge            serve ports 9Eh and 9Fh; with no ROM, Nextor uses them\n"
    "      --nextor FILE       the Nextor ROM to use\n"
    "\n"
    "Trying a board:\n"
    "      --selftest          the self-test ROM, on the hardware that the options select\n"
    "      --selftest-size KB  its size\n"
    "      --flash-waits       add a wait state to reads from flash, for a slow bus\n"
    "      --classic           the cautious engine: wait states, stock USB drivers,\n"
    "                          and no menu or USB sound\n"
    "      --firmware FILE     another firmware binary\n"
    "\n"
    "Types:\n";

void help_print(void)
{
    fputs(help, stdout);
    for (const struct rom_type *type = rom_types; type < rom_types + rom_type_count; type++) {
        if (type_is_first_of_name(type)) {
            printf("  %-22s  %s\n", type->name,
                   type->id == IMAGE_PLAIN16 ? "No mapper, up to 64 KB" : type->title);
        }
    }
    puts("\nExit status: 0 good, 1 the job failed, 2 wrong call or unusable input.");
}

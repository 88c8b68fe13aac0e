#include "loadrom/nextor.h"

#include <string.h>

#include "loadrom/bridge_rom.h"
#include "loadrom/platform.h"
#include "recognise/nextor_rom.h"

extern const uint8_t built_in_nextor[];
extern const size_t built_in_nextor_size;

enum {
    NEXTOR_SIZE = 128 * KB
};

static bool uses_our_driver(const struct options *options)
{
    return options->bridge && !options->sunrise;
}

static bool check(const struct dump *dump, const struct options *options, struct failure *failure)
{
    if (dump->rom.size != NEXTOR_SIZE) {
        return refuse(failure,
                      "%s is not a Nextor ROM for the Sunrise IDE: it has %zu bytes, not 128 KB. "
                      "This one is:\n  " NEXTOR_URL,
                      dump_title(dump), dump->rom.size);
    }
    if (nextor_rom_is(blob_bytes(dump->rom)) &&
        !nextor_rom_pages_like_sunrise(blob_bytes(dump->rom))) {
        return refuse(failure,
                      "%s is Nextor for another cartridge than the Sunrise IDE. Use this "
                      "one:\n  " NEXTOR_URL,
                      dump_title(dump));
    }
    if (!uses_our_driver(options) && nextor_rom_has_impatient_driver(blob_bytes(dump->rom))) {
        return refuse(failure,
                      "%s has an old Sunrise driver, which reads wrong data whenever the stick is "
                      "slow. Add --bridge without -s to replace the driver, or use this "
                      "one:\n  " NEXTOR_URL,
                      dump_title(dump));
    }
    return true;
}

static bool read_file(struct dump *dump, const struct options *options, struct failure *failure)
{
    return dump_read(dump, IMAGE_FLASH_LIMIT, failure) &&
           dump_unpack(dump, IMAGE_FLASH_LIMIT, failure) && check(dump, options, failure);
}

struct search {
    const struct options *options;
    const char *folder; /* empty, or ending in a separator */
    char *best;
    struct failure rejection;
};

/* The release that we test with; failing that, the last by name, which is the newest. */
static bool is_better(const char *name, const char *best)
{
    const char *tested = path_file_name(NEXTOR_URL);
    return strcmp(best, tested) != 0 && (strcmp(name, tested) == 0 || strcmp(name, best) > 0);
}

static void consider(const char *name, void *context)
{
    struct search *search = context;
    if (!text_contains_any_case(span_of(name), "nextor") ||
        !text_list_has("rom", path_extension(name)) ||
        !is_better(name, path_file_name(search->best))) {
        return;
    }
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s%s", search->folder, name);
    struct dump dump = {.path = path};
    if (platform_path_kind(path) == PATH_FILE &&
        read_file(&dump, search->options, &search->rejection)) {
        memcpy(search->best, path, sizeof path);
    }
    blob_free(&dump.rom);
}

static bool find_file(struct dump *dump, const struct options *options, struct failure *failure)
{
    static char found[PATH_SIZE];
    struct search search = {.options = options, .best = found};
    const char *folders[] = {platform_program_folder(), ""};
    for (size_t i = 0; !*found && i < sizeof folders / sizeof *folders; i++) {
        search.folder = folders[i];
        platform_list_folder(*folders[i] ? folders[i] : ".", consider, &search);
    }
    dump->path = found;
    if (*found) {
        return true;
    }
    if (search.rejection.status != STATUS_GOOD) {
        return refuse(failure, "%s", search.rejection.message);
    }
    return refuse(
        failure,
        "Nextor is not built in, and no Nextor*.ROM was found. Download\n  " NEXTOR_URL
        "\nand put it in the current folder or beside loadrom, or name it with --nextor "
        "FILE.\nIn Daybreak's source folder, `make nextor` downloads it and builds it in.");
}

static bool load(struct dump *dump, const struct options *options, struct report *report,
                 struct failure *failure)
{
    const char *path = options->nextor;
    if (!path && built_in_nextor_size > 0) {
        report->source = dump->path = "Embedded";
        dump->rom = blob_copy(built_in_nextor, built_in_nextor_size);
        bool good = check(dump, options, failure);
        dump->path = NULL;
        return good;
    }
    dump->path = path;
    if (!path && !find_file(dump, options, failure)) {
        return false;
    }
    report->source = dump->path;
    return read_file(dump, options, failure);
}

bool nextor_load(struct dump *dump, const struct options *options, struct report *report,
                 struct failure *failure)
{
    if (!load(dump, options, report, failure)) {
        return false;
    }
    bool our_driver = uses_our_driver(options);
    const char *refusal =
        our_driver ? bridge_rom_install_driver(dump->rom.bytes, dump->rom.size) : NULL;
    if (refusal) {
        return refuse(failure, "%s cannot take the bridge driver: %s.",
                      dump->path ? dump->path : "the built-in Nextor", refusal);
    }
    if (!nextor_rom_is(blob_bytes(dump->rom))) {
        report_note(report, "This ROM does not look like Nextor.");
    }
    snprintf(report->contents.name, sizeof report->contents.name, "Nextor %s",
             our_driver ? "Daybreak bridge" : "Sunrise IDE");
    return true;
}

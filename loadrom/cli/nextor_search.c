#include "loadrom/cli/nextor_search.h"

#include <string.h>

#include "loadrom/cli/files.h"
#include "loadrom/cli/platform.h"
#include "loadrom/nextor.h"

extern const uint8_t built_in_nextor[];
extern const size_t built_in_nextor_size;

struct search {
    const struct recipe *recipe;
    const char *folder; /* empty, or ending in a separator */
    char best[PATH_SIZE];
    struct failure rejection;
};

static bool load(const char *path, const struct recipe *recipe, struct inputs *holder,
                 struct nextor *nextor, struct failure *failure)
{
    holder->largest_rom = holder->most_bytes = IMAGE_FLASH_LIMIT;
    struct open_file file = {0};
    bool is_open = file_open(&file, path, failure);
    if (is_open) {
        inputs_add(holder, &(struct input_place){.path = path}, &file.source);
    }
    file_close(&file);
    if (!is_open) {
        return false;
    }
    const struct input *rom = inputs_first(holder, INPUT_ROM);
    const struct input *unusable = inputs_first(holder, INPUT_UNUSABLE);
    if (!rom && unusable) {
        return refuse(failure, "%s", unusable->problem);
    }
    if (!rom || inputs_count(holder, INPUT_ROM) > 1) {
        return refuse(failure, "%s is not one ROM. Give --nextor this one:\n  %s", path,
                      nextor_url);
    }
    *nextor = (struct nextor){input_bytes(rom), rom->path};
    return nextor_check(*nextor, recipe, failure);
}

/* The release that we test with; failing that, the last by name, which is the newest. */
static bool is_better(const char *name, const char *best)
{
    const char *tested = path_file_name(nextor_url);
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
    struct inputs holder = {0};
    struct nextor nextor;
    if (platform_path_kind(path) == PATH_FILE &&
        load(path, search->recipe, &holder, &nextor, &search->rejection)) {
        memcpy(search->best, path, sizeof path);
    }
    inputs_remove_all(&holder);
}

bool nextor_search(const char *named, struct recipe *recipe, struct inputs *holder,
                   struct failure *failure)
{
    if (named) {
        return load(named, recipe, holder, &recipe->nextor, failure);
    }
    if (built_in_nextor_size > 0) {
        recipe->nextor = (struct nextor){{built_in_nextor, built_in_nextor_size}, "Embedded"};
        return true;
    }
    struct search search = {.recipe = recipe};
    const char *folders[] = {platform_program_folder(), ""};
    for (size_t i = 0; !*search.best && i < sizeof folders / sizeof *folders; i++) {
        search.folder = folders[i];
        platform_list_folder(*folders[i] ? folders[i] : ".", consider, &search);
    }
    if (*search.best) {
        return load(search.best, recipe, holder, &recipe->nextor, failure);
    }
    if (search.rejection.status != STATUS_GOOD) {
        return refuse(failure, "%s", search.rejection.message);
    }
    return refuse(failure,
                  "Nextor is not built in, and no Nextor*.ROM was found. Download\n  %s\nand put "
                  "it in the current folder or beside loadrom, or name it with --nextor FILE.\nIn "
                  "Daybreak's source folder, `make nextor` downloads it and builds it in.",
                  nextor_url);
}

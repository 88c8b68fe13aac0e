/* loadrom: packs the firmware and an MSX ROM into a UF2 file. docs/loadrom.md is the manual. */
#include "image/uf2.h"
#include "loadrom/database.h"
#include "loadrom/files.h"
#include "loadrom/flash.h"
#include "loadrom/inspect.h"
#include "loadrom/nextor.h"
#include "loadrom/pack.h"
#include "loadrom/platform.h"
#include "loadrom/recognise.h"
#include "loadrom/selftest_rom.h"

extern const uint8_t built_in_database[];
extern const size_t built_in_database_size;

enum {
    LARGEST_UF2 = IMAGE_FLASH_LIMIT / UF2_PAYLOAD_SIZE * UF2_BLOCK_SIZE
};

struct job {
    struct options options;
    struct dump dump;
    struct blob database;
    struct blob image;
    struct report report;
    struct failure failure;
    char default_output[PATH_SIZE];
};

/* The user's dumps come first, so they overrule the built-in ones. */
static bool load_database(struct job *job)
{
    char beside[PATH_SIZE];
    snprintf(beside, sizeof beside, "%ssoftwaredb.xml", platform_program_folder());
    const char *path = job->options.database;
    if (!path && platform_path_kind(beside) == PATH_FILE) {
        path = beside;
    }
    if (path && !database_read(path, &job->database, &job->failure)) {
        return false;
    }
    blob_append(&job->database, built_in_database, built_in_database_size);
    return true;
}

static bool load_rom(struct job *job)
{
    return dump_unpack(&job->dump, job->options.flash_size, &job->failure) && load_database(job) &&
           recognise(&job->dump, job->database, &job->options, &job->report, &job->failure);
}

static bool load_nextor(struct job *job)
{
    bool good = nextor_load(&job->dump, &job->options, &job->report, &job->failure);
    job->report.size = job->report.contents.rom_size = (uint32_t)job->dump.rom.size;
    return good;
}

static bool load_selftest(struct job *job)
{
    const struct options *options = &job->options;
    struct image_contents *contents = &job->report.contents;
    if (options->type) {
        contents->type = options->type->id;
    }
    contents->rom_size = (uint32_t)options->selftest_size;
    bool waits_expected = options->classic || options->firmware;
    const char *refusal = selftest_rom_make(contents, waits_expected, &job->dump.rom.bytes);
    job->report.size = job->dump.rom.size = contents->rom_size;
    return !refusal || refuse(&job->failure, "%s.", refusal);
}

static bool load(struct job *job)
{
    const struct options *options = &job->options;
    struct image_contents *contents = &job->report.contents;
    contents->options =
        (options->bridge ? IMAGE_BRIDGE : 0) | (options->no_readback ? IMAGE_NO_READBACK : 0);
    if (options_choose_sunrise(options)) {
        contents->type = options->mapper ? IMAGE_SUNRISE_MAPPER : IMAGE_SUNRISE;
    }
    if (options->selftest) {
        return load_selftest(job);
    }
    return options->rom ? load_rom(job) : load_nextor(job);
}

static const char *output_path(struct job *job)
{
    const char *rom = job->options.rom;
    if (job->options.output) {
        return job->options.output;
    }
    /* When a ROM is dropped on the program, the current folder could be any. */
    int folder_length = rom && platform_has_own_window() ? (int)(path_file_name(rom) - rom) : 0;
    snprintf(job->default_output, PATH_SIZE, "%.*sloadrom.uf2", folder_length, rom ? rom : "");
    return job->default_output;
}

static bool write_output(struct job *job)
{
    const char *output = output_path(job);
    const char *inputs[] = {job->dump.path, job->options.firmware, job->options.database};
    for (size_t i = 0; i < sizeof inputs / sizeof *inputs; i++) {
        if (inputs[i] && platform_same_file(inputs[i], output)) {
            return refuse(&job->failure,
                          "the output %s would overwrite the input. Choose another name with "
                          "--output.",
                          output);
        }
    }
    job->report.output = output;
    return file_write_uf2(output, job->image, &job->failure);
}

static bool open_uf2(struct job *job)
{
    const struct options *options = &job->options;
    if (options->flash && options_shape_image(options)) {
        return refuse(&job->failure,
                      "%s is a finished image, which options cannot change. Name the ROM instead.",
                      options->rom);
    }
    if (!inspect_uf2(job->dump.rom, options->rom, &job->image, &job->report, &job->failure)) {
        return false;
    }
    return job->image.size <= options->flash_size ||
           dump_refuse_too_large(&job->dump, options->flash_size, &job->failure);
}

static bool make_image(struct job *job)
{
    const struct options *options = &job->options;
    struct dump *dump = &job->dump;
    bool takes_uf2 = options->info || options->flash;
    dump->path = options->rom;
    dump->wanted_member = options->member;
    if (options->rom &&
        !dump_read(dump, takes_uf2 ? LARGEST_UF2 : options->flash_size, &job->failure)) {
        return false;
    }
    if (takes_uf2 && uf2_has_magic(dump->rom.bytes, dump->rom.size)) {
        return open_uf2(job);
    }
    return load(job) && pack(&dump->rom, options, &job->report, &job->image, &job->failure) &&
           (options->info || write_output(job));
}

static bool run(struct job *job)
{
    const struct options *options = &job->options;
    if (options->help) {
        options_print_help();
    } else if (options->version) {
        puts("loadrom (Daybreak) " DAYBREAK_VERSION);
    } else if (!make_image(job) ||
               (options->flash && !flash_image(job->image, options, &job->report, &job->failure))) {
        return false;
    } else if (options->json) {
        report_print_json(&job->report);
    } else {
        report_print(&job->report);
    }
    return fflush(stdout) == 0 || fail(&job->failure, "cannot write the report.");
}

int main(int argc, char **argv)
{
    struct job job = {0};
    argv = platform_start(&argc, argv);
    bool good = options_parse(&job.options, argc, argv, &job.failure) && run(&job);
    if (!good) {
        fprintf(stderr, "loadrom: %s\n", job.failure.message);
        if (job.options.json) {
            report_print_json_failure(&job.failure);
        }
    }
    blob_free(&job.dump.rom);
    blob_free(&job.database);
    blob_free(&job.image);
    platform_finish();
    return good ? STATUS_GOOD : job.failure.status;
}

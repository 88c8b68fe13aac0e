/* loadrom: packs the firmware and an MSX ROM into a UF2 file. docs/loadrom.md is the manual. */
#include "image/uf2.h"
#include "loadrom/files.h"
#include "loadrom/inspect.h"
#include "loadrom/nextor.h"
#include "loadrom/pack.h"
#include "loadrom/platform.h"
#include "loadrom/recognise.h"
#include "loadrom/selftest_rom.h"

enum {
    LARGEST_UF2 = IMAGE_FLASH_LIMIT / UF2_PAYLOAD_SIZE * UF2_BLOCK_SIZE
};

struct job {
    struct options options;
    struct dump dump;
    struct blob image;
    struct report report;
    struct failure failure;
};

static bool load_rom(struct job *job)
{
    job->dump.path = job->options.rom;
    return dump_read(&job->dump, job->options.flash_size, &job->failure) &&
           recognise(&job->dump, &job->options, &job->report, &job->failure);
}

static bool load_nextor(struct job *job)
{
    if (!nextor_load(&job->dump, &job->options, &job->report, &job->failure)) {
        return false;
    }
    job->report.size = job->report.contents.rom_size = (uint32_t)job->dump.rom.size;
    return true;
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

static bool write_output(struct job *job)
{
    const char *output = job->options.output ? job->options.output : "loadrom.uf2";
    const char *inputs[] = {job->dump.path, job->options.firmware};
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

static bool describe(struct job *job)
{
    struct dump *dump = &job->dump;
    dump->path = job->options.rom;
    if (!file_read(dump->path, LARGEST_UF2, &dump->rom, &job->failure)) {
        return false;
    }
    if (uf2_has_magic(dump->rom.bytes, dump->rom.size)) {
        return inspect_uf2(dump->rom, dump->path, &job->image, &job->report, &job->failure);
    }
    return dump_unpack(dump, dump->rom, job->options.flash_size, &job->failure) &&
           recognise(dump, &job->options, &job->report, &job->failure);
}

static bool make_image(struct job *job)
{
    return load(job) &&
           pack(&job->dump.rom, &job->options, &job->report, &job->image, &job->failure) &&
           write_output(job);
}

static bool run(struct job *job)
{
    if (job->options.help) {
        options_print_help();
    } else if (job->options.version) {
        puts("loadrom (Daybreak) " DAYBREAK_VERSION);
    } else if (!(job->options.info ? describe(job) : make_image(job))) {
        return false;
    } else if (job->options.json) {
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
    blob_free(&job.image);
    return good ? STATUS_GOOD : job.failure.status;
}

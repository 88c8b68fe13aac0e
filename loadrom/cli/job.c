#include "loadrom/cli/job.h"

#include <string.h>

#include "image/crc32.h"
#include "loadrom/cli/flash.h"
#include "loadrom/cli/gather.h"
#include "loadrom/cli/nextor_search.h"
#include "loadrom/cli/progress.h"
#include "loadrom/cli/rules.h"
#include "loadrom/database.h"
#include "loadrom/inspect.h"
#include "loadrom/nextor.h"

extern const uint8_t built_in_database[], firmware_default[], firmware_classic[];
extern const size_t built_in_database_size, firmware_default_size, firmware_classic_size;

enum {
    /* Up to here, ROMs that do not fit are told to the kilobyte by how much. */
    MOST_BYTES_READ = 3 * IMAGE_FLASH_LIMIT
};

static bool load_firmware(struct job *job, struct failure *failure)
{
    const char *path = job->options->firmware;
    if (!path) {
        job->recipe.firmware = job->recipe.engine == ENGINE_CLASSIC
                                   ? (struct bytes){firmware_classic, firmware_classic_size}
                                   : (struct bytes){firmware_default, firmware_default_size};
        return true;
    }
    if (!file_read(path, IMAGE_FLASH_LIMIT, &job->firmware, failure)) {
        return false;
    }
    job->recipe.firmware = blob_bytes(job->firmware);
    return (job->firmware.size > BOOT2_SIZE && boot2_is_valid(job->firmware.bytes)) ||
           refuse(failure,
                  "%s is not an RP2040 firmware binary: its boot2 checksum is wrong, so the chip "
                  "would not start it. --firmware takes a .bin file, not a .uf2 or .elf.",
                  path);
}

/* The user's dumps come first, so they overrule the built-in ones. */
static bool load_database(struct job *job, struct failure *failure)
{
    char beside[PATH_SIZE];
    snprintf(beside, sizeof beside, "%ssoftwaredb.xml", platform_program_folder());
    const char *path = job->options->database;
    if (!path && platform_path_kind(beside) == PATH_FILE) {
        path = beside;
    }
    struct blob xml = {0};
    bool good = !path || (file_read(path, DATABASE_LARGEST_XML, &xml, failure) &&
                          database_parse(xml, path, &job->database, failure));
    blob_free(&xml);
    blob_append(&job->database, built_in_database, built_in_database_size);
    job->recipe.database = blob_bytes(job->database);
    return good;
}

static bool has_nextor_among_inputs(const struct inputs *inputs)
{
    for (size_t i = 0; i < inputs->count; i++) {
        if (nextor_is_input(inputs->items[i])) {
            return true;
        }
    }
    return false;
}

/* The menu does without Nextor, unless it was asked for. */
static bool find_nextor(struct job *job, struct failure *failure)
{
    const char *named = job->options->nextor;
    if (job->recipe.mode == MODE_NEXTOR || named) {
        return nextor_search(named, &job->recipe, &job->nextor, failure);
    }
    if (job->recipe.mode == MODE_MENU && !job->options->info &&
        !has_nextor_among_inputs(&job->inputs) &&
        !nextor_search(NULL, &job->recipe, &job->nextor, failure)) {
        job->recipe.nextor = (struct nextor){0};
    }
    return true;
}

static bool make_plan(struct job *job, struct failure *failure)
{
    const struct options *options = job->options;
    struct recipe *recipe = &job->recipe;
    job->inputs = (struct inputs){.largest_rom = recipe->flash_size, .most_bytes = MOST_BYTES_READ};
    if (!gather_inputs(&job->inputs, options, job->only_file.stream ? &job->only_file : NULL,
                       failure)) {
        return false;
    }
    recipe->mode = plan_mode(&job->inputs, recipe);
    recipe->show_progress = job->inputs.count > 1 ? gather_show_planning : NULL;
    bool uses_database = recipe->mode == MODE_MENU || recipe->mode == MODE_GAME;
    if (!rules_check_inputs(options, recipe->mode, &job->inputs, failure) ||
        (uses_database && !load_database(job, failure)) || !find_nextor(job, failure) ||
        !load_firmware(job, failure)) {
        return false;
    }
    if (!plan_make(&job->plan, &job->inputs, recipe, failure)) {
        /* --info lists a collection that is too large, too: the owner has to choose from it. */
        if (!options->info || recipe->mode != MODE_MENU || job->plan.report.flash_used == 0) {
            return false;
        }
        report_note(&job->plan.report, "They do not all fit in one image.");
    }
    if (recipe->mode == MODE_MENU && recipe->show_progress) {
        progress_show("Packing", 100);
    }
    progress_abandon();
    return recipe->mode != MODE_MENU || rules_check_taken(options, &job->plan, failure);
}

static const char *output_path(struct job *job)
{
    const struct options *options = job->options;
    if (options->output) {
        return options->output;
    }
    /* When a ROM is dropped on the program, the current folder could be any. */
    const char *first = options->file_count && platform_has_own_window() ? options->files[0] : "";
    snprintf(job->default_output, PATH_SIZE, "%.*sloadrom.uf2",
             (int)(path_file_name(first) - first), first);
    return job->default_output;
}

static bool check_output(struct job *job, const char *output, struct failure *failure)
{
    const struct options *options = job->options;
    const char *others[] = {options->firmware, options->database, options->patch, options->save,
                            job->recipe.nextor.source};
    size_t other_count = sizeof others / sizeof *others;
    for (size_t i = 0; i < other_count + options->file_count; i++) {
        const char *input = i < other_count ? others[i] : options->files[i - other_count];
        /* `loadrom *` names the last run's output too, which is no ROM. */
        bool may_be_old_output = i >= other_count && job->plan.mode == MODE_MENU;
        if (input && !may_be_old_output && platform_path_kind(input) == PATH_FILE &&
            platform_same_file(input, output)) {
            return refuse(failure,
                          "the output %s would overwrite the input. Choose another name with "
                          "--output.",
                          output);
        }
    }
    return file_may_be_replaced(output, failure);
}

static bool write_output(struct job *job, struct failure *failure)
{
    const char *output = output_path(job);
    if (check_output(job, output, failure) && file_write_uf2(output, job->image, failure)) {
        job->plan.report.output = output;
        return true;
    }
    /* Whoever only asked to flash does not need the file. */
    if (job->options->flash && !job->options->output) {
        report_note(&job->plan.report, "No UF2 file was kept: %s", failure->message);
        return true;
    }
    return false;
}

static bool open_uf2(struct job *job, struct failure *failure)
{
    const struct options *options = job->options;
    const char *path = options->files[0];
    struct report *report = &job->plan.report;
    if (options->flash && options_shape_image(options)) {
        return refuse(failure,
                      "%s is a finished image, which options cannot change. Name the ROM instead.",
                      path);
    }
    return inspect_uf2(&job->only_file.source, path, job->recipe.flash_size, &job->image, report,
                       failure) &&
           (options->info || inspect_check_entries(report, path, failure));
}

static bool make_image(struct job *job, struct failure *failure)
{
    const struct options *options = job->options;
    if ((options->info || options->flash) && options->file_count == 1 &&
        platform_path_kind(options->files[0]) != PATH_FOLDER) {
        if (!file_open(&job->only_file, options->files[0], failure)) {
            return false;
        }
        if (inspect_is_uf2(&job->only_file.source)) {
            return open_uf2(job, failure);
        }
    }
    if (!make_plan(job, failure)) {
        return false;
    }
    if (options->info) {
        return true;
    }
    job->image = plan_pack(&job->plan);
    return write_output(job, failure);
}

bool job_run(struct job *job, struct failure *failure)
{
    const struct options *options = job->options;
    job->recipe = options->recipe;
    return make_image(job, failure) &&
           (!options->flash || flash_image(job->image, options, &job->plan.report, failure));
}

void job_free(struct job *job)
{
    plan_free(&job->plan);
    file_close(&job->only_file);
    inputs_remove_all(&job->inputs);
    inputs_remove_all(&job->nextor);
    blob_free(&job->firmware);
    blob_free(&job->database);
    blob_free(&job->image);
}

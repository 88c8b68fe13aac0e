/* loadrom: packs the firmware and MSX ROMs into a UF2 file. docs/loadrom.md is the manual. */
#include <stdlib.h>

#include "loadrom/cli/help.h"
#include "loadrom/cli/job.h"
#include "loadrom/cli/platform.h"
#include "loadrom/cli/progress.h"
#include "loadrom/memory.h"

#define NO_MEMORY "out of memory. Close other programs, or pack fewer files."

static struct options options;

static void exit_without_memory(void)
{
    progress_abandon();
    fputs("loadrom: " NO_MEMORY "\n", stderr);
    if (options.json) {
        puts("{\"error\": \"" NO_MEMORY "\"}");
    }
    platform_finish();
    exit(STATUS_FAILED);
}

static void print_and_free(struct blob *text)
{
    fwrite(text->bytes, 1, text->size, stdout);
    blob_free(text);
}

static void print_report(const struct report *report)
{
    struct json json = {0};
    if (options.json) {
        report_write_json(report, &json, NULL);
    } else {
        report_write_text(report, options.info, &json.text);
    }
    print_and_free(&json.text);
}

static void print_failure(const struct failure *failure)
{
    progress_abandon();
    fprintf(stderr, "loadrom: %s\n", failure->message);
    if (options.json) {
        struct json json = {0};
        report_write_json_failure(failure, &json);
        print_and_free(&json.text);
    }
}

static bool run(struct failure *failure)
{
    bool good = true;
    if (options.help) {
        help_print();
    } else if (options.version) {
        puts("loadrom (Daybreak) " DAYBREAK_VERSION);
    } else {
        struct job job = {.options = &options};
        good = job_run(&job, failure);
        if (good) {
            print_report(&job.plan.report);
        }
        job_free(&job);
    }
    return good &&
           ((fflush(stdout) == 0 && !ferror(stdout)) || fail(failure, "cannot write the report."));
}

int main(int argc, char **argv)
{
    argv = platform_start(&argc, argv);
    memory_exhausted = exit_without_memory;
    struct failure failure;
    bool good = options_parse(&options, argc, argv, &failure) && run(&failure);
    if (!good) {
        print_failure(&failure);
    }
    platform_finish();
    return good ? STATUS_GOOD : (int)failure.status;
}

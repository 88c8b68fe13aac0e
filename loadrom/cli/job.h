/* One run of loadrom: reads what the options name, has the core pack it, and writes the result. */
#ifndef LOADROM_CLI_JOB_H
#define LOADROM_CLI_JOB_H

#include "loadrom/cli/files.h"
#include "loadrom/cli/options.h"
#include "loadrom/cli/platform.h"
#include "loadrom/plan.h"

/* The caller sets `options`, zeroes the rest, and reads plan.report afterwards. */
struct job {
    const struct options *options;
    struct plan plan;

    struct recipe recipe;
    struct open_file only_file;
    struct inputs inputs;
    struct inputs nextor;
    struct blob firmware;
    struct blob database;
    struct blob image;
    char default_output[PATH_SIZE];
};

bool job_run(struct job *job, struct failure *failure);
void job_free(struct job *job);

#endif

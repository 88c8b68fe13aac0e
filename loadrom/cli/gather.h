/* Reads the files and folders that the command line names into the core's list of inputs. */
#ifndef LOADROM_CLI_GATHER_H
#define LOADROM_CLI_GATHER_H

#include "loadrom/cli/files.h"
#include "loadrom/cli/options.h"
#include "loadrom/inputs.h"

/* A named file that cannot be opened is refused; one in a folder is added with its problem.
 * `opened` is the only file that was named, if the caller has opened it already; or NULL. */
bool gather_inputs(struct inputs *inputs, const struct options *options, struct open_file *opened,
                   struct failure *failure);

/* Reading is the first half of the bar, and this shows the second. */
void gather_show_planning(size_t done, size_t total);

#endif

/* Which options go together, and what to say about the slips that people make. */
#ifndef LOADROM_CLI_RULES_H
#define LOADROM_CLI_RULES_H

#include "loadrom/cli/options.h"
#include "loadrom/plan.h"

/* What can be told from the command line alone. */
bool rules_check_options(const struct options *options, struct failure *failure);

/* What depends on how many ROMs the files turned out to hold. */
bool rules_check_inputs(const struct options *options, enum mode mode, const struct inputs *inputs,
                        struct failure *failure);

/* Refuses a menu for which files were named, if none of them could be used. */
bool rules_check_taken(const struct options *options, const struct plan *plan,
                       struct failure *failure);

#endif

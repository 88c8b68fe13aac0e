/* What a run has shown, for people and as JSON. The bus must have settled. */
#ifndef CARTSIM_REPORT_H
#define CARTSIM_REPORT_H

#include "cartsim/rig.h"

/* One line. */
void report_print_json(const struct rig *rig, FILE *out);
/* Stands in for it when the call was refused. */
void report_print_json_error(const char *message, FILE *out);
void report_print_text(const struct rig *rig, FILE *out);

/* Says on standard error all that went wrong. Returns whether anything did. */
bool report_failures(const struct rig *rig);

#endif

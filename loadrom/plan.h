/*
 * loadrom's core, from bytes to bytes. It opens no file and prints nothing, so the command line and
 * the browser page run the same code and make the same images.
 *
 *   inputs (inputs.h) + recipe (recipe.h) -> plan, with its report (report.h) -> flash image
 */
#ifndef LOADROM_PLAN_H
#define LOADROM_PLAN_H

#include "loadrom/inputs.h"
#include "loadrom/recipe.h"
#include "loadrom/report.h"

/* Callers read the first three fields. A plan points into its inputs and its recipe. */
struct plan {
    enum mode mode; /* never MODE_AUTOMATIC */
    struct report report;
    const struct input *nextor; /* the input that is used as Nextor, or NULL */

    struct blob firmware;
    struct bytes stored;  /* of an image with one ROM */
    struct blob own_rom;  /* Nextor or the self-test */
    struct blob database; /* the index, in a collection */
    struct directory_item *items;
    size_t item_count;
};

/* What MODE_AUTOMATIC comes to. */
enum mode plan_mode(const struct inputs *inputs, const struct recipe *recipe);

/* Gives each input its use or its problem. If the image would not fit, the report is still whole.
 * Free the plan whatever the result. */
bool plan_make(struct plan *plan, struct inputs *inputs, const struct recipe *recipe,
               struct failure *failure);

/* The flash's contents, for a plan that was made without failure. The caller frees them. */
struct blob plan_pack(struct plan *plan);

void plan_free(struct plan *plan);

#endif

#ifndef TESTS_UNIT_MENU_CASES_H
#define TESTS_UNIT_MENU_CASES_H

#include "tests/support/unit.h"
#include "tests/unit/menu/rig.h"

#define TOP              DIRECTORY_TOP
#define ON_THE_RIG(test) cmocka_unit_test_setup_teardown(test, rig_set_up, rig_tear_down)

#define assert_marked(text) assert_string_equal(rig_marked(), text)
#define assert_shows(text)  assert_true(rig_shows(text))

static inline void assert_launched(const char *name)
{
    assert_true(rig.has_launched);
    assert_string_equal(rig.launched.name, name);
}

/* Flashes the collection, and waits for the menu. */
static inline void rig_start(void)
{
    rig_flash();
    rig_boot(true);
    rig_run(3);
}

/* Each returns the number of failures. */
int run_list_cases(void);
int run_launch_cases(void);
int run_plug_in_cases(void);

#endif

#include <string.h>

#include "cartsim/usb/options.h"
#include "cartsim/usb/scan.h"
#include "tests/support/unit.h"

static struct usb_settings settings;

static int clear_settings(void **state)
{
    (void)state;
    memset(&settings, 0, sizeof settings);
    return 0;
}

static void reads_each_form_of_fault(void **state)
{
    (void)state;
    const struct {
        const char *spec;
        struct usb_fault fault;
    } cases[] = {
        {"unplug@1.5", {USB_FAULT_UNPLUG, USB_AT_TIME, 1500 * MILLISECOND, 0, 0}},
        {"pause@3:.25", {USB_FAULT_PAUSE, USB_AT_TIME, 3 * SECOND, 0, SECOND / 4}},
        {"stall-data@read7", {USB_FAULT_STALL_DATA, USB_AT_READ, 7, 0, 0}},
        {"crc@write2+5:1", {USB_FAULT_CRC, USB_AT_WRITE, 2, 5, SECOND}},
        {"bad-read@010", {USB_FAULT_BAD_READ, USB_AT_SECTOR, 10, 0, 0}},
        {"bad-write@0x100000000", {USB_FAULT_BAD_WRITE, USB_AT_SECTOR, UINT64_C(1) << 32, 0, 0}},
        {"write-protect", {USB_FAULT_WRITE_PROTECT, USB_AT_TIME, 0, 0, 0}},
    };
    for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct usb_fault fault;
        assert_null(scan_fault(cases[i].spec, &fault));
        assert_int_equal(fault.kind, cases[i].fault.kind);
        assert_int_equal(fault.trigger, cases[i].fault.trigger);
        assert_int_equal(fault.at, cases[i].fault.at);
        assert_int_equal(fault.after_packets, cases[i].fault.after_packets);
        assert_int_equal(fault.length, cases[i].fault.length);
    }
}

static void says_what_is_wrong_with_a_value(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"usb-fault", "", "no such fault"},
        {"usb-fault", "stal@1", "no such fault"},
        {"usb-fault", "stall@", "after @"},
        {"usb-fault", "stall@-1", "after @"},
        {"usb-fault", "stall@nan", "after @"},
        {"usb-fault", "stall@1e30", "after @"},
        {"usb-fault", "stall@read0", "after @"},
        {"usb-fault", "stall@1s", "the form is"},
        {"usb-fault", "stall@1:2", "no length"},
        {"usb-fault", "pause@1", "needs a length"},
        {"usb-fault", "unplug@1:0", "above 0"},
        {"usb-fault", "bad-read", "sector"},
        {"usb-fault", "bad-read@1.5", "sector"},
        {"usb-fault", "bad-read@99999999999999999999", "sector"},
        {"usb-ready", "soon", "seconds"},
        {"usb-ready", "1,5", "seconds"},
        {"usb-ready", ".", "seconds"},
        {"usb-block-size", "768", "512"},
        {"usb-block-size", "8192", "512"},
        {"usb-luns", "4:4", "from 0"},
        {"usb-luns", "17", "16"},
        {"usb-hub-interval", "0", "255"},
        {"usb-quirk", "composite,", "--help"},
        {"usb-random-faults", "1", "seed"},
        {"usb-random-faults", "1:2:bad-read", "read-error"},
        {"usb-stick", "x", "no such option"},
    };
    for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *flaw = usb_settings_set(&settings, cases[i][0], cases[i][1]);
        if (!flaw || !strstr(flaw, cases[i][2])) {
            fail_msg("--%s %s gives: %s", cases[i][0], cases[i][1], flaw ? flaw : "no error");
        }
    }
}

static void quirks_have_the_names_of_their_bits(void **state)
{
    (void)state;
    assert_null(usb_settings_set(&settings, "usb-quirk", "stall-max-lun,255-luns"));
    assert_null(usb_settings_set(&settings, "usb-quirk", "empty-blocks"));
    assert_int_equal(settings.bus.stick.quirks,
                     STICK_STALLS_MAX_LUN | STICK_CLAIMS_255_LUNS | STICK_CLAIMS_EMPTY_BLOCKS);
}

static void a_fault_that_could_never_happen_is_refused(void **state)
{
    (void)state;
    assert_null(usb_settings_set(&settings, "usb-fault", "swap@1"));
    assert_null(usb_settings_set(&settings, "usb-random-faults", "1:1:unplug-hub"));
    static const char *const cures[] = {"usb", "usb-spare", "usb-hub"};
    for (unsigned i = 0; i < sizeof cures / sizeof *cures; i++) {
        assert_non_null(strstr(usb_settings_check(&settings), cures[i]));
        assert_null(usb_settings_set(&settings, cures[i], "file"));
    }
    assert_null(usb_settings_check(&settings));
}

static void the_plan_has_a_limit(void **state)
{
    (void)state;
    for (unsigned i = 0; i < USB_FAULTS_PLANNED_MAX; i++) {
        assert_null(usb_settings_set(&settings, "usb-fault", "stall@1"));
    }
    assert_non_null(usb_settings_set(&settings, "usb-fault", "stall@1"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_each_form_of_fault),
        cmocka_unit_test_setup(says_what_is_wrong_with_a_value, clear_settings),
        cmocka_unit_test_setup(quirks_have_the_names_of_their_bits, clear_settings),
        cmocka_unit_test_setup(a_fault_that_could_never_happen_is_refused, clear_settings),
        cmocka_unit_test_setup(the_plan_has_a_limit, clear_settings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

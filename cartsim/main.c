/* cartsim: runs a UF2 file in a simulated PicoVerse 2040, plugged into a simulated MSX. */
#include "cartsim/chip_assumptions.h"
#include "cartsim/cycles.h"
#include "cartsim/other_screen.h"
#include "cartsim/report.h"
#include "cartsim/steps.h"

enum exit_code {
    EXIT_GOOD = 0,
    EXIT_FAILED = 1,
    EXIT_WRONG_CALL = 2
};

static enum exit_code run(struct rig *rig)
{
    if (!rig->options->cycles) {
        steps_run(rig);
    } else if (!cycles_run(rig)) {
        return EXIT_WRONG_CALL;
    }
    bus_settle(&rig->bus);
    bool is_written = rig_close_outputs(rig);
    const char *flaw = usb_finish(rig->usb, rig->bus.now);
    if (flaw) {
        is_written = complain("%s", flaw);
    }
    (rig->options->json ? report_print_json : report_print_text)(rig, stdout);
    fflush(stdout);
    bool has_failed = report_failures(rig);
    other_screen_explain(rig);
    is_written &= rig_switch_off(rig);
    return has_failed || !is_written ? EXIT_FAILED : EXIT_GOOD;
}

static enum exit_code do_task(const struct options *options, struct usb *usb)
{
    static struct rig rig;
    enum exit_code code = EXIT_GOOD;
    switch (options->task) {
    case OPTIONS_HELP:
        options_print_help(stdout);
        break;
    case OPTIONS_VERSION:
        puts("cartsim (Daybreak) " DAYBREAK_VERSION);
        break;
    case OPTIONS_LIST_TIMING:
        timing_print_table(stdout);
        break;
    case OPTIONS_LIST_ASSUMPTIONS:
        chip_assumptions_print(stdout);
        break;
    case OPTIONS_RUN:
        code = rig_build(&rig, options, usb) ? run(&rig) : EXIT_WRONG_CALL;
        rig_free(&rig);
        break;
    }
    return code;
}

static enum exit_code do_task_or_escape(const struct options *options, struct usb *usb)
{
    static sigjmp_buf escape;
    if (sigsetjmp(escape, true)) {
        complain("cannot go on using %s%s%s: the file system is full, or the file was cut short",
                 options->image, options->disk ? " or " : "", options->disk ? options->disk : "");
        if (options->json) {
            report_print_json_error(last_complaint(), stdout);
        }
        return EXIT_FAILED;
    }
    file_catch_lost_mappings(&escape);
    return do_task(options, usb);
}

int main(int argc, char **argv)
{
    static struct options options;
    struct usb *usb = usb_create();
    if (!usb) {
        complain("out of memory");
        return EXIT_FAILED;
    }
    enum exit_code code = options_parse(&options, usb, argc, argv)
                              ? do_task_or_escape(&options, usb)
                              : EXIT_WRONG_CALL;
    usb_destroy(usb);
    if (code == EXIT_WRONG_CALL && options.json) {
        report_print_json_error(last_complaint(), stdout);
    }
    if (!file_close(stdout, "the report") && code == EXIT_GOOD) {
        code = EXIT_FAILED;
    }
    return (int)code;
}

#include "cartsim/report.h"

#include <inttypes.h>

#include "cartsim/printable.h"
#include "cartsim/units.h"

static void print_screen(const struct rig *rig, FILE *out)
{
    int rows = SCREEN_ROWS;
    while (rows > 0 && !rig->screen.lines[rows - 1][0]) {
        rows--;
    }
    for (int row = 0; row < rows; row++) {
        fprintf(out, "%s\n", rig->screen.lines[row]);
    }
    if (vdp_screen(&rig->msx.vdp) == VDP_OTHER_SCREEN) {
        fprintf(out, "(cartsim cannot draw %s.)\n", vdp_other_screen_name(&rig->msx.vdp));
    } else if (!rows) {
        fputs("(The screen shows no text.)\n", out);
    }
    fputc('\n', out);
}

static void print_steps(const struct rig *rig, FILE *out)
{
    for (unsigned i = 0; i < rig->steps_taken; i++) {
        const struct step *step = &rig->options->steps[i];
        fprintf(out, "At %.3f s: --%s ", in_seconds(rig->steps[i].time),
                options_step_name(step->kind));
        print_printable(step->argument, out);
        for (unsigned byte = 0; rig->steps[i].bytes && byte < step->count; byte++) {
            fprintf(out, "%s%02X", byte % 16 ? " " : "\n  ", rig->steps[i].bytes[byte]);
        }
        fputc('\n', out);
    }
    if (rig->options->trace_port != OPTIONS_NO_PORT) {
        fprintf(out, "Port %02Xh:", rig->options->trace_port);
        for (size_t i = 0; i < rig->trace.size; i++) {
            fprintf(out, " %02X", rig->trace.bytes[i]);
        }
        fputc('\n', out);
    }
}

static void print_board(const struct rig *rig, FILE *out)
{
    const struct rules *rules = &rig->board.rules;
    struct rp2040_status chip = rp2040_status(rig->board.chip);
    if (chip.in_boot_loader) {
        fputs("The RP2040 found no valid boot2 and waits in its USB boot loader.\n", out);
    } else if (rules->first_answer == NEVER) {
        fputs("The cartridge never answered.\n", out);
    } else {
        fprintf(out, "RP2040 at %.4g MHz; tightest read %.1f ns early; longest /WAIT %.0f ns.\n",
                chip.system_hz / 1e6, in_nanoseconds(rules->min_margin),
                in_nanoseconds((int64_t)board_longest_wait(&rig->board)));
    }
    usb_print_summary(rig->usb, out);
}

void report_print_text(const struct rig *rig, FILE *out)
{
    if (rig->msx.z80) {
        print_screen(rig, out);
        print_steps(rig, out);
    }
    fprintf(out,
            "Simulated %.3f s: %" PRIu64 " cartridge reads, %" PRIu64 " added wait states, %" PRIu64
            " violations.\n",
            in_seconds(rig->bus.now), rig->bus.counts.reads, bus_added_waits(&rig->bus),
            rig->violations.count);
    if (rig->bus.board) {
        print_board(rig, out);
    }
}

bool report_failures(const struct rig *rig)
{
    const struct violations *violations = &rig->violations;
    for (size_t i = 0; i < violations->kept; i++) {
        const struct violation *violation = &violations->list[i];
        complain("%s at %.9f s: %s", violation->rule, in_seconds(violation->time),
                 violation->detail);
    }
    if (violations->count > violations->kept) {
        complain("and %" PRIu64 " more violations", violations->count - violations->kept);
    }
    if (rig_has_stopped(rig)) {
        complain("the RP2040 stopped: %s", bus_fault(&rig->bus));
    }
    if (rig->failure[0]) {
        complain("%s", rig->failure);
    }
    return violations->count > 0 || rig_has_stopped(rig) || rig->failure[0];
}

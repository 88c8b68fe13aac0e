#include "cartsim/board/timing.h"

#include "cartsim/parse.h"
#include "cartsim/units.h"

enum {
    GRADES = 3,
    EARLY_PERCENT = 30, /* assumed: data sheets give no minimum delays */
    LONGEST_NS = 1000
};

static const double grade_mhz[GRADES] = {4, 6, 8};

static const struct {
    const char *name;
    unsigned ns[GRADES];
    const char *meaning;
} figures[TIMING_FIGURES] = {
    [TIMING_ADDRESS] = {"address", {110, 90, 80}, "clock to address valid"},
    [TIMING_ADDRESS_HOLD] = {"address-hold", {30, 25, 20}, "old address and data stay (assumed)"},
    [TIMING_MREQ] = {"mreq", {85, 70, 60}, "clock to /MREQ low"},
    [TIMING_RD] = {"rd", {95, 80, 70}, "clock to /RD low, memory"},
    [TIMING_IO_RD] = {"io-rd", {85, 70, 60}, "clock to /RD low, I/O"},
    [TIMING_IORQ] = {"iorq", {75, 65, 55}, "clock to /IORQ low"},
    [TIMING_WR] = {"wr", {80, 70, 60}, "clock to /WR low, memory"},
    [TIMING_IO_WR] = {"io-wr", {65, 60, 55}, "clock to /WR low, I/O"},
    [TIMING_WR_END] = {"wr-end", {50, 40, 30}, "clock to /WR high, for the shortest pulse"},
    [TIMING_STROBE_END] = {"strobe-end", {85, 70, 60}, "clock to /RD, /MREQ or /IORQ high"},
    [TIMING_WRITE_DATA] = {"write-data", {150, 130, 115}, "clock to write data valid"},
    [TIMING_WAIT_SETUP] = {"wait-setup", {70, 60, 50}, "/WAIT set-up"},
    [TIMING_DATA_SETUP] = {"data-setup", {50, 40, 30}, "read data set-up"},
    [TIMING_OPCODE_SETUP] = {"opcode-setup", {35, 30, 30}, "opcode set-up"},
    [TIMING_SLTSL_DELAY] = {"sltsl-delay", {40, 40, 40}, "/MREQ to /SLTSL (assumed)"},
    [TIMING_RELEASE] = {"release", {100, 100, 100}, "/RD high to the bus free (assumed)"},
    [TIMING_PAD] = {"pad", {5, 5, 5}, "through an RP2040 pad, either way (assumed)"},
    [TIMING_SHIFTER_FALL] = {"shifter-fall", {10, 10, 10}, "a shifted line falls (assumed)"},
    [TIMING_SLTSL_RISE] = {"sltsl-rise", {100, 100, 100}, "/SLTSL rises (assumed)"},
    [TIMING_IORQ_RISE] = {"iorq-rise", {100, 100, 100}, "/IORQ rises (assumed)"},
    [TIMING_WAIT_RISE] = {"wait-rise", {75, 75, 75}, "/WAIT rises (assumed)"},
    [TIMING_PULL_DOWN_RISE] = {"pull-down-rise",
                               {50, 50, 50},
                               "added to a rise by the pad's pull-down (assumed)"},
    [TIMING_STROBE_BUFFER] = {"strobe-buffer", {18, 18, 18}, "a buffered slot's strobes (assumed)"},
    [TIMING_DATA_BUFFER] = {"data-buffer", {12, 12, 12}, "its address and data (assumed)"},
};

static bool choose_one(struct timing_choices *choices, const char **text)
{
    for (int figure = 0; figure < TIMING_FIGURES; figure++) {
        double ns;
        if (parse_word(text, figures[figure].name, "=")) {
            if (!parse_character(text, '=') || !parse_real(text, 0, LONGEST_NS, &ns)) {
                return false;
            }
            choices->is_set[figure] = true;
            choices->value[figure] = (uint64_t)(ns * NANOSECOND);
            return true;
        }
    }
    return false;
}

bool timing_choose(struct timing_choices *choices, const char *list)
{
    bool good = choose_one(choices, &list);
    while (good && parse_character(&list, ',')) {
        good = choose_one(choices, &list);
    }
    return good && *list == '\0';
}

static void add_buffers(struct timing *timing)
{
    for (int figure = TIMING_ADDRESS; figure <= TIMING_OPCODE_SETUP; figure++) {
        bool is_strobe = figure >= TIMING_MREQ && figure <= TIMING_STROBE_END;
        if (figure != TIMING_WAIT_SETUP) { /* a shared line, which no buffer carries */
            timing->of[figure] += timing->of[is_strobe ? TIMING_STROBE_BUFFER : TIMING_DATA_BUFFER];
        }
    }
}

struct timing timing_at(const struct timing_choices *choices, double mhz)
{
    int grade = 0;
    while (grade < GRADES - 1 && mhz > grade_mhz[grade]) {
        grade++;
    }
    struct timing timing = {.period = (uint64_t)(MICROSECOND / mhz)};
    timing.half_period = timing.period / 2;
    for (int figure = 0; figure < TIMING_FIGURES; figure++) {
        uint64_t value = figures[figure].ns[grade] * NANOSECOND;
        if (choices->early_edges && figure <= TIMING_WRITE_DATA) {
            value = value * EARLY_PERCENT / 100;
        } else if (!choices->buffered_slot && figure >= TIMING_STROBE_BUFFER) {
            value = 0;
        }
        timing.of[figure] = choices->is_set[figure] ? choices->value[figure] : value;
    }
    add_buffers(&timing);
    return timing;
}

void timing_print_table(FILE *stream)
{
    fprintf(stream, "%-15s", "ns, up to MHz:");
    for (int grade = 0; grade < GRADES; grade++) {
        fprintf(stream, "%5g", grade_mhz[grade]);
    }
    fputc('\n', stream);
    for (int figure = 0; figure < TIMING_FIGURES; figure++) {
        fprintf(stream, "%-15s", figures[figure].name);
        for (int grade = 0; grade < GRADES; grade++) {
            fprintf(stream, "%5u", figures[figure].ns[grade]);
        }
        fprintf(stream, "  %s\n", figures[figure].meaning);
    }
}

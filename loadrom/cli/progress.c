#include "loadrom/cli/progress.h"

#include <string.h>

#include "loadrom/cli/platform.h"

enum {
    BAR_WIDTH = 40
};

static bool is_open;
static unsigned last_percent;

void progress_show(const char *label, unsigned percent)
{
    if (is_open && percent == last_percent) {
        return;
    }
    bool live = platform_errors_go_to_terminal();
    is_open = percent < 100;
    last_percent = percent;
    if (live || !is_open) {
        char bar[BAR_WIDTH + 1] = "";
        memset(bar, '#', percent * BAR_WIDTH / 100);
        fprintf(stderr, "%s%s [%-*s] %3u%%%s", live ? "\r" : "", label, BAR_WIDTH, bar, percent,
                is_open ? "" : "\n");
        fflush(stderr);
    }
}

void progress_abandon(void)
{
    if (is_open && platform_errors_go_to_terminal()) {
        fputs("\n", stderr);
    }
    is_open = false;
}

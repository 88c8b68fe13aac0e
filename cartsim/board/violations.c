#include "cartsim/board/violations.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void violations_add(struct violations *violations, uint64_t time, const char *rule,
                    const char *format, ...)
{
    violations->count++;
    size_t alike = 0;
    for (size_t i = 0; i < violations->kept; i++) {
        alike += strcmp(violations->list[i].rule, rule) == 0;
    }
    if (alike == VIOLATIONS_KEPT_OF_A_RULE || violations->kept == VIOLATIONS_KEPT) {
        return;
    }
    struct violation *entry = &violations->list[violations->kept++];
    entry->time = time;
    snprintf(entry->rule, sizeof entry->rule, "%s", rule);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(entry->detail, sizeof entry->detail, format, arguments);
    va_end(arguments);
}

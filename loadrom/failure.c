#include "loadrom/failure.h"

#include <stdarg.h>

void failure_set(struct failure *failure, enum exit_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    failure->status = status;
    vsnprintf(failure->message, sizeof failure->message, format, arguments);
    va_end(arguments);
}

#include "loadrom/failure.h"

#include <stdarg.h>

#include "loadrom/text.h"

void failure_set(struct failure *failure, enum exit_status status, const char *format, ...)
{
    char message[sizeof failure->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    failure->status = status;
    text_copy_printable_lines(failure->message, sizeof failure->message, span_of(message));
}

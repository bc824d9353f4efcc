#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>

const char *emp_version(void)
{
    return EMP_VERSION;
}

void emp_error_set(emp_error *error, const char *format, ...)
{
    if (!error)
        return;
    /* The arguments may quote the message that is being replaced. */
    emp_error next;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(next.message, sizeof next.message, format, arguments);
    va_end(arguments);
    *error = next;
}

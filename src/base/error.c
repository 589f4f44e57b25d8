#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void hx_error_set(hx_error *error, hx_status status, const char *format, ...)
{
    /* The arguments may point into the old message. */
    hx_error fresh = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void hx_error_prefix(hx_error *error, const char *format, ...)
{
    char context[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    hx_error_set(error, error->status, "%s: %s", context, error->message);
}

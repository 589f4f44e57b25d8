#include "output/csv.h"

#include "base/number.h"

#include <string.h>

void hx_csv_text(hx_buffer *text, const char *name)
{
    bool quoted = strpbrk(name, ",\"\r\n") != NULL;
    if (quoted)
        hx_buffer_add(text, "\"", 1);
    if (*name && strchr("=+-@\t\r", *name))
        hx_buffer_add(text, "'", 1);
    for (; *name; name++) {
        if (*name == '"')
            hx_buffer_add(text, "\"", 1);
        hx_buffer_add(text, name, 1);
    }
    if (quoted)
        hx_buffer_add(text, "\"", 1);
}

void hx_csv_header(hx_buffer *text, const char *const *names, int count)
{
    for (int n = 0; n < count; n++) {
        hx_csv_text(text, names[n]);
        hx_buffer_add(text, n + 1 < count ? "," : "\n", 1);
    }
}

void hx_csv_row(hx_buffer *text, const double *values, int count)
{
    for (int n = 0; n < count; n++) {
        hx_number_print(text, values[n]);
        hx_buffer_add(text, n + 1 < count ? "," : "\n", 1);
    }
}

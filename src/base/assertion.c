#include "base/assertion.h"

#include <stdio.h>
#include <stdlib.h>

void hx_assertion_failed(const char *file, int line, const char *what)
{
    fprintf(stderr, "hexcyte: internal error at %s:%d: assertion failed: %s\n", file, line, what);
    abort();
}

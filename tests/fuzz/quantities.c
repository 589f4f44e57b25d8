/* Each line is read as a quantity, and all lines together as a command line. */
#include "fuzz/harness.h"

#include "base/memory.h"
#include "cli/parser.h"

#include <math.h>
#include <string.h>

static void read_quantity(const char *text)
{
    hx_error error = {0};
    hx_quantity quantity;
    bool fine = hx_quantity_parse(text, &quantity, &error);
    REQUIRE(fine ? isfinite(quantity.value) : error.status == HX_USAGE);
    double si;
    if (hx_quantity_read(text, HX_DIFFUSION, &si, &error))
        REQUIRE(isfinite(si) &&
                (!fine || !quantity.has_unit || hx_dimension_equals(quantity.dimension, HX_DIFFUSION)));
    if (fine)
        REQUIRE(*hx_show_duration(quantity.value).text && *hx_show_bytes(quantity.value).text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char **words = NULL;
    int count = 0;
    for (const char *line = (const char *)data, *end = line + size; line < end;) {
        const char *stop = memchr(line, '\n', (size_t)(end - line));
        char *word = strndup(line, (size_t)((stop ? stop : end) - line));
        *HX_APPEND(words, count) = word;
        read_quantity(word);
        line = stop ? stop + 1 : end;
    }
    hx_options options = {0};
    hx_error error = {0};
    bool fine = hx_options_parse(&options, words, count, &error);
    REQUIRE_EXPLAINED(fine, error);
    for (int n = 0; fine && n < options.request.scan.count; n++)
        REQUIRE(isfinite(options.request.scan.items[n].value));
    hx_options_free(&options);
    for (int n = 0; n < count; n++)
        free(words[n]);
    free(words);
    return 0;
}

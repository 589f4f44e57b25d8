#include "wellmixed/archive.h"

#include "base/memory.h"

void hx_archive_doubles(hx_archive archive, double *values, int count)
{
    for (int n = 0; n < count; n++) {
        if (archive.to)
            hx_buffer_put_double(archive.to, values[n]);
        else
            values[n] = hx_cursor_double(archive.from);
    }
}

/* Returns the value saved or loaded. */
static uint32_t archive_word(hx_archive archive, uint32_t value, uint32_t most)
{
    if (archive.to) {
        hx_buffer_put_u32(archive.to, value);
        return value;
    }
    value = hx_cursor_u32(archive.from);
    archive.from->overrun |= value > most;
    return value > most ? 0 : value;
}

void hx_archive_flag(hx_archive archive, bool *flag)
{
    bool value = archive_word(archive, *flag, 1);
    if (!archive.to)
        *flag = value;
}

void hx_archive_int(hx_archive archive, int *value, int most)
{
    int loaded = (int)archive_word(archive, (uint32_t)*value, (uint32_t)most);
    if (!archive.to)
        *value = loaded;
}

void hx_archive_random(hx_archive archive, hx_random *random)
{
    hx_random copy = *random;
    for (size_t n = 0; n < HX_LENGTH(copy.words); n++) {
        copy.counter[n] = archive_word(archive, copy.counter[n], UINT32_MAX);
        copy.words[n] = archive_word(archive, copy.words[n], UINT32_MAX);
    }
    copy.left = archive_word(archive, copy.left, HX_LENGTH(copy.words));
    if (!archive.to)
        *random = copy;
}

bool hx_archive_check(const hx_cursor *cursor, hx_error *error)
{
    return !cursor->overrun ||
           hx_fail(error, HX_INVALID, "the solver's saved state is damaged, or belongs to another model");
}

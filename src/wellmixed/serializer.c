#include "wellmixed/serializer.h"

#include "base/memory.h"

void hx_serialize_doubles(hx_serializer serializer, double *values, int count)
{
    for (int n = 0; n < count; n++) {
        if (serializer.to)
            hx_buffer_put_double(serializer.to, values[n]);
        else
            values[n] = hx_cursor_double(serializer.from);
    }
}

/* Returns the value saved or loaded. */
static uint32_t serialize_word(hx_serializer serializer, uint32_t value, uint32_t most)
{
    if (serializer.to) {
        hx_buffer_put_u32(serializer.to, value);
        return value;
    }
    value = hx_cursor_u32(serializer.from);
    serializer.from->overrun |= value > most;
    return value > most ? 0 : value;
}

void hx_serialize_flag(hx_serializer serializer, bool *flag)
{
    bool value = serialize_word(serializer, *flag, 1);
    if (!serializer.to)
        *flag = value;
}

void hx_serialize_int(hx_serializer serializer, int *value, int most)
{
    int loaded = (int)serialize_word(serializer, (uint32_t)*value, (uint32_t)most);
    if (!serializer.to)
        *value = loaded;
}

void hx_serialize_random(hx_serializer serializer, hx_random *random)
{
    hx_random copy = *random;
    for (size_t n = 0; n < HX_LENGTH(copy.words); n++) {
        copy.counter[n] = serialize_word(serializer, copy.counter[n], UINT32_MAX);
        copy.words[n] = serialize_word(serializer, copy.words[n], UINT32_MAX);
    }
    copy.left = serialize_word(serializer, copy.left, HX_LENGTH(copy.words));
    if (!serializer.to)
        *random = copy;
}

bool hx_serializer_check(const hx_cursor *cursor, hx_error *error)
{
    return !cursor->overrun ||
           hx_fail(error, HX_INVALID, "the solver's saved state is damaged, or belongs to another model");
}

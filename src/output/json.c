#include "output/json.h"

#include "base/number.h"

#include <math.h>

/* The length of the well-formed UTF-8 sequence that starts with a byte above 127, or 0. */
static size_t sequence_length(const unsigned char *bytes)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*bytes < 0xc0 || *bytes > 0xf4)
        return 0;
    size_t length = *bytes < 0xe0 ? 2 : *bytes < 0xf0 ? 3 : 4;
    uint32_t code = *bytes & 0x7fu >> length;
    for (size_t n = 1; n < length; n++) {
        if ((bytes[n] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[n] & 0x3f);
    }
    return code >= least[length] && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) ? length : 0;
}

static void quote(hx_buffer *out, const char *text)
{
    hx_buffer_add(out, "\"", 1);
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        size_t length = *at < 0x80 ? 1 : sequence_length(at);
        if (!length)
            hx_buffer_print(out, "\\ufffd");
        else if (*at == '"' || *at == '\\')
            hx_buffer_print(out, "\\%c", *at);
        else if (*at < ' ' || *at == '<')
            hx_buffer_print(out, "\\u%04x", *at);
        else
            hx_buffer_add(out, at, length);
        at += length ? length : 1;
    }
    hx_buffer_add(out, "\"", 1);
}

static void begin_value(hx_json *json, const char *key)
{
    bool spaced = json->indented_levels > 0;
    if (json->after_value)
        hx_buffer_add(json->text, ",", 1);
    if (json->depth > 0 && json->depth <= json->indented_levels)
        hx_buffer_print(json->text, "\n%*s", 2 * json->depth, "");
    else if (json->after_value && spaced)
        hx_buffer_add(json->text, " ", 1);
    if (key) {
        quote(json->text, key);
        hx_buffer_add(json->text, ": ", spaced ? 2 : 1);
    }
    json->after_value = true;
}

static void open_level(hx_json *json, const char *key, const char *bracket)
{
    begin_value(json, key);
    hx_buffer_add(json->text, bracket, 1);
    json->depth++;
    json->after_value = false;
}

static void close_level(hx_json *json, const char *bracket)
{
    if (json->depth-- <= json->indented_levels && json->after_value)
        hx_buffer_print(json->text, "\n%*s", 2 * json->depth, "");
    hx_buffer_add(json->text, bracket, 1);
    json->after_value = true;
}

void hx_json_open_object(hx_json *json, const char *key)
{
    open_level(json, key, "{");
}

void hx_json_close_object(hx_json *json)
{
    close_level(json, "}");
}

void hx_json_open_array(hx_json *json, const char *key)
{
    open_level(json, key, "[");
}

void hx_json_close_array(hx_json *json)
{
    close_level(json, "]");
}

void hx_json_text(hx_json *json, const char *key, const char *text)
{
    begin_value(json, key);
    if (text)
        quote(json->text, text);
    else
        hx_buffer_print(json->text, "null");
}

void hx_json_number(hx_json *json, const char *key, double value)
{
    begin_value(json, key);
    if (isfinite(value))
        hx_number_print(json->text, value);
    else
        hx_buffer_print(json->text, "null");
}

void hx_json_count(hx_json *json, const char *key, uint64_t value)
{
    begin_value(json, key);
    hx_buffer_print(json->text, "%llu", (unsigned long long)value);
}

void hx_json_bool(hx_json *json, const char *key, bool value)
{
    begin_value(json, key);
    hx_buffer_print(json->text, "%s", value ? "true" : "false");
}

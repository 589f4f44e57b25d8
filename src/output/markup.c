#include "output/markup.h"

#include <libxml/chvalid.h>
#include <libxml/xmlstring.h>
#include <string.h>

size_t hx_markup_length(const char *text)
{
    size_t length = 0;
    for (; *text; text++)
        length += (*text & 0xC0) != 0x80;
    return length;
}

void hx_markup_add(hx_buffer *buffer, const char *text, size_t most)
{
    size_t kept = hx_markup_length(text) > most ? most - 1 : SIZE_MAX;
    for (; *text && kept; kept--) {
        int bytes = (int)strnlen(text, 4);
        int code = xmlGetUTF8Char((const xmlChar *)text, &bytes);
        if (code < ' ' || !xmlIsCharQ(code))
            hx_buffer_add(buffer, " ", 1);
        else if (code < 128 && strchr("<>&\"'", code))
            hx_buffer_print(buffer, "&#%d;", code);
        else
            hx_buffer_add(buffer, text, (size_t)bytes);
        text += bytes ? bytes : 1;
    }
    if (*text)
        hx_buffer_print(buffer, "…");
}

#include "shape/files/spreadsheet.h"

#include "base/memory.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

/* Returns NULL if the content is not text in that encoding. */
static char *as_utf8(const hx_buffer *content, const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t left = content->length, room = 2 * left;
    char *text = hx_allocate(room + 1, 1), *from = content->bytes, *to = text;
    bool fine =
        iconv(converter, &from, &left, &to, &room) != (size_t)-1 && strlen(text) == (size_t)(to - text);
    iconv_close(converter);
    if (fine)
        return text;
    free(text);
    return NULL;
}

/* The first of tab, semicolon and comma that most rows have outside quotes; or else the space. */
static char find_separator(const char *text)
{
    static const char candidates[] = "\t;,";
    int rows = 0, counts[3] = {0};
    for (; *text; text += strspn(text, "\r\n")) {
        bool quoted = false, seen[3] = {false}, comment = *text == '#';
        for (; *text && *text != '\r' && *text != '\n'; text++) {
            quoted ^= *text == '"';
            for (int n = 0; n < 3; n++)
                seen[n] |= *text == candidates[n] && !quoted && !comment;
        }
        rows += seen[0] || seen[1] || seen[2];
        for (int n = 0; n < 3; n++)
            counts[n] += seen[n];
    }
    for (int n = 0; n < 3; n++)
        if (counts[n] > 0 && 2 * counts[n] >= rows)
            return candidates[n];
    return rows ? ',' : ' ';
}

bool hx_sheet_open(hx_sheet *sheet, const hx_buffer *content, hx_error *error)
{
    *sheet = (hx_sheet){0};
    if (content->length > HX_MOST_SHEET_BYTES)
        return hx_fail(error, HX_REFUSED, "the table holds more than the limit of %d MiB",
                       HX_MOST_SHEET_BYTES >> 20);
    bool wide = content->length >= 2 &&
                (memcmp(content->bytes, "\xff\xfe", 2) == 0 || memcmp(content->bytes, "\xfe\xff", 2) == 0);
    sheet->text = as_utf8(content, wide ? "UTF-16" : "UTF-8");
    if (!sheet->text && !wide)
        sheet->text = as_utf8(content, "ISO-8859-1");
    if (!sheet->text)
        return hx_fail(error, HX_INVALID, "it is not text; save the sheet as CSV");
    sheet->next = sheet->text + (strncmp(sheet->text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
    sheet->separator = find_separator(sheet->next);
    return true;
}

/* Unquotes a cell where it lies, and returns the character that ended it. */
static char take_cell(hx_sheet *sheet, const char **cell)
{
    char *from = sheet->next + strspn(sheet->next, " "), *start = from, *to = from;
    bool quotable = *from == '"';
    for (bool quoted = false; *from && (quoted || (*from != sheet->separator && !strchr("\r\n", *from)));
         from++) {
        sheet->line += *from == '\n';
        if (*from == '"' && quotable && !(quoted && from[1] == '"'))
            quoted = !quoted;
        else
            *to++ = *(from += *from == '"' && quoted);
    }
    char ending = *from;
    sheet->next = from + (ending != 0) + (ending == '\r' && from[1] == '\n');
    while (to > start && (to[-1] == ' ' || to[-1] == '\t'))
        to--;
    *to = 0;
    *cell = start;
    return ending;
}

bool hx_sheet_next(hx_sheet *sheet, hx_sheet_row *row)
{
    while (*sheet->next) {
        row->line = ++sheet->line;
        int count = 0;
        bool blank = true;
        for (char ending = sheet->separator; ending == sheet->separator;) {
            const char *cell;
            ending = take_cell(sheet, &cell);
            blank = blank && !*cell;
            if (count < HX_SHEET_COLUMNS)
                row->cells[count++] = cell;
        }
        while (count < HX_SHEET_COLUMNS)
            row->cells[count++] = "";
        if (!blank && *row->cells[0] != '#')
            return true;
    }
    return false;
}

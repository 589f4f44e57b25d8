#include "shape/files/scanner.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

hx_scanner hx_scanner_over(const hx_buffer *content)
{
    const char *start = content->length ? content->bytes : "";
    return (hx_scanner){start + (strncmp(start, "\xef\xbb\xbf", 3) == 0 ? 3 : 0), start + content->length, 1};
}

static bool ends_line(char letter)
{
    return letter == '\n' || letter == '\r';
}

static bool is_blank(char letter)
{
    return (unsigned char)letter <= ' ';
}

hx_word hx_scanner_word(hx_scanner *scanner)
{
    while (scanner->at < scanner->end && is_blank(*scanner->at) && !ends_line(*scanner->at))
        scanner->at++;
    const char *start = scanner->at;
    while (scanner->at < scanner->end && !is_blank(*scanner->at))
        scanner->at++;
    return (hx_word){start, (size_t)(scanner->at - start)};
}

bool hx_scanner_next_line(hx_scanner *scanner)
{
    while (scanner->at < scanner->end && !ends_line(*scanner->at))
        scanner->at++;
    if (scanner->at == scanner->end)
        return false;
    scanner->at += scanner->at[0] == '\r' && scanner->at[1] == '\n' ? 2 : 1;
    scanner->line++;
    return true;
}

hx_word hx_scanner_any_word(hx_scanner *scanner)
{
    hx_word word = hx_scanner_word(scanner);
    while (!word.length && hx_scanner_next_line(scanner))
        word = hx_scanner_word(scanner);
    return word;
}

bool hx_scanner_position(hx_scanner *scanner, hx_vector *position, hx_error *error)
{
    for (int axis = 0; axis < 3; axis++)
        if (!hx_word_number(hx_scanner_word(scanner), &position->at[axis], error))
            return false;
    return true;
}

bool hx_scanner_blame(const hx_scanner *scanner, hx_error *error)
{
    hx_error_prefix(error, "line %ld", scanner->line);
    return false;
}

bool hx_word_is(hx_word word, const char *text)
{
    return word.length == strlen(text) && strncasecmp(word.text, text, word.length) == 0;
}

bool hx_word_number(hx_word word, double *number, hx_error *error)
{
    enum { LONGEST_SHOWN = 40 };
    if (!word.length)
        return hx_fail(error, HX_INVALID, "a number is missing; the file may be cut short");
    char *end;
    *number = strtod(word.text, &end);
    return end == word.text + word.length ||
           hx_fail(error, HX_INVALID, "'%.*s' is not a number",
                   word.length < LONGEST_SHOWN ? (int)word.length : LONGEST_SHOWN, word.text);
}

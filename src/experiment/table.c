#include "experiment/table.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "experiment/slices.h"
#include "sbml/xml.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_FIELDS = 20000000 };

typedef struct {
    int first_field, field_count, line;
} record;

/* Record 0 is the header. Fields stay text until they are selected, so other columns may hold anything. */
struct hx_data_table {
    hx_buffer text; /* the fields, each ended by a zero byte */
    int *fields;    /* where each starts */
    record *records;
    int field_count, record_count;
    char separator;
};

/* ---- Reading ---- */

typedef struct {
    const char *at, *end;
    char separator;
    int line;
} scanner;

static bool is_at(const scanner *from, char wanted)
{
    return from->at < from->end && *from->at == wanted;
}

static bool at_line_end(const scanner *from)
{
    return from->at == from->end || *from->at == '\n' || *from->at == '\r';
}

static bool is_padding(const scanner *from, char letter)
{
    return letter != from->separator && (letter == ' ' || letter == '\t');
}

static void skip_padding(scanner *from)
{
    while (from->at < from->end && is_padding(from, *from->at))
        from->at++;
}

static void next_line(scanner *from)
{
    while (!at_line_end(from))
        from->at++;
    from->at += is_at(from, '\r');
    from->at += is_at(from, '\n');
    from->line++;
}

static bool read_quoted(scanner *from, hx_buffer *text, hx_error *error)
{
    int line = from->line;
    for (from->at++; from->at < from->end; from->at++) {
        if (*from->at == '"') {
            from->at++;
            if (!is_at(from, '"')) {
                skip_padding(from);
                return at_line_end(from) || is_at(from, from->separator) ||
                       hx_fail(error, HX_INVALID,
                               "line %d: text follows a closing quote; double the quotes within a field",
                               from->line);
            }
        }
        from->line += *from->at == '\n';
        hx_buffer_add(text, from->at, 1);
    }
    return hx_fail(error, HX_INVALID, "line %d: a quote is never closed", line);
}

static bool read_field(scanner *from, hx_buffer *text, hx_error *error)
{
    skip_padding(from);
    if (is_at(from, '"'))
        return read_quoted(from, text, error);
    const char *start = from->at;
    while (!at_line_end(from) && *from->at != from->separator)
        from->at++;
    const char *end = from->at;
    while (end > start && is_padding(from, end[-1]))
        end--;
    hx_buffer_add(text, start, (size_t)(end - start));
    return true;
}

static bool read_record(hx_data_table *table, scanner *from, hx_error *error)
{
    record row = {.first_field = table->field_count, .line = from->line};
    for (bool more = true; more; from->at += more) {
        if (table->field_count == MOST_FIELDS)
            return hx_fail(error, HX_REFUSED, "its fields exceed the limit of %d", MOST_FIELDS);
        int start = *HX_APPEND(table->fields, table->field_count) = (int)table->text.length;
        if (!read_field(from, &table->text, error))
            return false;
        hx_buffer_add(&table->text, "", 1);
        if (table->text.bytes[start])
            row.field_count = table->field_count - row.first_field;
        more = is_at(from, from->separator);
    }
    if (table->record_count && row.field_count > table->records[0].field_count)
        return hx_fail(error, HX_INVALID,
                       "line %d has %d fields, and the header has %d; put a header that names every column "
                       "first, and write numbers "
                       "with a decimal point",
                       row.line, row.field_count, table->records[0].field_count);
    /* Spreadsheets write their empty rows as separators alone. */
    if (row.field_count)
        *HX_APPEND(table->records, table->record_count) = row;
    return true;
}

/* #N/A is a missing value, and #DIV/0! or #NAME? a spreadsheet's error. Neither may hide its row. */
static bool at_comment(const scanner *from)
{
    size_t length = 0;
    char word[16] = "";
    for (scanner ahead = *from;
         length < sizeof word - 1 && !at_line_end(&ahead) && *ahead.at != from->separator;)
        word[length++] = *ahead.at++;
    double missing;
    bool is_error = length && !strchr(word, ' ') && strchr("!?", word[length - 1]);
    return *word == '#' && !is_error && !hx_measurement_parse(word, &missing);
}

hx_data_table *hx_data_table_read(const char *bytes, size_t length, char separator, hx_error *error)
{
    hx_data_table *table = hx_allocate(1, sizeof *table);
    table->separator = separator;
    scanner from = {bytes, bytes + length, separator, 1};
    bool fine = !memchr(bytes, 0, length) ||
                hx_fail(error, HX_INVALID, "it is not text in UTF-8; save it as CSV or TSV in that encoding");
    if (length >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0)
        from.at += 3;
    for (; fine && from.at < from.end; next_line(&from))
        fine = at_comment(&from) || read_record(table, &from, error);
    if (fine &&
        (table->record_count > 1 || hx_fail(error, HX_INVALID, "it needs a header and at least one row")))
        return table;
    hx_data_table_free(table);
    return NULL;
}

void hx_data_table_free(hx_data_table *table)
{
    if (!table)
        return;
    hx_buffer_free(&table->text);
    free(table->fields);
    free(table->records);
    free(table);
}

/* ---- Selecting ---- */

enum { ROW_NUMBERS = -1 };

static const char *field(const hx_data_table *table, int row, int column)
{
    const record *found = &table->records[row];
    return column < found->field_count ? table->text.bytes + table->fields[found->first_field + column] : "";
}

/* How many columns the slice keeps; `column` becomes the last of them. */
static int match_columns(const hx_data_table *table, const hx_slice *slice, int *column)
{
    int matches = 0;
    for (int n = 0; n < table->records[0].field_count; n++)
        if (hx_slice_keeps(slice, (size_t)n, field(table, 0, n))) {
            *column = n;
            matches++;
        }
    return matches;
}

static bool choose_column(const hx_data_table *table, const xmlNode *source, const xmlNode *rows,
                          hx_slice slice, int *column, hx_error *error)
{
    /* JWS Online names a column as the index set. */
    const char *index_set = hx_xml_attribute(source, "indexSet");
    slice.value = index_set ? index_set : slice.value;
    int matches = match_columns(table, &slice, column);
    if (matches == 1)
        return true;
    *column = ROW_NUMBERS;
    if (!matches && slice.value)
        return hx_dimension_is(rows, index_set) ||
               hx_xml_fail(error, HX_INVALID, source,
                           "the table has no column '%.100s'; its header starts with '%.100s'", slice.value,
                           field(table, 0, 0));
    if (slice.value)
        return hx_xml_fail(error, HX_INVALID, source, "the table has %d columns '%.100s'; rename all but one",
                           matches, slice.value);
    return hx_xml_fail(error, HX_REFUSED, source, "it selects %d columns; add a slice that names one",
                       matches);
}

/* A slice is of the columns, unless it names the outer dimension of the description. */
static bool read_slices(const xmlNode *source, const xmlNode *rows, hx_slice *of_rows, hx_slice *of_columns,
                        hx_error *error)
{
    const xmlNode *elements[2] = {NULL, NULL};
    HX_XML_EACH (element, hx_xml_child(source, "listOfSlices"), NULL) {
        const xmlNode **place = &elements[hx_dimension_is(rows, hx_xml_attribute(element, "reference"))];
        if (*place)
            return hx_xml_fail(error, HX_INVALID, element,
                               "a table takes one slice of its rows and one of its columns");
        *place = element;
    }
    return hx_slice_read(of_columns, elements[0], error) && hx_slice_read(of_rows, elements[1], error);
}

/* Spreadsheets that part fields by semicolons write decimal commas. A point beside those groups thousands. */
static bool has_decimal_commas(const hx_data_table *table, int column)
{
    for (int row = 1; table->separator == ';' && column != ROW_NUMBERS && row < table->record_count; row++)
        if (strchr(field(table, row, column), ','))
            return true;
    return false;
}

static bool parse_with_comma(const char *text, double *value)
{
    char *copy = hx_copy_text(text), *comma = strchr(copy, ',');
    if (comma)
        *comma = '.';
    bool fine = !strchr(text, '.') && hx_measurement_parse(copy, value);
    free(copy);
    return fine;
}

bool hx_data_table_select(const hx_data_table *table, const xmlNode *source, hx_series *series,
                          hx_error *error)
{
    const xmlNode *rows =
        hx_xml_child(hx_xml_child(source->parent->parent, "dimensionDescription"), "compositeDescription");
    hx_slice of_rows, of_columns;
    int column;
    if (!read_slices(source, rows, &of_rows, &of_columns, error) ||
        !choose_column(table, source, rows, of_columns, &column, error))
        return false;
    bool commas = has_decimal_commas(table, column);
    for (int row = 1; row < table->record_count; row++) {
        char index[16];
        snprintf(index, sizeof index, "%d", row - 1);
        if (!hx_slice_keeps(&of_rows, (size_t)row - 1, index))
            continue;
        const char *text = column == ROW_NUMBERS ? index : field(table, row, column);
        double value;
        if (!(commas ? parse_with_comma : hx_measurement_parse)(text, &value))
            return hx_xml_fail(error, HX_INVALID, source,
                               "line %d of the table has '%.40s', which is not a number such as %s or 2e-3",
                               table->records[row].line, text, commas ? "1,5" : "1.5");
        hx_series_add(series, value);
    }
    return true;
}

#include "shape/files/diffusion_table.h"

#include "base/memory.h"
#include "base/quantity.h"
#include "base/suggestion.h"
#include "shape/files/spreadsheet.h"

#include <ctype.h>
#include <libxml/hash.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const hx_model *model;
    xmlHashTable *ids; /* the species, by id */
    double *coefficients;
    int species_column, value_column, unit_column; /* the last may be HX_NONE */
    char grouping;                                 /* the sign that may part thousands in such a file, or 0 */
    hx_buffer title_unit;                          /* from a title such as "D (cm2/s)" */
    int rows;                                      /* of species */
    hx_notes *notes;
    hx_error *error;
} table;

static bool starts_as_number(const char *text)
{
    return isdigit((unsigned char)text[strspn(text, "+-.,")]);
}

static bool names_coefficient(const char *title)
{
    return strcasestr(title, "diff") || strncasecmp(title, "coef", 4) == 0 ||
           strncasecmp(title, "value", 5) == 0 ||
           (toupper((unsigned char)*title) == 'D' && !isalpha((unsigned char)title[1]));
}

static bool is_unit(const char *text, size_t length)
{
    hx_buffer quantity = {0};
    hx_buffer_print(&quantity, "1 %.*s", (int)length, text);
    double value;
    hx_error ignored;
    bool fine = length > 0 && hx_quantity_read(quantity.bytes, HX_DIFFUSION, &value, &ignored);
    hx_buffer_free(&quantity);
    return fine;
}

/* The unit is the longest end of the title that is one, as in "D [um2/s]", "D in cm2/s" and "D_m2_per_s". A
 * title that seems to have another unit, or a factor, must not pass for one without. */
static bool read_title_unit(table *self, const char *title)
{
    enum { LONGEST_TITLE = 200 };
    char plain[LONGEST_TITLE + 1] = {0};
    size_t length = 0;
    for (const char *at = title; *at && length < LONGEST_TITLE; at++) {
        bool per = strncmp(at, "_per_", 5) == 0 || strncmp(at, " per ", 5) == 0;
        plain[length++] = (char)(per ? '/' : strchr("_()[]", *at) ? ' ' : *at);
        at += per ? 4 : 0;
    }
    size_t start = 0;
    while (start < length &&
           !((start == 0 || plain[start - 1] == ' ') && is_unit(plain + start, length - start)))
        start++;
    self->title_unit.length = 0;
    hx_buffer_print(&self->title_unit, "%s", plain + start);
    plain[start] = 0;
    if (strpbrk(plain, "0123456789^") || (start == length && (strchr(plain, '/') || strstr(plain, "\u00b2"))))
        return hx_fail(self->error, HX_INVALID,
                       "the unit in the title '%.100s' is not understood; write it as in D (um2/s)", title);
    return true;
}

/* A row with one cell is the table's heading, and says nothing of the columns. */
static bool read_titles(table *self, const hx_sheet_row *row)
{
    if (!*row->cells[1])
        return true;
    self->value_column = 1;
    self->unit_column = HX_NONE;
    for (int n = HX_SHEET_COLUMNS - 1; n > 0; n--) {
        if (strncasecmp(row->cells[n], "unit", 4) == 0)
            self->unit_column = n;
        else if (names_coefficient(row->cells[n]))
            self->value_column = n;
    }
    if (names_coefficient(row->cells[0]) && !names_coefficient(row->cells[self->value_column]))
        self->value_column = 0;
    self->species_column = self->value_column > 0 ? 0 : self->unit_column == 1 ? 2 : 1;
    int after = self->value_column + 1;
    if (self->unit_column == HX_NONE && after < HX_SHEET_COLUMNS && !*row->cells[after])
        self->unit_column = after;
    return read_title_unit(self, row->cells[self->value_column]);
}

/* Under a title that does not say "unit", the cell after the value counts only if it holds one. */
static const char *unit_of_row(const table *self, const hx_sheet_row *row)
{
    int after = self->value_column + 1;
    if (self->unit_column != HX_NONE)
        return row->cells[self->unit_column];
    return after < HX_SHEET_COLUMNS && is_unit(row->cells[after], strlen(row->cells[after]))
               ? row->cells[after]
               : "";
}

/* As "1,200" may be, in a file whose decimal sign is the point. */
static bool may_be_thousands(const char *text, char grouping)
{
    static const char digits[] = "0123456789";
    size_t before = strspn(text, digits);
    return grouping && *text != '0' && before >= 1 && before <= 3 && text[before] == grouping &&
           strspn(text + before + 1, digits) == 3 && tolower((unsigned char)text[before + 4]) != 'e';
}

static bool read_value(table *self, const hx_sheet_row *row, double *value)
{
    const char *unit = unit_of_row(self, row);
    if (*unit && !is_unit(unit, strlen(unit)))
        return hx_fail(self->error, HX_INVALID, "'%.60s' follows the value, and is no unit such as um2/s%s",
                       unit,
                       starts_as_number(unit) ? "; with decimal commas, part the columns by semicolons" : "");
    if (may_be_thousands(row->cells[self->value_column], self->grouping))
        return hx_fail(self->error, HX_INVALID,
                       "'%.60s' may be thousands or a decimal; leave out the sign, or add a 0",
                       row->cells[self->value_column]);
    hx_buffer text = {0};
    hx_buffer_print(&text, "%s", row->cells[self->value_column]);
    char *comma = strchr(text.bytes, ',');
    if (comma)
        *comma = '.';
    hx_quantity bare;
    bool fine = hx_quantity_parse(text.bytes, &bare, self->error);
    if (fine && !bare.has_unit)
        hx_buffer_print(&text, " %s",
                        *unit                     ? unit
                        : self->title_unit.length ? self->title_unit.bytes
                                                  : "um2/s");
    fine = fine && hx_quantity_read(text.bytes, HX_DIFFUSION, value, self->error) &&
           (*value >= 0 || hx_fail(self->error, HX_INVALID, "'%s' is negative", text.bytes));
    hx_buffer_free(&text);
    self->error->status = fine ? self->error->status : HX_INVALID;
    return fine;
}

static const hx_symbol *symbol_of(const table *self, int species)
{
    return &self->model->symbols[self->model->species[species].symbol];
}

/* The next species from `first` on that a word stands for, or HX_NONE. An id stands for its own species
 * alone; a name for all that have it, as one protein does in several compartments. */
static int next_match(const table *self, const char *word, int first)
{
    const hx_symbol *by_id = xmlHashLookup(self->ids, BAD_CAST word);
    if (by_id)
        return by_id->index >= first ? by_id->index : HX_NONE;
    for (int n = first; n < self->model->species_count; n++)
        if (symbol_of(self, n)->name && strcmp(symbol_of(self, n)->name, word) == 0)
            return n;
    return HX_NONE;
}

static bool unknown_species(const table *self, const char *word)
{
    hx_suggestion suggestion = {.typed = word};
    for (int n = 0; n < self->model->species_count; n++) {
        hx_suggestion_consider(&suggestion, symbol_of(self, n)->id);
        if (symbol_of(self, n)->name)
            hx_suggestion_consider(&suggestion, symbol_of(self, n)->name);
    }
    hx_error_set(self->error, HX_INVALID, "the model has no species with the id or name '%.100s'", word);
    return hx_suggestion_offer(&suggestion, "", "'hexcyte check' lists the ids", self->error);
}

static bool read_row(table *self, const hx_sheet_row *row)
{
    const char *word = row->cells[self->species_column], *cell = row->cells[self->value_column];
    int species = next_match(self, word, 0);
    if (self->rows == 0 && species == HX_NONE && !starts_as_number(cell))
        return read_titles(self, row);
    if (species == HX_NONE)
        return unknown_species(self, word);
    self->rows++;
    if (!*cell) {
        hx_notes_warn(self->notes, "the table of diffusion coefficients has no value for '%.100s'", word);
        return true;
    }
    double value;
    if (!read_value(self, row, &value))
        return false;
    for (; species != HX_NONE; species = next_match(self, word, species + 1)) {
        if (!isnan(self->coefficients[species]) && self->coefficients[species] != value)
            return hx_fail(self->error, HX_INVALID, "an earlier row gives '%s' another value",
                           symbol_of(self, species)->id);
        self->coefficients[species] = value;
    }
    return true;
}

/* Spreadsheets part cells by semicolons where the comma is the decimal sign. */
static char grouping_of(const hx_sheet *sheet)
{
    if (sheet->separator != ';')
        return ',';
    for (const char *comma = sheet->text; (comma = strchr(comma, ',')); comma++)
        if (comma > sheet->text && isdigit((unsigned char)comma[-1]) && isdigit((unsigned char)comma[1]))
            return '.';
    return 0;
}

bool hx_diffusion_table_read(const hx_buffer *content, const hx_model *model, double *coefficients,
                             hx_notes *notes, hx_error *error)
{
    table self = {model, xmlHashCreate(0), coefficients, 0, 1, 2, .notes = notes, .error = error};
    for (int n = 0; n < model->species_count; n++) {
        hx_symbol *symbol = &model->symbols[model->species[n].symbol];
        xmlHashAddEntry(self.ids, BAD_CAST symbol->id, symbol);
        coefficients[n] = NAN;
    }
    hx_sheet sheet;
    bool fine = hx_sheet_open(&sheet, content, error);
    if (fine)
        self.grouping = grouping_of(&sheet);
    for (hx_sheet_row row; fine && hx_sheet_next(&sheet, &row);) {
        fine = read_row(&self, &row);
        if (!fine)
            hx_error_prefix(error, "line %d", row.line);
    }
    free(sheet.text);
    hx_buffer_free(&self.title_unit);
    xmlHashFree(self.ids, NULL);
    return fine &&
           (self.rows > 0 ||
            hx_fail(error, HX_INVALID, "no row starts with a species of the model and its coefficient"));
}

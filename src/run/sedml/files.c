#include "run/sedml/files.h"

#include "base/memory.h"
#include "output/csv.h"
#include "output/file.h"
#include "output/folder.h"
#include "run/sedml/plot.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME_PART = 100, CHUNK_BYTES = 1 << 16 };

/* ---- Names ---- */

static void add_plain(hx_buffer *name, const char *text, size_t length)
{
    for (size_t n = 0; n < length && n < LONGEST_NAME_PART; n++)
        hx_buffer_print(name, "%c", isalnum((unsigned char)text[n]) || (text[n] == '-' && n) ? text[n] : '_');
    if (!length)
        hx_buffer_print(name, "_");
}

/* Case is ignored, as some file systems do. */
static bool take_stem(hx_experiment_files *files, const char *stem)
{
    char *lower = hx_copy_text(stem);
    for (char *letter = lower; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    bool taken = xmlHashAddEntry(files->stems, BAD_CAST lower, files) == 0;
    free(lower);
    return taken;
}

static void add_file(hx_experiment_files *files, hx_experiment_file file, const char *stem)
{
    hx_buffer name = {0};
    hx_buffer_print(&name, "%s.%s", stem, file.is_chart ? "svg" : "csv");
    file.name = name.bytes;
    *HX_APPEND(files->items, files->count) = file;
}

void hx_experiment_files_add(hx_experiment_files *files, const hx_experiment *experiment, bool several)
{
    const char *location = experiment->sources.document->location, *slash = strrchr(location, '/');
    const char *document = slash ? slash + 1 : location, *dot = strrchr(document, '.');
    if (!files->stems)
        files->stems = xmlHashCreate(0);
    for (int n = 0; n < experiment->sedml->output_count; n++) {
        hx_sed_output *output = &experiment->sedml->outputs[n];
        hx_buffer stem = {0};
        if (several) {
            add_plain(&stem, document, dot ? (size_t)(dot - document) : strlen(document));
            hx_buffer_print(&stem, ".");
        }
        add_plain(&stem, output->id, strlen(output->id));
        size_t plain = stem.length;
        for (int copy = 2; !take_stem(files, stem.bytes); copy++) {
            stem.length = plain;
            hx_buffer_print(&stem, "-%d", copy);
        }
        add_file(files, (hx_experiment_file){.experiment = experiment, .output = output}, stem.bytes);
        if (output->curve_count)
            add_file(files,
                     (hx_experiment_file){.experiment = experiment, .output = output, .is_chart = true},
                     stem.bytes);
        hx_buffer_free(&stem);
    }
}

bool hx_experiment_file_is_due(const hx_experiment_file *file)
{
    return !hx_sed_output_fault(file->experiment->sedml, file->output);
}

bool hx_experiment_files_claim(const hx_experiment_files *files, const char *folder, hx_claims *claims,
                               hx_error *error)
{
    bool fine = hx_claims_check_folder(folder, error) && hx_folder_make(folder, error);
    for (int n = 0; fine && n < files->count; n++) {
        if (!hx_experiment_file_is_due(&files->items[n]))
            continue;
        char *path = hx_folder_entry(folder, files->items[n].name, error);
        fine = path && hx_claims_add(claims, path, error);
        free(path);
    }
    return fine;
}

/* ---- Contents ---- */

static const hx_series *column_of(const hx_experiment_file *file, int column)
{
    return &file->experiment->results[file->output->columns[column].generator];
}

/* Finds the longest column, and whether each other column has the same layout or is a single value.
 * Measurements have lengths of their own, and the column of a generator with a fault is empty. */
static const hx_series *table_shape(const hx_experiment_file *file, bool *even)
{
    const hx_series *shape = column_of(file, 0);
    for (int n = 1; n < file->output->column_count; n++)
        shape = column_of(file, n)->count > shape->count ? column_of(file, n) : shape;
    const hx_series *simulated = NULL;
    *even = true;
    for (int n = 0; n < file->output->column_count; n++) {
        const hx_series *column = column_of(file, n);
        if (column->count <= 1 || column->measured)
            continue;
        simulated = simulated ? simulated : column;
        *even &= hx_series_same_shape(column, simulated) &&
                 (column->run_count == 1 || column->count == shape->count);
    }
    return shape;
}

static bool write_rows(const hx_experiment_file *file, hx_file *to, hx_error *error)
{
    bool even, fine = true;
    const hx_series *shape = table_shape(file, &even);
    int count = file->output->column_count, numbered = shape->run_count > 1;
    if (!even)
        hx_notes_warn(
            file->experiment->sources.notes,
            "the columns of %s differ in their runs or lengths; each starts at the top, and ends in NaN%s",
            file->name, numbered ? "; 'run' holds for the longest" : "");
    const char **labels = hx_allocate((size_t)count + 1, sizeof *labels);
    double *row = hx_allocate((size_t)count + 1, sizeof *row);
    labels[0] = "run";
    for (int n = 0; n < count; n++)
        labels[numbered + n] = file->output->columns[n].label;
    hx_buffer text = {0};
    hx_csv_header(&text, labels, numbered + count);
    for (size_t index = 0, run = 0; fine && index < shape->count; index++) {
        run += index == shape->ends[run];
        row[0] = (double)run + 1;
        for (int n = 0; n < count; n++)
            row[numbered + n] = hx_series_at(column_of(file, n), index);
        hx_csv_row(&text, row, numbered + count);
        if (text.length >= CHUNK_BYTES || index + 1 == shape->count) {
            fine = hx_file_write(to, text.bytes, text.length, error);
            text.length = 0;
        }
    }
    hx_buffer_free(&text);
    free(labels);
    free(row);
    return fine;
}

static bool write_table(const hx_experiment_file *file, const char *path, hx_error *error)
{
    hx_file *to = hx_file_open(path, error);
    bool written = to && write_rows(file, to, error);
    hx_error later;
    return hx_file_close(to, written ? error : &later) && written;
}

static bool write_chart(const hx_experiment_file *file, const char *path, hx_error *error)
{
    hx_buffer svg = {0};
    hx_plot_draw(file->experiment, file->output, &svg);
    bool fine = hx_file_save(path, svg.bytes, svg.length, error);
    hx_buffer_free(&svg);
    return fine;
}

/* An output may name one generator many times, so the limit on recorded values does not bound it. */
static bool check_size(const hx_experiment_file *file, hx_error *error)
{
    bool even;
    double rows = (double)table_shape(file, &even)->count;
    return rows * fmax(file->output->column_count, file->output->curve_count) <= HX_SED_MOST_VALUES ||
           hx_fail(error, HX_REFUSED, "the values of %s exceed the limit of %d; ask for fewer with --steps",
                   file->name, HX_SED_MOST_VALUES);
}

void hx_experiment_files_write(const hx_experiment_files *files, const hx_experiment *experiment,
                               const char *folder)
{
    for (const hx_experiment_file *file = files->items; file < files->items + files->count; file++) {
        if (file->experiment != experiment || !hx_experiment_file_is_due(file))
            continue;
        hx_error error;
        char *path = hx_folder_entry(folder, file->name, &error);
        if (!path || !check_size(file, &error) ||
            !(file->is_chart ? write_chart : write_table)(file, path, &error))
            hx_fault_keep(&file->output->fault, &error);
        free(path);
    }
}

void hx_experiment_files_free(hx_experiment_files *files)
{
    for (int n = 0; n < files->count; n++)
        free(files->items[n].name);
    free(files->items);
    xmlHashFree(files->stems, NULL);
}

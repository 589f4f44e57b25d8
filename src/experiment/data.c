#include "experiment/data.h"

#include "base/memory.h"
#include "experiment/numl.h"
#include "experiment/table.h"
#include "sbml/xml.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_BYTES = 512 << 20, MOST_VALUES = 50000000 };

/* It is NuML or a table, or else `fault` says why it could not be read. */
struct hx_data_file {
    const xmlNode *description;
    xmlDoc *numl;
    hx_data_table *table;
    hx_error fault;
};

/* What parts the fields of the header. In declared CSV, tabs beside commas are only padding. */
static char separator_of(const char *text, const char *format)
{
    while (*text == '#') {
        text += strcspn(text, "\r\n");
        text += strspn(text, "\r\n");
    }
    int tabs = 0, commas = 0, semicolons = 0;
    for (bool quoted = false; *text && (quoted || !strchr("\r\n", *text)); text++) {
        quoted ^= *text == '"';
        tabs += !quoted && *text == '\t';
        commas += !quoted && *text == ',';
        semicolons += !quoted && *text == ';';
    }
    if (tabs && !(commas && format && strcasestr(format, "csv")))
        return '\t';
    return semicolons > commas ? ';' : ',';
}

/* A file that stands in for a URL need not have the declared format, and writers leave the format out. So the
 * content decides. */
static bool parse(struct hx_data_file *file, const hx_buffer *content, hx_error *error)
{
    const char *text = content->length ? content->bytes : "",
               *format = hx_xml_attribute(file->description, "format");
    if (hx_archive_recognise(text, content->length) || strncmp(text, "\xd0\xcf\x11\xe0", 4) == 0)
        return hx_fail(error, HX_REFUSED, "it is a spreadsheet; save its sheet as CSV");
    const char *start = text + strspn(text, "\xef\xbb\xbf \r\n");
    if (*start == '<' || (format && strcasestr(format, "numl") && strlen(text) < content->length)) {
        file->numl = hx_xml_parse(text, content->length, error);
        return file->numl != NULL;
    }
    file->table = hx_data_table_read(text, content->length, separator_of(start, format), error);
    return file->table != NULL;
}

static bool load(hx_data *data, struct hx_data_file *file, hx_error *error)
{
    const char *source, *id = hx_xml_attribute(file->description, "id");
    if (!hx_xml_require(file->description, "source", &source, error))
        return false;
    hx_buffer content = {0};
    bool read = hx_bundle_read_data(data->bundle, data->document, source, id, &content, data->notes, error);
    data->bytes += content.length;
    bool fine =
        read &&
        (data->bytes <= MOST_BYTES ||
         hx_fail(error, HX_REFUSED, "the data together exceed the limit of %d MiB", MOST_BYTES >> 20)) &&
        parse(file, &content, error);
    if (!fine)
        hx_error_prefix(error, "data '%.100s'", id);
    hx_buffer_free(&content);
    return fine;
}

static const struct hx_data_file *file_of(hx_data *data, const xmlNode *description)
{
    for (int n = 0; n < data->file_count; n++)
        if (data->files[n].description == description)
            return &data->files[n];
    struct hx_data_file *file = HX_APPEND(data->files, data->file_count);
    file->description = description;
    load(data, file, &file->fault);
    return file;
}

bool hx_data_read(hx_data *data, const xmlNode *source, hx_series *series, hx_error *error)
{
    const struct hx_data_file *file = file_of(data, source->parent->parent);
    if (!file->numl && !file->table) {
        *error = file->fault;
        return false;
    }
    if (data->values > MOST_VALUES)
        return hx_xml_fail(error, HX_REFUSED, source, "the data's values exceed the limit of %d",
                           MOST_VALUES);
    if (!(file->numl ? hx_numl_select(file->numl, source, series, error)
                     : hx_data_table_select(file->table, source, series, error)))
        return false;
    hx_series_end_run(series);
    series->measured = true;
    data->values += series->count;
    return series->count || hx_xml_fail(error, HX_INVALID, source, "it selects no row; check its slices");
}

bool hx_data_read_one(hx_data *data, const xmlNode *source, double *value, hx_error *error)
{
    hx_series series = {0};
    bool fine = hx_data_read(data, source, &series, error) &&
                (series.count == 1 ||
                 hx_xml_fail(error, HX_INVALID, source,
                             "it has %zu values, and a change takes one; slice it, or use a dataRange",
                             series.count));
    if (fine)
        *value = series.values[0];
    hx_series_free(&series);
    return fine;
}

void hx_data_free(hx_data *data)
{
    for (int n = 0; n < data->file_count; n++) {
        xmlFreeDoc(data->files[n].numl);
        hx_data_table_free(data->files[n].table);
    }
    free(data->files);
}

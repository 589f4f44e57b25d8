#include "run/sedml/reports.h"

#include "base/memory.h"
#include "output/file.h"
#include "run/sedml/array.h"

#include <hdf5.h>
#include <stdlib.h>
#include <string.h>

enum { MEMORY_STEP = 1 << 20 };

struct hx_reports {
    hid_t file;
    hid_t text;                 /* the type of strings */
    hid_t of_groups, of_arrays; /* their creation properties */
};

/* An object that tracks the order of its attributes can hold some of more than 64 kB, as the labels of a wide
 * report are. Without times, one seed gives the same bytes. */
static hid_t creation_properties(hid_t kind)
{
    hid_t properties = H5Pcreate(kind);
    H5Pset_attr_creation_order(properties, H5P_CRT_ORDER_TRACKED);
    H5Pset_obj_track_times(properties, false);
    return properties;
}

/* A file in memory needs no locks, which the file systems of clusters often lack. */
hx_reports *hx_reports_create(hx_error *error)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t access = H5Pcreate(H5P_FILE_ACCESS), of_root = creation_properties(H5P_FILE_CREATE);
    H5Pset_fapl_core(access, MEMORY_STEP, false);
    hx_reports *reports = hx_allocate(1, sizeof *reports);
    /* HDF5 first reads any file of the name that it is given, and this name can be none. */
    *reports =
        (hx_reports){H5Fcreate("/dev/null/reports.h5", H5F_ACC_TRUNC, of_root, access), H5Tcopy(H5T_C_S1),
                     creation_properties(H5P_GROUP_CREATE), creation_properties(H5P_DATASET_CREATE)};
    H5Pclose(access);
    H5Pclose(of_root);
    if (reports->file >= 0 && H5Tset_size(reports->text, H5T_VARIABLE) >= 0 &&
        H5Tset_cset(reports->text, H5T_CSET_UTF8) >= 0)
        return reports;
    hx_error_set(error, HX_FAILED, "HDF5 cannot start reports.h5");
    hx_reports_free(reports);
    return NULL;
}

/* With a count of 0 the attribute is one string, not a list. */
static bool set_texts(const hx_reports *reports, hid_t object, const char *name, const char *const *texts,
                      hsize_t count)
{
    hid_t space = count ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(object, name, reports->text, space, H5P_DEFAULT, H5P_DEFAULT);
    bool fine = attribute >= 0 && H5Awrite(attribute, reports->text, (const void *)texts) >= 0;
    H5Aclose(attribute);
    H5Sclose(space);
    return fine;
}

static bool set_text(const hx_reports *reports, hid_t object, const char *name, const char *text)
{
    return !text || set_texts(reports, object, name, &text, 0);
}

/* Makes a group for each part of the location, unless it exists. */
static bool make_groups(const hx_reports *reports, const char *location)
{
    char *uri = hx_copy_text(location);
    bool fine = true;
    for (size_t end = 0; fine && end <= strlen(location); end++) {
        if (location[end] && location[end] != '/')
            continue;
        uri[end] = 0;
        if (H5Lexists(reports->file, uri, H5P_DEFAULT) <= 0) {
            hid_t group = H5Gcreate2(reports->file, uri, H5P_DEFAULT, reports->of_groups, H5P_DEFAULT);
            fine = group >= 0 && set_text(reports, group, "uri", uri) &&
                   set_text(reports, group, "combineArchiveLocation", uri);
            H5Gclose(group);
        }
        uri[end] = location[end];
    }
    free(uri);
    return fine;
}

static char *shape_as_text(const hx_series *series)
{
    hx_array_shape shape = hx_array_shape_of(series);
    hx_buffer text = {0};
    hx_buffer_add(&text, "", 0);
    for (int depth = 0; depth < shape.rank; depth++)
        hx_buffer_print(&text, "%s%zu", depth ? "," : "", shape.lengths[depth]);
    return text.bytes;
}

/* A data set that failed has the type __None__. */
static bool describe_data_sets(const hx_reports *reports, hid_t array, const hx_experiment *experiment,
                               const hx_sed_output *output)
{
    enum { IDS, LABELS, NAMES, TYPES, SHAPES, LISTS };
    static const char *const names[LISTS] = {"sedmlDataSetIds", "sedmlDataSetLabels", "sedmlDataSetNames",
                                             "sedmlDataSetDataTypes", "sedmlDataSetShapes"};
    size_t count = (size_t)output->column_count;
    const char **texts = hx_allocate(LISTS * count, sizeof *texts);
    for (size_t n = 0; n < count; n++) {
        const hx_sed_column *column = &output->columns[n];
        const hx_series *series = &experiment->results[column->generator];
        texts[IDS * count + n] = column->id;
        texts[LABELS * count + n] = column->label;
        texts[NAMES * count + n] = column->name ? column->name : "";
        texts[TYPES * count + n] = series->count ? "float64" : "__None__";
        texts[SHAPES * count + n] = shape_as_text(series);
    }
    bool fine = true;
    for (size_t list = 0; fine && list < LISTS; list++)
        fine = set_texts(reports, array, names[list], texts + list * count, count);
    for (size_t n = 0; n < count; n++)
        free((char *)texts[SHAPES * count + n]);
    free(texts);
    return fine;
}

/* The first dimension is that of the data sets. Returns a negative id on failure. */
static hid_t write_array(const hx_reports *reports, const hx_experiment *experiment,
                         const hx_sed_output *output, const hx_array_shape *shape, const char *uri)
{
    hsize_t lengths[H5S_MAX_RANK] = {(hsize_t)output->column_count};
    for (int depth = 0; depth < shape->rank; depth++)
        lengths[depth + 1] = shape->lengths[depth];
    size_t size = (size_t)hx_array_size(shape);
    double *values = hx_allocate(size * (size_t)output->column_count, sizeof *values);
    for (int n = 0; n < output->column_count; n++)
        hx_array_fill(&experiment->results[output->columns[n].generator], shape, values + (size_t)n * size);
    hid_t space = H5Screate_simple(shape->rank + 1, lengths, NULL);
    hid_t array =
        H5Dcreate2(reports->file, uri, H5T_IEEE_F64LE, space, H5P_DEFAULT, reports->of_arrays, H5P_DEFAULT);
    if (array >= 0 && H5Dwrite(array, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0) {
        H5Dclose(array);
        array = -1;
    }
    H5Sclose(space);
    free(values);
    return array;
}

static bool add_output(const hx_reports *reports, const hx_experiment *experiment,
                       const hx_sed_output *output, const char *location, hx_error *error)
{
    static const char *const types[] = {
        [HX_SED_REPORT] = "SedReport", [HX_SED_PLOT_2D] = "SedPlot2D", [HX_SED_PLOT_3D] = "SedPlot3D"};
    hx_array_shape shape = {0};
    for (int n = 0; n < output->column_count; n++) {
        hx_array_shape own = hx_array_shape_of(&experiment->results[output->columns[n].generator]);
        hx_array_shape_widen(&shape, &own);
    }
    if (shape.rank >= H5S_MAX_RANK || hx_array_size(&shape) * output->column_count > HX_SED_MOST_VALUES)
        return hx_fail(error, HX_REFUSED,
                       "in reports.h5, '%.100s' exceeds the limit of %d dimensions or %d values", output->id,
                       H5S_MAX_RANK, HX_SED_MOST_VALUES);
    if (strchr(output->id, '/'))
        return hx_fail(error, HX_INVALID, "the id '%.100s' has a slash, so it cannot be a name in reports.h5",
                       output->id);
    hx_buffer uri = {0};
    hx_buffer_print(&uri, "%s/%s", location, output->id);
    hid_t array =
        make_groups(reports, location) ? write_array(reports, experiment, output, &shape, uri.bytes) : -1;
    bool fine = array >= 0 && set_text(reports, array, "_type", types[output->kind]) &&
                set_text(reports, array, "uri", uri.bytes) &&
                set_text(reports, array, "sedmlId", output->id) &&
                set_text(reports, array, "sedmlName", output->name) &&
                describe_data_sets(reports, array, experiment, output);
    H5Dclose(array);
    hx_buffer_free(&uri);
    return fine || hx_fail(error, HX_FAILED, "HDF5 cannot add '%.100s' to reports.h5", output->id);
}

void hx_reports_add(hx_reports *reports, const hx_experiment *experiment, const char *location)
{
    const hx_sedml *sedml = experiment->sedml;
    for (hx_sed_output *output = sedml->outputs; output < sedml->outputs + sedml->output_count; output++) {
        hx_error error;
        if (!hx_sed_output_fault(sedml, output) && !add_output(reports, experiment, output, location, &error))
            hx_fault_keep(&output->fault, &error);
    }
}

bool hx_reports_save(hx_reports *reports, const char *path, hx_error *error)
{
    ssize_t length =
        H5Fflush(reports->file, H5F_SCOPE_GLOBAL) < 0 ? -1 : H5Fget_file_image(reports->file, NULL, 0);
    char *image = hx_allocate(length > 0 ? (size_t)length : 1, 1);
    bool fine = length > 0 && H5Fget_file_image(reports->file, image, (size_t)length) == length
                    ? hx_file_save(path, image, (size_t)length, error)
                    : hx_fail(error, HX_FAILED, "HDF5 cannot finish %s", path);
    free(image);
    return fine;
}

void hx_reports_free(hx_reports *reports)
{
    if (!reports)
        return;
    H5Pclose(reports->of_groups);
    H5Pclose(reports->of_arrays);
    H5Tclose(reports->text);
    H5Fclose(reports->file);
    free(reports);
}

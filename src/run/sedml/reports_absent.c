/* What stands for reports.c in a build without HDF5. */
#include "run/sedml/reports.h"

hx_reports *hx_reports_create(hx_error *error)
{
    hx_error_set(
        error, HX_REFUSED,
        "this hexcyte was built without HDF5, so it cannot write reports.h5; build it again with that "
        "library, or get the results as CSV from 'hexcyte run ARCHIVE -o DIR'");
    return NULL;
}

void hx_reports_add(hx_reports *reports, const hx_experiment *experiment, const char *location)
{
    (void)reports, (void)experiment, (void)location;
}

bool hx_reports_save(hx_reports *reports, const char *path, hx_error *error)
{
    (void)reports, (void)path;
    return hx_reports_create(error) != NULL;
}

void hx_reports_free(hx_reports *reports)
{
    (void)reports;
}

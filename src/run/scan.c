#include "run/scan.h"

#include "base/memory.h"
#include "base/number.h"
#include "run/values.h"

#include <stddef.h>
#include <string.h>

static const char prefix[] = "option:";

static const hx_scanned_option options[] = {
    {"diffusion", "\u00b5m\u00b2/s", {.length = 2, .time = -1}, 1e-12, 0},
    {"crowding", "", {0}, 1, offsetof(hx_settings, crowding)},
    {"radius", "\u00b5m", {.length = 1}, 1e-6, offsetof(hx_settings, radius)},
    {"volume", "fL", {.length = 3}, 1e-18, offsetof(hx_settings, volume)},
};
enum { DIFFUSION, CROWDING };

static bool is_given(const hx_scanned_option *option, const hx_settings *given)
{
    if (option == &options[DIFFUSION])
        return hx_settings_diffusion(given, NULL) >= 0;
    return *(const double *)((const char *)given + option->field) != 0;
}

static bool read_value(const hx_scanned_option *option, hx_quantity quantity, double *value, hx_error *error)
{
    if (quantity.has_unit && !hx_dimension_equals(quantity.dimension, option->dimension))
        return hx_fail(error, HX_USAGE, "--scan: a value of %s%s has a unit of another kind than --%s takes",
                       prefix, option->name, option->name);
    *value = quantity.has_unit ? hx_number_round(quantity.value / option->si_per_unit) : quantity.value;
    if (option == &options[CROWDING] && !(*value >= 0 && *value < 1))
        return hx_fail(error, HX_USAGE, "--scan: a crowding of %g is not a fraction from 0 to below 1",
                       *value);
    return *value > 0 || (*value == 0 && option <= &options[CROWDING]) ||
           hx_fail(error, HX_USAGE, "--scan: %s%s cannot be %g", prefix, option->name, *value);
}

bool hx_scan_choose_option(hx_job *job, hx_settings *settings, hx_error *error)
{
    const hx_request *request = job->request;
    job->scan_count = 1;
    job->scan_symbol = HX_NONE;
    if (!request->scan_id || strncmp(request->scan_id, prefix, strlen(prefix)) != 0)
        return true;
    const char *name = request->scan_id + strlen(prefix);
    for (size_t n = 0; n < HX_LENGTH(options); n++)
        if (strcmp(name, options[n].name) == 0)
            job->scan_option = &options[n];
    if (!job->scan_option)
        return hx_fail(
            error, HX_USAGE,
            "--scan: '%s' is not an option that can be scanned; choose diffusion, crowding, radius or volume",
            name);
    if (is_given(job->scan_option, &request->settings))
        return hx_fail(error, HX_USAGE, "--%s is both scanned and given; leave it out", name);
    job->scan_count = request->scan.count;
    job->scan_values = hx_allocate((size_t)job->scan_count, sizeof *job->scan_values);
    for (int n = 0; n < job->scan_count; n++)
        if (!read_value(job->scan_option, request->scan.items[n], &job->scan_values[n], error))
            return false;
    settings->scans_crowding = job->scan_option == &options[CROWDING];
    if (job->scan_option != &options[DIFFUSION])
        hx_job_set_option(job, 0, settings);
    return true;
}

bool hx_scan_choose_symbol(hx_job *job, hx_error *error)
{
    const hx_request *request = job->request;
    if (!request->scan_id || job->scan_option)
        return true;
    job->scan_symbol = hx_symbol_named(job->model, "--scan", request->scan_id, false, error);
    if (job->scan_symbol == HX_NONE)
        return false;
    for (int n = 0; n < request->change_count; n++)
        if (hx_model_find(job->model, request->changes[n].id) == job->scan_symbol)
            return hx_fail(error, HX_USAGE, "'%s' is both scanned and set; leave out --set",
                           request->scan_id);
    job->scan_count = request->scan.count;
    job->scan_values = hx_allocate((size_t)job->scan_count, sizeof *job->scan_values);
    for (int n = 0; n < job->scan_count; n++) {
        if (!hx_value_in_model(job->model, job->scan_symbol, request->scan.items[n], &job->scan_values[n],
                               error)) {
            hx_error_prefix(error, "--scan");
            return false;
        }
    }
    return true;
}

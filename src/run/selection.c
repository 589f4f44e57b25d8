#include "run/selection.h"

#include "base/memory.h"
#include "run/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void observe(hx_job *job, int symbol)
{
    *HX_APPEND(job->symbols, job->symbol_count) = symbol;
}

static void select_by_default(hx_job *job)
{
    const hx_model *model = job->model;
    for (int n = 0; n < model->species_count; n++)
        observe(job, model->species[n].symbol);
    if (model->species_count)
        return;
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++) {
        if (model->symbols[n].kind == HX_SYMBOL_PARAMETER && !model->symbols[n].constant)
            observe(job, n);
    }
    hx_notes_add(job->notes, "the model has no species, so the columns are its variable parameters");
}

static bool select_symbols(hx_job *job, const hx_job_setup *setup, hx_error *error)
{
    const hx_id_list *ids = &job->request->select;
    if (setup->symbols) {
        for (int n = 0; n < setup->symbol_count; n++)
            observe(job, setup->symbols[n]);
        return true;
    }
    if (!ids->count)
        select_by_default(job);
    for (int n = 0; n < ids->count; n++) {
        int symbol = hx_symbol_named(job->model, "--select", ids->ids[n], false, error);
        if (symbol != HX_NONE)
            observe(job, symbol);
        else if (strcmp(ids->ids[n], "time") != 0) /* that column is always there */
            return false;
    }
    return true;
}

static bool select_tracked(hx_job *job, hx_error *error)
{
    const hx_id_list *ids = &job->settings.tracked;
    if (ids->count && job->settings.solver != HX_SOLVER_LATTICE)
        return hx_fail(error, HX_USAGE, "--msd needs positions, which only --solver lattice has");
    for (int n = 0; n < ids->count; n++) {
        int symbol = hx_symbol_named(job->model, "--msd", ids->ids[n], true, error);
        if (symbol == HX_NONE)
            return false;
        *HX_APPEND(job->tracked, job->tracked_count) = job->model->symbols[symbol].index;
    }
    return true;
}

/* The tracks of a model's annotation are followed only if there is a file for them. */
static bool select_tracks(hx_job *job, hx_error *error)
{
    const hx_request *request = job->request;
    const hx_view *view = &job->settings.view;
    if (!request->tracks && !request->settings.view.track_count)
        return true;
    if (!request->tracks && !request->plan_only)
        return hx_fail(error, HX_USAGE, "--track needs --tracks FILE.csv, to write the positions in");
    if (!view->track_count)
        return hx_fail(error, HX_USAGE, "--tracks needs --track ID, the species to follow");
    if (!hx_solver_of(job->settings.solver)->follow)
        return hx_fail(error, HX_USAGE,
                       "--track needs molecules with positions, which only --solver lattice has");
    for (int n = 0; n < view->track_count; n++) {
        int symbol = hx_symbol_named(job->model, "--track", view->tracks[n].id, true, error);
        if (symbol == HX_NONE)
            return false;
        *HX_APPEND(job->tracks, job->track_count) =
            (hx_track_group){job->model->symbols[symbol].index, (uint32_t)view->tracks[n].molecules};
    }
    job->settings.shows_positions = true;
    return true;
}

/* A well-mixed run, a task of an experiment and the report's ODE ignore the view of a model's annotation. */
static bool select_view(hx_job *job, const hx_job_setup *setup, hx_error *error)
{
    const hx_request *request = job->request;
    hx_view *view = &job->settings.view;
    const char *asked = request->settings.view.region_count ? "--region"
                        : request->profile                  ? "--profile"
                                                            : NULL;
    bool has_positions = hx_solver_of(job->settings.solver)->locate;
    if (asked && !has_positions)
        return hx_fail(error, HX_USAGE, "%s needs positions, which a well-mixed solver lacks", asked);
    for (int n = 0; n < job->symbol_count; n++)
        if (job->model->symbols[job->symbols[n]].kind == HX_SYMBOL_SPECIES)
            *HX_APPEND(job->located, job->located_count) = job->model->symbols[job->symbols[n]].index;
    if (asked && !job->located_count)
        return hx_fail(error, HX_USAGE, "%s measures species, and no column is one; see --select", asked);
    if (view->region_count && !has_positions && !setup->symbols)
        hx_notes_add(job->notes,
                     "a well-mixed solver has no columns for the regions of the model's annotation");
    if (!has_positions || setup->symbols || !job->located_count)
        hx_view_free(view);
    if (request->settings.view.along && !request->profile && !request->report && !request->plan_only)
        hx_notes_warn(job->notes, "--along has no effect without --profile or --report");
    job->bins = request->profile ? hx_view_bins(view) : 0;
    job->settings.shows_positions |= view->region_count || job->bins;
    return true;
}

static const char *known(const char *unit)
{
    return unit ? unit : "";
}

static bool is_in_square_micrometres(const hx_compartment *compartment)
{
    return compartment->dimensions == 2 && fabs(compartment->si_per_size / 1e-12 - 1) < 1e-9;
}

void hx_selection_name_unit(const hx_model *model, int symbol, hx_units units, hx_buffer *unit)
{
    const hx_symbol *named = &model->symbols[symbol];
    hx_buffer_add(unit, "", 0);
    if (named->kind == HX_SYMBOL_COMPARTMENT && model->compartments[named->index].dimensions == 3)
        hx_buffer_print(unit, "%s", known(model->volume_unit));
    if (named->kind != HX_SYMBOL_SPECIES)
        return;
    const hx_species *species = &model->species[named->index];
    if (units == HX_UNITS_COUNT)
        hx_buffer_print(unit, "molecules");
    else if (units == HX_UNITS_AMOUNT ||
             ((species->is_amount || species->amount_size) && units != HX_UNITS_CONCENTRATION))
        hx_buffer_print(unit, "%s", known(model->amount_unit));
    else if (*known(model->amount_unit) && *known(model->volume_unit) &&
             model->compartments[species->compartment].dimensions == 3)
        hx_buffer_print(unit, "%s/%s", model->amount_unit, model->volume_unit);
    else if (*known(model->amount_unit) &&
             is_in_square_micrometres(&model->compartments[species->compartment]))
        hx_buffer_print(unit, "%s/\u00b5m\u00b2", model->amount_unit);
}

static void add_column(hx_job *job, hx_column_kind kind, const char *label, const char *unit, int symbol)
{
    hx_buffer name = {0};
    const char *suffix = kind == HX_COLUMN_MEAN ? "-mean" : kind == HX_COLUMN_SD ? "-sd" : "";
    hx_buffer_print(&name, "%s%s%s", kind == HX_COLUMN_SCAN ? "scan:" : "", label, suffix);
    *HX_APPEND(job->columns, job->column_count) =
        (hx_column){kind, name.bytes, hx_copy_text(label), hx_copy_text(unit), symbol, NULL};
}

static void add_observed(hx_job *job, const char *label, const char *unit, int symbol)
{
    add_column(job, job->averaged ? HX_COLUMN_MEAN : HX_COLUMN_VALUE, label, unit, symbol);
    if (job->averaged)
        add_column(job, HX_COLUMN_SD, label, unit, symbol);
}

static void add_region_columns(hx_job *job, const char *region)
{
    int first = job->column_count;
    hx_buffer label = {0}, unit = {0};
    for (int n = 0; n < job->located_count; n++) {
        int symbol = job->model->species[job->located[n]].symbol;
        label.length = unit.length = 0;
        hx_buffer_print(&label, "%s@%s", known(job->model->symbols[symbol].id), region);
        hx_selection_name_unit(job->model, symbol, job->request->units, &unit);
        add_observed(job, label.bytes, unit.bytes, symbol);
    }
    for (int n = first; n < job->column_count; n++)
        job->columns[n].region = region;
    hx_buffer_free(&label);
    hx_buffer_free(&unit);
}

static void make_columns(hx_job *job)
{
    const hx_model *model = job->model;
    hx_buffer text = {0};
    if (job->scan_values) {
        if (job->scan_option)
            hx_buffer_print(&text, "%s", job->scan_option->unit);
        else
            hx_selection_name_unit(model, job->scan_symbol, HX_UNITS_MODEL, &text);
        add_column(job, HX_COLUMN_SCAN, job->request->scan_id, text.bytes, job->scan_symbol);
    }
    if (job->request->each)
        add_column(job, HX_COLUMN_REPLICATE, "replicate", "", HX_NONE);
    add_column(job, HX_COLUMN_TIME, "time", known(model->time_unit), HX_SLOT_TIME);
    for (int n = 0; n < job->symbol_count; n++) {
        text.length = 0;
        hx_selection_name_unit(model, job->symbols[n], job->request->units, &text);
        add_observed(job, known(model->symbols[job->symbols[n]].id), text.bytes, job->symbols[n]);
    }
    for (int n = 0; n < job->tracked_count; n++) {
        text.length = 0;
        hx_buffer_print(&text, "msd(%s)", job->settings.tracked.ids[n]);
        add_observed(job, text.bytes, "\u00b5m\u00b2", HX_NONE);
    }
    for (int n = 0; n < job->settings.view.region_count; n++)
        add_region_columns(job, job->settings.view.regions[n].name);
    hx_buffer_free(&text);
}

/* Warns of two columns with one name, since a program that looks columns up by name could take the wrong
 * one. */
static void warn_of_equal_names(const hx_job *job)
{
    for (const hx_column *column = job->columns; column != job->columns + job->column_count; column++) {
        bool own = column->kind == HX_COLUMN_TIME || column->kind == HX_COLUMN_REPLICATE;
        for (const hx_column *other = column + 1; own && other != job->columns + job->column_count; other++)
            if (strcmp(column->name, other->name) == 0)
                hx_notes_warn(job->notes,
                              "two columns are named '%s': the second, number %d, is the model's own '%s'; "
                              "--select can leave it out",
                              column->name, (int)(other - job->columns) + 1, column->name);
    }
}

bool hx_selection_make(hx_job *job, const hx_job_setup *setup, hx_error *error)
{
    if (!select_symbols(job, setup, error) || !select_tracked(job, error) || !select_tracks(job, error) ||
        !select_view(job, setup, error))
        return false;
    make_columns(job);
    if (!setup->symbols)
        warn_of_equal_names(job);
    return true;
}

static bool check_region(const hx_job *job, int region, hx_error *error)
{
    size_t count = (size_t)hx_rois_count(&job->first_rois.rois);
    for (int n = 0; n < job->located_count; n++) {
        size_t compartment = (size_t)job->model->species[job->located[n]].compartment;
        if (job->first_rois.shares[compartment * count + (size_t)region] > 0)
            return true;
    }
    const hx_grid *grid = &job->first_rois.rois.grid;
    const hx_named_region *named = &job->settings.view.regions[region];
    hx_buffer box = {0};
    for (int axis = 0; axis < 3; axis++)
        hx_buffer_print(&box, "%s%c from %.4g to %.4g", axis ? ", " : "", 'x' + axis,
                        1e6 * grid->origin[axis], 1e6 * (grid->origin[axis] + grid->extent[axis]));
    hx_error_set(
        error, HX_USAGE,
        "--region: %.60s: '%.200s' is empty: it holds at no voxel of the selected species' compartments; "
        "the box has %s um, and the voxel radius is %.3g um",
        named->name, named->formula, box.bytes, 1e6 * grid->radius);
    hx_buffer_free(&box);
    return false;
}

static bool check_tracks(const hx_job *job, hx_error *error)
{
    for (int n = 0; n < job->track_count; n++)
        if (job->first.plan->species[job->tracks[n].species].walk == HX_NONE)
            return hx_fail(
                error, HX_USAGE,
                "--track: '%s' has no molecules with positions in this run; 'hexcyte check' shows how "
                "each species is held",
                hx_species_id(job->model, job->tracks[n].species));
    return true;
}

bool hx_selection_survey(hx_job *job, hx_error *error)
{
    const hx_view *view = &job->settings.view;
    if (view->region_count || job->bins)
        job->first_rois = hx_surveyed_rois_make(job->first.plan, view, job->bins > 0, job->host->world);
    for (int n = 0; n < view->region_count; n++)
        if (!check_region(job, n, error))
            return false;
    return check_tracks(job, error);
}

/* The page's scripts, in page/, build it from one JSON object that is written here. */
#include "output/report.h"

#include "base/memory.h"
#include "output/chart.h"
#include "output/json.h"
#include "output/markup.h"
#include "output/surfaces.h"
#include "plan/describe.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The files of page/, joined by the build. */
static const unsigned char TEMPLATE[] = {
#include "report_page.inc"
    0};

enum { MOST_TABLE_ROWS = 1000, MOST_QUADS = 36000, LONGEST_TEXT = 600 };

static void write_base64(hx_json *json, const char *key, const hx_buffer *data)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const unsigned char *bytes = (const unsigned char *)data->bytes;
    char *text = hx_allocate(data->length / 3 + 2, 4), *end = text;
    for (size_t at = 0; at < data->length; at += 3) {
        size_t left = data->length - at;
        int group = bytes[at] << 16 | (left > 1 ? bytes[at + 1] << 8 : 0) | (left > 2 ? bytes[at + 2] : 0);
        for (size_t n = 0; n < 4; n++)
            *end++ = (char)(n <= left ? digits[group >> (18 - 6 * n) & 63] : '=');
    }
    hx_json_text(json, key, text);
    free(text);
}

static void write_clipped(hx_json *json, const char *key, const char *text)
{
    char clipped[LONGEST_TEXT + sizeof "…"];
    int length = (int)strnlen(text, LONGEST_TEXT);
    while (length && (text[length] & 0xC0) == 0x80)
        length--;
    snprintf(clipped, sizeof clipped, "%.*s%s", length, text, text[length] ? "…" : "");
    hx_json_text(json, key, clipped);
}

/* ---- Time courses ---- */

static void write_numbers(hx_json *json, const char *key, const double *values, int count, double scale)
{
    hx_json_open_array(json, key);
    for (int n = 0; values && n < count; n++) {
        char rounded[32];
        snprintf(rounded, sizeof rounded, "%.6g", scale * values[n]);
        hx_json_number(json, NULL, strtod(rounded, NULL));
    }
    hx_json_close_array(json);
}

static int column_species(const hx_model *model, const hx_column *column)
{
    bool is_species = column->symbol != HX_NONE && model->symbols[column->symbol].kind == HX_SYMBOL_SPECIES;
    return is_species ? model->symbols[column->symbol].index : HX_NONE;
}

static void write_time_courses(hx_json *json, const char *key, const hx_curves *curves, const hx_model *model,
                               double count_scale)
{
    hx_json_open_array(json, key);
    for (int n = 0; curves && n < curves->time_course_count; n++) {
        const hx_time_course *time_course = &curves->time_courses[n];
        hx_json_open_object(json, NULL);
        hx_json_number(json, "scan", time_course->scan_value);
        write_numbers(json, "times", hx_curves_column(curves, time_course, curves->time), time_course->count,
                      1);
        hx_json_open_array(json, "curves");
        for (int series = 0; series < curves->series_count; series++) {
            const hx_column *column = hx_curves_series(curves, series);
            hx_json_open_object(json, NULL);
            write_numbers(json, "values", hx_curves_column(curves, time_course, column), time_course->count,
                          column_species(model, column) == HX_NONE ? 1 : count_scale);
            write_numbers(json, "spread",
                          hx_curves_column(curves, time_course, hx_curves_spread(curves, series)),
                          time_course->count, 1);
            hx_json_close_object(json);
        }
        hx_json_close_array(json);
        hx_json_close_object(json);
    }
    hx_json_close_array(json);
}

static void write_curves(hx_json *json, const hx_report *report)
{
    const hx_curves *curves = report->curves;
    const hx_model *model = report->plan->network->model;
    hx_buffer caption = {0};
    hx_curves_describe(curves, &caption);
    hx_json_open_object(json, "course");
    hx_json_text(json, "caption", caption.bytes);
    hx_json_text(json, "timeUnit", curves->time->unit);
    hx_json_bool(json, "logTime", report->log_time);
    hx_json_text(json, "scan", curves->scan ? curves->scan->label : NULL);
    hx_json_open_array(json, "series");
    for (int n = 0; n < curves->series_count; n++) {
        const hx_column *column = hx_curves_series(curves, n);
        hx_json_open_object(json, NULL);
        write_clipped(json, "id", column->label);
        hx_json_text(json, "unit", column->unit);
        if (column->region) {
            hx_json_text(json, "region", column->region);
            write_clipped(json, "species", model->symbols[column->symbol].id);
        }
        hx_json_close_object(json);
    }
    hx_json_close_array(json);
    write_time_courses(json, "sweeps", curves, model, 1);
    hx_json_text(json, "referenceName", report->reference_name);
    write_time_courses(json, "reference", report->reference, model, report->count_scale);
    hx_json_close_object(json);
    hx_buffer_free(&caption);
}

/* ---- Regions and kymographs ---- */

static void write_regions(hx_json *json, const hx_view *view)
{
    hx_json_open_array(json, "regions");
    for (int n = 0; n < view->region_count; n++) {
        hx_json_open_object(json, NULL);
        hx_json_text(json, "name", view->regions[n].name);
        write_clipped(json, "formula", view->regions[n].formula);
        hx_json_close_object(json);
    }
    hx_json_close_array(json);
}

static void write_kymograph(hx_json *json, const hx_report *report, int n)
{
    const hx_kymographs *kymographs = report->kymographs;
    hx_buffer levels = {0};
    hx_json_open_object(json, NULL);
    write_clipped(json, "id", hx_species_id(report->plan->network->model, kymographs->species[n]));
    hx_json_text(json, "unit", kymographs->units[n]);
    hx_json_number(json, "top", hx_kymographs_picture(kymographs, n, &levels));
    write_base64(json, "levels", &levels);
    hx_json_close_object(json);
    hx_buffer_free(&levels);
}

static void write_kymographs(hx_json *json, const hx_report *report)
{
    const hx_kymographs *kymographs = report->kymographs;
    hx_json_open_object(json, "kymographs");
    hx_json_text(json, "axis", (const char[]){kymographs->axis, 0});
    hx_json_number(json, "start", kymographs->start);
    hx_json_number(json, "width", kymographs->width);
    hx_json_number(json, "bins", kymographs->bins);
    hx_json_number(json, "count", kymographs->all_species);
    hx_json_bool(json, "oneOfMany",
                 report->curves->shape.variants > 1 || report->curves->shape.replicates > 1);
    hx_json_open_array(json, "times");
    for (int n = 0; n < kymographs->frame_count && n << kymographs->doublings < report->time_count; n++)
        hx_json_number(json, NULL, report->times[n << kymographs->doublings]);
    hx_json_close_array(json);
    hx_json_open_array(json, "species");
    for (int n = 0; n < kymographs->species_count; n++)
        write_kymograph(json, report, n);
    hx_json_close_array(json);
    hx_json_close_object(json);
}

/* ---- The cell ---- */

static void put_u16(hx_buffer *buffer, long value)
{
    hx_buffer_add(buffer, (const uint8_t[]){(uint8_t)value, (uint8_t)(value >> 8)}, 2);
}

/* As fine as the page can hold, with indices that fit 16 bits. */
static hx_compartment_surfaces survey(const hx_plan *plan)
{
    for (int side = 72;; side = side * 3 / 4) {
        hx_compartment_surfaces surfaces = hx_compartment_surfaces_find(plan, pow(side, 3));
        if (surfaces.quad_count <= MOST_QUADS && surfaces.vertex_count <= UINT16_MAX)
            return surfaces;
        hx_compartment_surfaces_free(&surfaces);
    }
}

/* As u16: a vertex is three fractions of the box; a quad is four corners, and its two sides plus 1. */
static void write_surfaces(hx_json *json, const hx_plan *plan)
{
    hx_compartment_surfaces surfaces = survey(plan);
    hx_buffer vertices = {0}, quads = {0};
    for (uint32_t n = 0; n < surfaces.vertex_count; n++)
        for (int axis = 0; axis < 3; axis++)
            put_u16(&vertices, lround((surfaces.vertices[n][axis] - surfaces.origin[axis]) /
                                      surfaces.extent[axis] * UINT16_MAX));
    for (uint32_t n = 0; n < surfaces.quad_count; n++) {
        for (int corner = 0; corner < 4; corner++)
            put_u16(&quads, surfaces.quads[n].corners[corner]);
        for (int side = 0; side < 2; side++)
            put_u16(&quads, surfaces.quads[n].sides[side] + 1);
    }
    write_base64(json, "vertices", &vertices);
    write_base64(json, "quads", &quads);
    hx_buffer_free(&vertices);
    hx_buffer_free(&quads);
    hx_compartment_surfaces_free(&surfaces);
}

static void write_cell(hx_json *json, const hx_report *report)
{
    const hx_grid *grid = &report->plan->space.grid;
    hx_json_open_object(json, "cell");
    write_numbers(json, "extent", grid->extent, 3, 1e6);
    write_numbers(json, "size", (const double[]){grid->size[0], grid->size[1], grid->size[2]}, 3, 1);
    hx_json_number(json, "radius", grid->radius * 1e9);
    hx_json_number(json, "occupancy", report->plan->occupancy);
    hx_json_number(json, "peakOccupancy", report->peak_occupancy);
    hx_json_count(json, "axisBits", HX_FRAME_AXIS_BITS);
    write_surfaces(json, report->plan);
    hx_json_open_array(json, "frames");
    for (int n = 0; n < report->sample->frame_count; n++) {
        const hx_frame *frame = &report->sample->frames[n];
        if (frame->index >= report->time_count)
            continue;
        hx_json_open_object(json, NULL);
        hx_json_number(json, "time", report->times[frame->index]);
        write_base64(json, "runs", &frame->runs);
        hx_json_close_object(json);
    }
    hx_json_close_array(json);
    hx_json_close_object(json);
}

/* ---- Tables ---- */

static void write_scale_and_space(hx_json *json, const hx_plan *plan)
{
    double mixing = plan->choices->space.mixing_diffusion;
    hx_json_number(json, "scale", hx_plan_scale(plan));
    hx_json_open_object(json, "space");
    hx_json_text(json, "effect", hx_plan_space_effect(plan));
    write_clipped(json, "reason", hx_plan_space_reason(plan));
    hx_json_number(json, "mixing", mixing > 0 ? mixing * 1e12 : NAN);
    hx_json_close_object(json);
}

static void describe_compartment(hx_json *json, const hx_report *report, int compartment)
{
    bool is_area;
    double size = hx_plan_compartment_size(report->plan, compartment, &is_area);
    const hx_model *model = report->plan->network->model;
    write_clipped(json, "id", model->symbols[model->compartments[compartment].symbol].id);
    hx_json_number(json, is_area ? "area" : "volume", size * (is_area ? 1e12 : 1e18));
    hx_json_count(json, "voxels", hx_plan_compartment_voxels(report->plan, compartment));
}

static void describe_species(hx_json *json, const hx_report *report, int species)
{
    const hx_model *model = report->plan->network->model;
    const hx_symbol *symbol = &model->symbols[model->species[species].symbol];
    write_clipped(json, "id", symbol->id);
    write_clipped(json, "name", symbol->name ? symbol->name : "");
    hx_json_number(json, "compartment", model->species[species].compartment);
    hx_json_text(json, "form", hx_plan_form(report->plan, species));
    hx_json_number(json, "count", hx_plan_initial_count(report->plan, species));
    if (report->plan->choices->species[species].form == HX_FORM_FIELD)
        hx_json_number(json, "diffusion", report->plan->choices->species[species].diffusion * 1e12);
    if (report->sample && report->sample->shares[species] > 0) {
        hx_json_number(json, "diffusion", report->plan->species[species].diffusion * 1e12);
        hx_json_number(json, "share", report->sample->shares[species]);
    }
}

static void describe_reaction(hx_json *json, const hx_report *report, int reaction)
{
    const hx_model *model = report->plan->network->model;
    hx_buffer text = {0};
    hx_plan_describe_reaction(report->plan, reaction, &text);
    write_clipped(json, "id", model->symbols[model->reactions[reaction].symbol].id);
    write_clipped(json, "text", text.bytes ? text.bytes : "");
    hx_json_number(json, "probability", hx_plan_reaction_probability(report->plan, reaction));
    hx_buffer_free(&text);
}

static void describe_note(hx_json *json, const hx_report *report, int note)
{
    hx_json_text(json, "text", report->notes->items[note].text);
    hx_json_bool(json, "warning", report->notes->items[note].warning);
}

static void write_table(hx_json *json, const char *key, const hx_report *report, int count,
                        void (*describe)(hx_json *, const hx_report *, int))
{
    hx_json_open_object(json, key);
    hx_json_number(json, "count", count);
    hx_json_open_array(json, "rows");
    for (int n = 0; n < count && n < MOST_TABLE_ROWS; n++) {
        hx_json_open_object(json, NULL);
        describe(json, report, n);
        hx_json_close_object(json);
    }
    hx_json_close_array(json);
    hx_json_close_object(json);
}

static void write_data(const hx_report *report, hx_buffer *page)
{
    const hx_model *model = report->plan->network->model;
    hx_json json = {.text = page};
    char seed[24]; /* as text, since JavaScript's numbers have 53 bits */
    snprintf(seed, sizeof seed, "%" PRIu64, report->seed);
    hx_json_open_object(&json, NULL);
    hx_json_text(&json, "version", PACKAGE_STRING);
    hx_json_text(&json, "method", report->method);
    write_scale_and_space(&json, report->plan);
    hx_json_text(&json, "command", report->command);
    hx_json_text(&json, "seed", seed);
    hx_json_bool(&json, "complete", report->complete);
    hx_json_open_array(&json, "palette");
    for (int n = 0; n < HX_SERIES_COLOURS; n++)
        hx_json_count(&json, NULL, hx_series_colour(n));
    hx_json_close_array(&json);
    write_curves(&json, report);
    write_regions(&json, report->view);
    if (report->kymographs->frame_count)
        write_kymographs(&json, report);
    if (report->sample)
        write_cell(&json, report);
    write_table(&json, "compartments", report, model->compartment_count, describe_compartment);
    write_table(&json, "species", report, model->species_count, describe_species);
    write_table(&json, "reactions", report, model->reaction_count, describe_reaction);
    write_table(&json, "notes", report, report->notes->count, describe_note);
    hx_json_close_object(&json);
}

void hx_report_write(const hx_report *report, hx_buffer *page)
{
    static const char title[] = "@TITLE@", data[] = "@DATA@";
    for (const char *at = (const char *)TEMPLATE; *at;) {
        if (strncmp(at, title, strlen(title)) == 0) {
            hx_markup_add(page, report->title, LONGEST_TEXT);
            at += strlen(title);
        } else if (strncmp(at, data, strlen(data)) == 0) {
            write_data(report, page);
            at += strlen(data);
        } else {
            hx_buffer_add(page, at++, 1);
        }
    }
}

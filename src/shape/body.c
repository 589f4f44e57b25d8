#include "shape/body.h"

#include "base/input.h"
#include "base/memory.h"
#include "base/number.h"
#include "model/tree.h"
#include "shape/files/formats.h"
#include "shape/files/intersection.h"

#include <stdlib.h>
#include <string.h>

/* A text STL file takes about 250 bytes for each triangle. */
enum { MOST_FILE_BYTES = 1 << 30, LABELS = 1 << 16, MOST_LABELS_LISTED = 20 };

/* From a synaptic vesicle to the largest eggs of frogs. Beyond these the unit is almost surely wrong. */
static const double smallest_body = 20e-9, thinnest_body = 1e-9, largest_body = 5e-3, large_body = 0.5e-3;

bool hx_body_blame(const hx_body *body, hx_error *error)
{
    hx_error_prefix(error, "--shape %s", body->option->text);
    return false;
}

bool hx_body_check_size(const hx_body *body, hx_error *error)
{
    hx_vector extent = hx_bounds_extent(&body->bounds), middle = hx_bounds_middle(&body->bounds);
    double longest = hx_bounds_longest(&body->bounds),
           shortest = fmin(extent.at[0], fmin(extent.at[1], extent.at[2]));
    hx_status status = hx_body_is_solid(body) ? HX_USAGE : HX_INVALID;
    if (!(longest >= smallest_body && longest <= largest_body && shortest >= thinnest_body))
        return hx_fail(
            error, status,
            "it measures %.3g x %.3g x %.3g um, a size that no cell has (the limits are %g um and %g um); %s",
            extent.at[0] / HX_MICROMETRE, extent.at[1] / HX_MICROMETRE, extent.at[2] / HX_MICROMETRE,
            smallest_body / HX_MICROMETRE, largest_body / HX_MICROMETRE,
            body->option->kind == HX_BODY_FITTED_SPHERE
                ? "that follows from the model's volumes, so give it a radius, as in sphere:5um"
            : hx_body_is_solid(body) ? "a length without a unit is in micrometres"
            : hx_body_is_image(body) ? "check the size of its pixels, in the file or in --pixel"
                                     : "give the file's unit, as in --pixel 1nm");
    return hx_vector_length(middle) <= 1e4 * longest ||
           hx_fail(error, status,
                   "it lies %.3g um from the origin, over 10000 times its size; move it with @X,Y,Z",
                   hx_vector_length(middle) / HX_MICROMETRE);
}

/* `at` is shown in the file's own coordinates, in which the user can look it up. */
static bool refuse_mesh(const hx_body *body, hx_vector unit, hx_vector at, const char *advice,
                        hx_error *error)
{
    at = hx_vector_add(at, -1, body->option->shift);
    hx_error cause = *error;
    return hx_fail(error, HX_INVALID, "%.200s at (%.6g, %.6g, %.6g), so it has no clear inside; %s",
                   cause.message, at.at[0] / unit.at[0], at.at[1] / unit.at[1], at.at[2] / unit.at[2],
                   advice);
}

bool hx_body_finish_mesh(hx_body *body, hx_vector unit, hx_notes *notes, hx_error *error)
{
    hx_polyhedron *mesh = &body->mesh;
    if (mesh->facet_count == 0)
        return hx_fail(error, HX_INVALID, "the file holds no faces");
    for (hx_vector *vertex = mesh->vertices; vertex < mesh->vertices + mesh->vertex_count; vertex++)
        for (int axis = 0; axis < 3; axis++)
            vertex->at[axis] = vertex->at[axis] * unit.at[axis] + body->option->shift.at[axis];
    body->bounds = hx_polyhedron_bounds(mesh);
    if (hx_bounds_volume(&body->bounds) == 0)
        return hx_fail(error, HX_INVALID, "the mesh is flat, so it is not closed and has no inside");
    if (!hx_body_check_size(body, error))
        return false;
    hx_polyhedron_weld(mesh);
    if (mesh->facet_count == 0)
        return hx_fail(error, HX_INVALID, "none of its faces has an area");
    body->bounds = hx_polyhedron_bounds(mesh);
    hx_vector where;
    int open = hx_polyhedron_open_edges(mesh, &where);
    if (open > 0) {
        hx_error_set(error, HX_INVALID, "the mesh is not closed: %d of its edges are open, the first", open);
        return refuse_mesh(body, unit, where, "fill its holes", error);
    }
    hx_intersection intersection = hx_polyhedron_self_intersection(mesh, &where);
    if (intersection == HX_INTERSECTION_FOUND) {
        hx_error_set(error, HX_INVALID, "the mesh crosses itself");
        return refuse_mesh(body, unit, where,
                           "remove the self-intersections, or unite the parts that overlap", error);
    }
    if (intersection == HX_INTERSECTION_UNKNOWN)
        hx_notes_warn(notes,
                      "%s has so many long, thin triangles that it was not checked for crossing itself",
                      body->option->path);
    return true;
}

static bool load_mesh(hx_body *body, const hx_shape_options *options, hx_notes *notes, hx_error *error)
{
    hx_body_kind kind = body->option->kind;
    hx_polyhedron_reader *read = kind == HX_BODY_STL   ? hx_stl_read
                                 : kind == HX_BODY_OBJ ? hx_obj_read
                                                       : hx_ply_read;
    hx_vector unit =
        options->pixel.at[0] ? options->pixel : (hx_vector){{HX_MICROMETRE, HX_MICROMETRE, HX_MICROMETRE}};
    if (unit.at[2] == 0)
        return hx_fail(error, HX_USAGE, "--pixel must have one length or three for a mesh");
    hx_buffer content = {0};
    bool fine = hx_input_read_up_to(body->option->path, MOST_FILE_BYTES, &content, error) &&
                read(&content, &body->mesh, error);
    hx_buffer_free(&content);
    return fine && hx_body_finish_mesh(body, unit, notes, error);
}

static void complete_pixel(hx_body *body, hx_vector given, hx_notes *notes)
{
    double *pixel = body->stack.pixel;
    bool assumed = false, overruled = false;
    for (int axis = 0; axis < 3; axis++) {
        bool matters = axis < 2 || body->stack.size[2] > 1;
        assumed |= matters && !pixel[axis] && !given.at[axis];
        overruled |=
            matters && pixel[axis] && given.at[axis] && fabs(given.at[axis] / pixel[axis] - 1) > 1e-3;
        if (!pixel[axis] || !matters)
            pixel[axis] = !matters ? pixel[0] : given.at[axis] ? given.at[axis] : HX_MICROMETRE;
    }
    if (assumed || overruled)
        hx_notes_warn(notes, "the samples of %s are taken to be %.4g x %.4g x %.4g um, since %s",
                      body->option->path, pixel[0] / HX_MICROMETRE, pixel[1] / HX_MICROMETRE,
                      pixel[2] / HX_MICROMETRE,
                      overruled ? "the file's own size comes before --pixel"
                                : "the file does not give their size on every axis (--pixel sets it)");
}

static bool load_stack(hx_body *bodies, int index, const hx_shape_options *options, hx_notes *notes,
                       hx_error *error)
{
    hx_body *body = &bodies[index];
    for (int n = 0; n < index; n++) {
        if (hx_body_is_image(&bodies[n]) && strcmp(bodies[n].option->path, body->option->path) == 0) {
            body->stack = bodies[n].stack;
            body->shares_stack = true;
            return true;
        }
    }
    hx_buffer content = {0};
    bool fine = hx_input_read_up_to(body->option->path, MOST_FILE_BYTES, &content, error) &&
                hx_stack_read(&content, &body->stack, error);
    hx_buffer_free(&content);
    if (fine)
        complete_pixel(body, options->pixel, notes);
    return fine;
}

/* Without a label in the option, an image that has just one besides 0 means that one. */
static bool choose_label(hx_body *body, hx_error *error)
{
    const hx_stack *stack = &body->stack;
    bool *present = hx_allocate(LABELS, sizeof *present);
    for (size_t n = 0; n < (size_t)stack->size[0] * (size_t)stack->size[1] * (size_t)stack->size[2]; n++)
        present[stack->labels[n]] = true;
    hx_buffer list = {0};
    int count = 0, last = 0;
    for (int label = 0; label < LABELS; label++) {
        if (present[label] && count++ < MOST_LABELS_LISTED)
            hx_buffer_print(&list, "%s%d", count > 1 ? ", " : "", label);
        last = present[label] ? label : last;
    }
    if (count > MOST_LABELS_LISTED)
        hx_buffer_print(&list, " and %d more, up to %d", count - MOST_LABELS_LISTED, last);
    body->label = body->option->label < 0 && count - present[0] == 1 ? last : body->option->label;
    if (body->label < 0)
        hx_error_set(error, HX_USAGE, "add :LABEL to the file's name; its labels are %s", list.bytes);
    else if (!present[body->label])
        hx_error_set(error, HX_INVALID, "the image has no label %d; its labels are %s", body->label,
                     list.bytes);
    bool fine = body->label >= 0 && present[body->label];
    hx_buffer_free(&list);
    free(present);
    return fine;
}

static void bound_label(hx_body *body)
{
    const hx_stack *stack = &body->stack;
    const uint16_t *sample = stack->labels;
    hx_bounds indices = hx_bounds_empty();
    for (int k = 0; k < stack->size[2]; k++)
        for (int j = 0; j < stack->size[1]; j++)
            for (int i = 0; i < stack->size[0]; i++)
                if (*sample++ == body->label)
                    hx_bounds_include(&indices, (hx_vector){{i, j, k}});
    for (int axis = 0; axis < 3; axis++) {
        body->bounds.low.at[axis] = body->option->shift.at[axis] + indices.low.at[axis] * stack->pixel[axis];
        body->bounds.high.at[axis] =
            body->option->shift.at[axis] + (indices.high.at[axis] + 1) * stack->pixel[axis];
    }
}

static bool load(hx_body *bodies, int index, const hx_shape_options *options, hx_notes *notes,
                 hx_error *error)
{
    hx_body *body = &bodies[index];
    const hx_shape_option *option = body->option;
    if (hx_body_is_solid(body)) {
        body->bounds = (hx_bounds){hx_vector_add(option->shift, -1, option->half),
                                   hx_vector_add(option->shift, 1, option->half)};
        return option->kind == HX_BODY_FITTED_SPHERE || hx_body_check_size(body, error);
    }
    if (!hx_body_is_image(body))
        return load_mesh(body, options, notes, error);
    if (!load_stack(bodies, index, options, notes, error) || !choose_label(body, error))
        return false;
    bound_label(body);
    return hx_body_check_size(body, error);
}

bool hx_body_load(hx_body *bodies, int index, const hx_shape_options *options, hx_notes *notes,
                  hx_error *error)
{
    hx_body *body = &bodies[index];
    body->option = &options->shapes[index];
    if (!load(bodies, index, options, notes, error))
        return hx_body_blame(body, error);
    if (hx_bounds_longest(&body->bounds) > large_body)
        hx_notes_warn(notes, "the shape %s is %.3g mm long, which few cells are; check its unit",
                      body->option->text, hx_bounds_longest(&body->bounds) * 1e3);
    return true;
}

static hx_expr *micrometres(double metres)
{
    return hx_expr_number(hx_number_round(metres / HX_MICROMETRE));
}

static hx_expr *offset_along(const hx_body *body, int axis)
{
    hx_expr *coordinate = hx_expr_slot(HX_SLOT_X + axis);
    double centre = body->option->shift.at[axis];
    return centre == 0 ? coordinate : hx_expr_binary(HX_OP_SUBTRACT, coordinate, micrometres(centre));
}

/* How far a point lies beyond either end of a rod's straight part. */
static hx_expr *beyond_shaft(const hx_body *body, double half_shaft)
{
    hx_expr *distance = hx_expr_unary(HX_OP_ABS, offset_along(body, 0));
    hx_expr *beyond = hx_expr_binary(HX_OP_GT, hx_expr_copy(distance), micrometres(half_shaft));
    return hx_expr_if(beyond, hx_expr_binary(HX_OP_SUBTRACT, distance, micrometres(half_shaft)),
                      hx_expr_number(0));
}

hx_expr *hx_body_formula(const hx_body *body)
{
    hx_vector half = hx_vector_scaled(hx_bounds_extent(&body->bounds), 0.5);
    bool box = body->option->kind == HX_BODY_BOX;
    hx_expr *result = NULL;
    for (int axis = 0; axis < 3; axis++) {
        bool shaft = body->option->kind == HX_BODY_ROD && axis == 0;
        hx_expr *term = shaft ? beyond_shaft(body, half.at[0] - half.at[1]) : offset_along(body, axis);
        hx_expr *size = micrometres(half.at[shaft ? 1 : axis]);
        term = box ? hx_expr_binary(HX_OP_LEQ, hx_expr_unary(HX_OP_ABS, term), size)
                   : hx_expr_binary(HX_OP_POWER, hx_expr_binary(HX_OP_DIVIDE, term, size), hx_expr_number(2));
        result = result ? hx_expr_binary(box ? HX_OP_AND : HX_OP_ADD, result, term) : term;
    }
    return box ? result : hx_expr_binary(HX_OP_LEQ, result, hx_expr_number(1));
}

void hx_body_free(hx_body *body)
{
    hx_polyhedron_free(&body->mesh);
    if (!body->shares_stack)
        free(body->stack.labels);
}

/* One shape, with its file read and checked. Positions are in metres. */
#ifndef HX_SHAPE_BODY_H
#define HX_SHAPE_BODY_H

#include "base/notes.h"
#include "model/expr.h"
#include "shape/files/polyhedron.h"
#include "shape/files/stack.h"
#include "shape/options.h"

#define HX_MICROMETRE 1e-6

typedef struct {
    const hx_shape_option *option;
    int volume;       /* its compartment's place among the shaped ones */
    hx_bounds bounds; /* of a fitted sphere, just its centre until it is fitted */
    hx_polyhedron mesh;
    hx_stack stack; /* with the size of its pixels on every axis; its low corner is at the option's shift */
    bool shares_stack; /* with an earlier body */
    int label;
} hx_body;

static inline bool hx_body_is_solid(const hx_body *body)
{
    return body->option->path == NULL;
}

static inline bool hx_body_is_image(const hx_body *body)
{
    return body->option->kind == HX_BODY_IMAGE;
}

static inline bool hx_body_is_flat(const hx_body *body)
{
    return hx_body_is_image(body) && body->stack.size[2] == 1;
}

/* Fills the body `index` from the option of that index, after those before it. Free it also on failure. */
bool hx_body_load(hx_body *bodies, int index, const hx_shape_options *options, hx_notes *notes,
                  hx_error *error) HX_MUST_USE;

/* Places, checks and welds the mesh that a reader has filled, given the size of its unit. */
bool hx_body_finish_mesh(hx_body *body, hx_vector unit, hx_notes *notes, hx_error *error) HX_MUST_USE;

/* Fails if no cell or organelle has the body's size. */
bool hx_body_check_size(const hx_body *body, hx_error *error) HX_MUST_USE;

/* Puts the body's option before the error's message, and returns false. */
bool hx_body_blame(const hx_body *body, hx_error *error);

/* A new formula that holds inside a solid. It reads the coordinate slots as micrometres. */
hx_expr *hx_body_formula(const hx_body *body);

void hx_body_free(hx_body *body);

#endif

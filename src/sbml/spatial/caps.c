/* VCell samples the faces of the box too. A shape that ends just short of one, as `z < 10` does where the box
 * ends at 10, or that only touches one, is therefore closed there by membrane. The box is widened to make
 * room for that. */
#include "sbml/spatial/reader.h"

#include <math.h>

enum { MOST_POINTS_AN_AXIS = 64, MOST_EVALUATED_NODES = 10000000, MARGINS_A_SIDE = 16, MARGIN_OVER_GAP = 64 };

/* The sides of a comparison that agree to rounding are equal, as they were before the export changed their
 * unit. */
static double evaluate(const hx_node *node, const double *values)
{
    int arity = hx_op_arity(node->op);
    if (arity == 0)
        return hx_node_evaluate(node, values);
    double left = evaluate(hx_node_operand(node, 0), values);
    if (node->op == HX_OP_IF)
        return evaluate(hx_node_operand(node, left != 0 ? 1 : 2), values);
    double right = arity == 2 ? evaluate(hx_node_operand(node, 1), values) : 0;
    if (hx_op_is_relation(node->op) && fabs(left - right) <= 1e-13 * fabs(left))
        right = left;
    return hx_op_apply(node->op, left, right);
}

typedef struct {
    const hx_spatial *spatial;
    int face, points, count; /* the points on each of the face's axes, and in all */
} wall;

/* The domain at one of the face's points, `beyond` metres outside the box. */
static int domain_at(const wall *at, int point, double beyond)
{
    const hx_spatial *spatial = at->spatial;
    double values[HX_FIRST_SYMBOL] = {0};
    for (int axis = 0; axis < 3; axis++) {
        double low = spatial->low[axis], high = spatial->high[axis];
        if (axis == at->face / 2) {
            values[HX_SLOT_X + axis] = at->face % 2 ? high + beyond : low - beyond;
            continue;
        }
        /* Off the middle of its interval, where a round shape may touch the face. */
        values[HX_SLOT_X + axis] = low + (high - low) * (point % at->points + 0.382) / at->points;
        point /= at->points;
    }
    for (int n = 0; n < spatial->shape_count; n++)
        if (evaluate(hx_expr_root(spatial->shapes[n].test), values) != 0)
            return spatial->shapes[n].domain;
    return HX_NO_DOMAIN;
}

/* Whether a species would notice if the volume grew. A clamped concentration does not. */
static bool is_inhabited(const hx_model *model, int domain)
{
    for (const hx_species *one = model->species; one != model->species + model->species_count; one++)
        if (model->spatial->mappings[one->compartment].domain == domain &&
            (!one->boundary || one->is_amount || one->stated_as_amount))
            return true;
    return false;
}

/* A volume that lies this far inside the box at some point of the face, but not on the face; or HX_NO_DOMAIN.
 */
static int find_excluded(const wall *at, double depth)
{
    for (int point = 0; point < at->count; point++) {
        int inside = domain_at(at, point, -depth);
        if (inside != HX_NO_DOMAIN && inside != domain_at(at, point, 0))
            return inside;
    }
    return HX_NO_DOMAIN;
}

/* Whether the face and its margin lie in one volume, which may grow unnoticed. */
static bool has_free_margin(const hx_model *model, const wall *at, double margin)
{
    int outside = domain_at(at, 0, 0);
    bool is_free = !is_inhabited(model, outside);
    for (int point = 0; point < at->count && is_free; point++)
        is_free = domain_at(at, point, 0) == outside && domain_at(at, point, margin) == outside;
    return is_free;
}

static bool needs_margin(hx_spatial_reader *reader, const wall *at, double margin)
{
    const hx_domain *domains = reader->spatial->domains;
    const char *end = at->face % 2 ? "high" : "low", axis = "xyz"[at->face / 2];
    /* A round shape that touches the face is near it over some width. */
    int near = find_excluded(at, margin / MARGIN_OVER_GAP);
    if (near == HX_NO_DOMAIN)
        return false;
    if (has_free_margin(reader->model, at, margin)) {
        hx_notes_add(reader->notes,
                     "the box is widened at its %s %c face, where VCell closes '%s' with a membrane", end,
                     axis, domains[near].id);
        return true;
    }
    int capped = find_excluded(at, 1e-8 * margin);
    if (capped != HX_NO_DOMAIN)
        hx_notes_warn(
            reader->notes,
            "'%s' ends on the %s %c face of the box and has no membrane there, though VCell gives it "
            "one; to close it, move that face outwards",
            domains[capped].id, end, axis);
    return false;
}

/* 1, 2 or 5 times a power of ten. Flat faces tend to lie at round numbers, and cells can then fit them all.
 */
static double round_length(double length)
{
    double decade = pow(10, floor(log10(length))), digits = length / decade;
    return decade * (digits < 1.5 ? 1 : digits < 3.5 ? 2 : digits < 7.5 ? 5 : 10);
}

void hx_make_room_for_caps(hx_spatial_reader *reader)
{
    hx_spatial *spatial = reader->spatial;
    if (reader->writer != HX_WRITER_VCELL || reader->as_in_0_2)
        return;
    double nodes = 1, size = 1;
    for (int n = 0; n < spatial->shape_count; n++) {
        if (spatial->shapes[n].kind != HX_SHAPE_ANALYTIC)
            return;
        nodes += hx_expr_root(spatial->shapes[n].test)->size;
    }
    for (int axis = 0; axis < spatial->dimensions; axis++)
        size *= spatial->high[axis] - spatial->low[axis];
    int points = (int)fmin(ceil(sqrt(MOST_EVALUATED_NODES / nodes)), MOST_POINTS_AN_AXIS);
    double margin = round_length(pow(size, 1.0 / spatial->dimensions) / MARGINS_A_SIDE);
    bool widened[6] = {false};
    for (int face = 0; face < 2 * spatial->dimensions; face++)
        widened[face] = needs_margin(
            reader, &(wall){spatial, face, points, (int)pow(points, spatial->dimensions - 1)}, margin);
    for (size_t axis = 0; axis < 3; axis++) {
        spatial->low[axis] -= widened[2 * axis] * margin;
        spatial->high[axis] += widened[2 * axis + 1] * margin;
    }
}

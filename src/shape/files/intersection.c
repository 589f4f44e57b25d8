/* The facets are sorted along a Morton curve, and a binary tree of bounding boxes is laid over that order.
 * Only facets whose boxes overlap are compared. */
#include "shape/files/intersection.h"

#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>

/* An ordinary mesh takes under 50 comparisons of boxes for each facet. */
enum { MORTON_BITS = 13, INDEX_BITS = 24, COMPARISONS_A_FACET = 200, SPARE_COMPARISONS = 20000000 };

typedef struct {
    float low[3], high[3]; /* from the polyhedron's low corner */
} box;

typedef struct {
    const hx_polyhedron *polyhedron;
    uint64_t *order; /* a Morton code above a facet's index */
    box *boxes;      /* of the tree's nodes, each before its children */
    hx_vector origin;
    long comparisons_left;
    hx_vector where;
} search;

/* A node, and its part of the order. */
typedef struct {
    int index, first, count;
} node;

static node child_of(node parent, bool second)
{
    int half = parent.count / 2;
    return second ? (node){parent.index + 2 * half, parent.first + half, parent.count - half}
                  : (node){parent.index + 1, parent.first, half};
}

static const hx_facet *facet_of(const search *self, node leaf)
{
    return &self->polyhedron->facets[self->order[leaf.first] & ((1u << INDEX_BITS) - 1)];
}

static hx_bounds facet_bounds(const search *self, const hx_facet *facet)
{
    hx_bounds bounds = hx_bounds_empty();
    for (int n = 0; n < 3; n++)
        hx_bounds_include(&bounds,
                          hx_vector_add(self->polyhedron->vertices[facet->corners[n]], -1, self->origin));
    return bounds;
}

static int compare_codes(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void sort_facets(search *self, double size)
{
    for (int n = 0; n < self->polyhedron->facet_count; n++) {
        hx_bounds bounds = facet_bounds(self, &self->polyhedron->facets[n]);
        hx_vector place = hx_vector_scaled(hx_bounds_middle(&bounds), ((1 << MORTON_BITS) - 1) / size);
        uint64_t code = 0;
        for (int bit = MORTON_BITS - 1; bit >= 0; bit--)
            for (int axis = 0; axis < 3; axis++)
                code = code << 1 | ((unsigned)place.at[axis] >> bit & 1);
        self->order[n] = code << INDEX_BITS | (uint64_t)n;
    }
    qsort(self->order, (size_t)self->polyhedron->facet_count, sizeof *self->order, compare_codes);
}

static const box *enclose(search *self, node part)
{
    box *own = &self->boxes[part.index];
    if (part.count == 1) {
        hx_bounds bounds = facet_bounds(self, facet_of(self, part));
        for (int axis = 0; axis < 3; axis++) {
            own->low[axis] = (float)bounds.low.at[axis];
            own->high[axis] = (float)bounds.high.at[axis];
        }
        return own;
    }
    const box *a = enclose(self, child_of(part, false)), *b = enclose(self, child_of(part, true));
    for (int axis = 0; axis < 3; axis++) {
        own->low[axis] = a->low[axis] < b->low[axis] ? a->low[axis] : b->low[axis];
        own->high[axis] = a->high[axis] > b->high[axis] ? a->high[axis] : b->high[axis];
    }
    return own;
}

static bool holds(const hx_vector corners[3], hx_vector normal, hx_vector point)
{
    for (int n = 0; n < 3; n++) {
        hx_vector side = hx_vector_add(corners[(n + 1) % 3], -1, corners[n]);
        if (hx_vector_dot(normal, hx_vector_cross(side, hx_vector_add(point, -1, corners[n]))) < 0)
            return false;
    }
    return true;
}

/* Both ends of the edge must be clear of the target's plane by more than rounding, so facets that only
 * share corners, or touch, do not count. */
static bool pierces(search *self, const hx_facet *facet, const hx_facet *target)
{
    const hx_vector *vertices = self->polyhedron->vertices;
    hx_vector corners[3] = {vertices[target->corners[0]], vertices[target->corners[1]],
                            vertices[target->corners[2]]};
    hx_vector normal =
        hx_vector_cross(hx_vector_add(corners[1], -1, corners[0]), hx_vector_add(corners[2], -1, corners[0]));
    double clearance = 4 * self->polyhedron->precision * hx_vector_length(normal), heights[3];
    for (int n = 0; n < 3; n++)
        heights[n] = hx_vector_dot(normal, hx_vector_add(vertices[facet->corners[n]], -1, corners[0]));
    for (int n = 0; n < 3; n++) {
        double from = heights[n], to = heights[(n + 1) % 3];
        if (!(from > clearance && to < -clearance) && !(from < -clearance && to > clearance))
            continue;
        hx_vector start = vertices[facet->corners[n]], end = vertices[facet->corners[(n + 1) % 3]];
        self->where = hx_vector_add(start, from / (from - to), hx_vector_add(end, -1, start));
        if (holds(corners, normal, self->where))
            return true;
    }
    return false;
}

static bool meet(search *self, node a, node b)
{
    if (self->comparisons_left-- <= 0)
        return false;
    const box *first = &self->boxes[a.index], *second = &self->boxes[b.index];
    for (int axis = 0; axis < 3; axis++)
        if (first->low[axis] > second->high[axis] || second->low[axis] > first->high[axis])
            return false;
    if (a.count == 1 && b.count == 1)
        return pierces(self, facet_of(self, a), facet_of(self, b)) ||
               pierces(self, facet_of(self, b), facet_of(self, a));
    node larger = a.count > b.count ? a : b, smaller = a.count > b.count ? b : a;
    return meet(self, child_of(larger, false), smaller) || meet(self, child_of(larger, true), smaller);
}

static bool meets_itself(search *self, node part)
{
    node a = child_of(part, false), b = child_of(part, true);
    return part.count > 1 && (meets_itself(self, a) || meets_itself(self, b) || meet(self, a, b));
}

hx_intersection hx_polyhedron_self_intersection(const hx_polyhedron *polyhedron, hx_vector *where)
{
    _Static_assert(HX_MOST_FACETS < 1 << INDEX_BITS, "an index must fit below the code");
    hx_bounds bounds = hx_polyhedron_bounds(polyhedron);
    node root = {0, 0, polyhedron->facet_count};
    search self = {polyhedron, hx_allocate((size_t)root.count, sizeof(uint64_t)),
                   hx_allocate(2 * (size_t)root.count, sizeof(box)), bounds.low,
                   .comparisons_left = SPARE_COMPARISONS + (long)root.count * COMPARISONS_A_FACET};
    sort_facets(&self, hx_bounds_longest(&bounds));
    enclose(&self, root);
    bool found = meets_itself(&self, root);
    free(self.order);
    free(self.boxes);
    *where = self.where;
    return found                       ? HX_INTERSECTION_FOUND
           : self.comparisons_left < 0 ? HX_INTERSECTION_UNKNOWN
                                       : HX_INTERSECTION_NONE;
}

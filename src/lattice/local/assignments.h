/* Events' assignments that hold at each point. A stored value becomes the formula's mean over its element.
 * For a species on the lattice, the formula gives a density at each point: where that is lower than the
 * element's, molecules are taken in proportion, and where it is higher, new ones make up the difference. So a
 * molecule that an event leaves alone stays where it is, and the edge of a bleached spot is as sharp as a
 * voxel. */
#ifndef HX_LATTICE_LOCAL_ASSIGNMENTS_H
#define HX_LATTICE_LOCAL_ASSIGNMENTS_H

#include "lattice/local/evaluator.h"

/* An assignment, in one region. */
typedef struct {
    int event, symbol;
    hx_evaluator *evaluator; /* gives the value, or the molecules if all the element were like the point */
} hx_local_assignment;

typedef struct {
    hx_local_assignment *items; /* by rising event */
    int count;
} hx_local_assignments;

/* The evaluators are appended to the caller's, who opens and frees them. The caller frees `items`. */
hx_local_assignments hx_local_assignments_make(hx_element_table *table, hx_evaluator_list *evaluators);

/* Its formula reads `rows` and `uniform`. The table's own counts must be those of the tiles, which this
 * changes without them; it exchanges no halo. Collective. */
bool hx_local_assign(const hx_local_assignment *assignment, double *const *rows, const double *uniform,
                     hx_error *error) HX_MUST_USE;

#endif

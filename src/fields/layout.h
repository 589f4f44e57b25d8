/* Vectors of all unknowns: a row by place for each, and then a group for each that has a single value, of
 * which the first lane counts. Work on a vector is shared in *items*: this rank's tiles, and one more for the
 * single values, which every rank has. */
#ifndef HX_FIELDS_LAYOUT_H
#define HX_FIELDS_LAYOUT_H

#include "fields/arrangement.h"
#include "fields/unknowns.h"
#include "mesh/halo.h"

typedef struct {
    const hx_mesh *mesh;
    const hx_unknowns *unknowns;
    hx_arrangement *parts; /* by region */
    hx_mesh_region *halos; /* those of the parts, side by side */
    size_t *starts;        /* by unknown: of its row; then the vector's length */
    hx_traffic *traffic;
} hx_layout;

/* It takes over the parts. */
hx_layout hx_layout_make(const hx_mesh *mesh, const hx_unknowns *unknowns, hx_arrangement *parts,
                         hx_traffic *traffic);
void hx_layout_free(hx_layout *layout);

/* A vector of zeros, which the caller frees. */
double *hx_layout_vector(const hx_layout *layout);

static inline size_t hx_region_start(const hx_layout *layout, int region)
{
    return layout->starts[layout->unknowns->first[region]];
}

/* What an item has of one unknown. The length is a whole number of groups, and may be 0. */
typedef struct {
    size_t start, length;
    const double *shares, *roots;
} hx_span;

hx_span hx_span_of(const hx_layout *layout, uint32_t item, int unknown);

void hx_each_tile(const hx_layout *layout, hx_task *task, void *context);

/* Calls `work` for every span that is not empty. It may fill `width` sums, which start at zero. `sums` gets
 * their totals over all ranks, by unknown; with a width of 0 nothing is exchanged. The mirrors of `mirrored`,
 * unless that is NULL, are brought up to date, and so are its ghosts. */
typedef void hx_span_work(void *context, int unknown, hx_span span, double *sums);
void hx_each_span(const hx_layout *layout, hx_span_work *work, void *context, size_t width, double *sums,
                  double *mirrored);

void hx_layout_mirror(const hx_layout *layout, uint32_t tile, double *vector);

/* Both are collective. The second is for `rows` arrays by place of one region. */
void hx_layout_fill_ghosts(const hx_layout *layout, double *const *vectors, int count);
void hx_layout_fill_rows(const hx_layout *layout, int region, double *values, int rows);

#endif

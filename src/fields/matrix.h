/* The Jacobian J of the rates on one level of the multigrid, and Gauss-Seidel sweeps on (W - gamma J) x = b,
 * where W holds the elements' shares. It has three parts: a block in each element, transport between
 * neighbours, and couplings between the elements that meet at a membrane. */
#ifndef HX_FIELDS_MATRIX_H
#define HX_FIELDS_MATRIX_H

#include "fields/blocks.h"
#include "fields/transport.h"

typedef struct {
    uint32_t element, other; /* the first is in the region `to` */
    uint32_t lane, place;    /* that of the first, and where its tile reads the other */
} hx_element_link;

/* How the rates in one region depend on the values in another. */
typedef struct {
    int to, from;
    int (*entries)[2], count; /* the rows in the two regions; borrowed */
    hx_element_link *links;
    uint32_t *first_link; /* by group */
    uint32_t *merged;     /* by link that it was made from: its own, or HX_NO_ELEMENT */
    double *values;       /* by link, then by entry */
} hx_matrix_coupling;

typedef struct {
    const hx_layout *layout;
    const hx_block_pattern *patterns; /* by region; borrowed */
    hx_lanes **blocks;                /* by region, then by group and entry */
    hx_face_rates *rates;             /* by region; not freed with the matrix */
    hx_matrix_coupling *couplings;
    int coupling_count;
} hx_matrix;

hx_matrix hx_matrix_make(const hx_layout *layout, const hx_block_pattern *patterns);
void hx_matrix_free(hx_matrix *matrix);

/* Adds a coupling of this kind. Only the elements of the given links count, and equal ones become one. */
void hx_matrix_couple(hx_matrix *matrix, hx_matrix_coupling kind, const hx_element_link *links,
                      uint32_t count);

static inline double *hx_matrix_entry(const hx_matrix *matrix, int region, uint32_t place, int entry)
{
    size_t group = place / HX_LANES;
    return (double *)&matrix->blocks[region][group * (size_t)matrix->patterns[region].count + (size_t)entry] +
           place % HX_LANES;
}

/* Where a tile's links start; it may be one more than the last. */
static inline uint32_t hx_first_link(const hx_matrix *matrix, const hx_matrix_coupling *coupling,
                                     uint32_t tile)
{
    return coupling->first_link[matrix->layout->parts[coupling->to].first_place[tile] / HX_LANES];
}

/* Sets a tile's blocks and couplings to zero. */
void hx_matrix_clear(const hx_matrix *matrix, uint32_t tile);

/* Replaces a tile's blocks of J by the factors of those of W - gamma J. */
void hx_matrix_factor(const hx_matrix *matrix, uint32_t tile, double gamma);

/* One sweep over a tile. `work` has room for the unknowns of any region. */
void hx_matrix_sweep(const hx_matrix *matrix, uint32_t tile, double gamma, const double *b, double *x,
                     hx_lanes *work);

#endif

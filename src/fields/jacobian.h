/* Fills the matrix of the finest level, from the derivatives of the terms. It leaves out how they depend on
 * single values, means and gradients, and how coefficients depend on the fields; the iteration makes up for
 * that. */
#ifndef HX_FIELDS_JACOBIAN_H
#define HX_FIELDS_JACOBIAN_H

#include "fields/matrix.h"
#include "fields/system.h"

typedef struct hx_zone_slopes hx_zone_slopes;

typedef struct {
    hx_system *system;
    hx_zone_slopes *zones;
    hx_block_pattern *patterns;
    hx_matrix matrix;
    bool constant;
} hx_field_jacobian;

/* Before the system's scopes are tabulated. */
hx_field_jacobian hx_field_jacobian_make(hx_system *system);
void hx_field_jacobian_free(hx_field_jacobian *jacobian);

/* Just after the rates at the same values. The first is collective, and the second then fills one tile. */
void hx_field_jacobian_begin(hx_field_jacobian *jacobian, const double *values);
void hx_field_jacobian_fill(const hx_field_jacobian *jacobian, const double *values, int thread,
                            uint32_t tile);

#endif

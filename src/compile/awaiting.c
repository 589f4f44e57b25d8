/* Unreachable while the reader refuses geometries. */
#include "geometry/geometry.h"

#include <stdlib.h>
#pragma GCC diagnostic ignored "-Wunused-parameter"
#define WEAK __attribute__((weak))
WEAK bool hx_geometry_initial_values(const hx_model *m, double *v, double *p, hx_error *e)
{
    abort();
}
WEAK double hx_geometry_coarsest_radius(const hx_model *m)
{
    abort();
}
WEAK double hx_geometry_tune_radius(const hx_model *m, hx_lattice_kind k, double r)
{
    abort();
}
WEAK bool hx_geometry_check_motion(const hx_model *m, const double *v, hx_error *e)
{
    abort();
}
WEAK void hx_geometry_warn(const hx_model *m, const hx_space *s, hx_notes *n)
{
    abort();
}

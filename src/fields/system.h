/* The fields' equations. An unknown's *rate* in an element is its rate of change times the element's share,
 * so what one element loses another gains, and the rates add up to that of the mean. */
#ifndef HX_FIELDS_SYSTEM_H
#define HX_FIELDS_SYSTEM_H

#include "fields/singles.h"
#include "fields/terms.h"
#include "fields/transport.h"

typedef struct {
    hx_scope scope;
    hx_field_terms terms;
    hx_zone_program evaluator;
    int *partners;  /* by term; HX_NONE for a single value */
    double *fluxes; /* by term, then by point; NULL in a volume, whose terms go straight to the rates */
} hx_zone_equations;

typedef struct {
    hx_unknowns unknowns;
    hx_layout layout;
    hx_gradients gradients;
    hx_singles singles;
    hx_zone_equations *zones; /* those of the regions come first */
    int zone_count;
    hx_region_transport *transports; /* by region */
    double **particles;              /* as in hx_readings */
    double *means;                   /* by unknown: working memory */
    bool reads_means, reads_uniform, feeds_singles;
    hx_traffic traffic;
} hx_system;

/* The system takes over the unknowns. It must stay where it is, and be freed even if this fails. Its scopes
 * have yet to be tabulated. Collective, as are all that follow. */
bool hx_system_init(hx_system *system, hx_unknowns unknowns, const hx_mesh *mesh, int threads,
                    hx_error *error) HX_MUST_USE;
void hx_system_free(hx_system *system);

static inline hx_readings hx_system_readings(const hx_system *system, const double *values)
{
    return (hx_readings){values, &system->gradients, system->particles};
}

static inline double *hx_system_uniform(const hx_system *system)
{
    return system->singles.rules.values;
}

/* Fills the mean of each unknown. */
void hx_system_means(const hx_system *system, const double *values, double *means);

/* `values` needs its mirrors and ghosts. It leaves the uniform values, the gradients and the transports as
 * they are at that state. */
void hx_system_rates(hx_system *system, double time, const double *values, double *rates);

#endif

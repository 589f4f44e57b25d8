/* Which symbols of a spatial model vary in space, and where each has a value. A symbol varies in space if it
 * is a coordinate or a species that the solver holds by position, or is computed from one: by its rule, its
 * rate rule, its initial assignment or an event. */
#ifndef HX_MESH_VARIATION_H
#define HX_MESH_VARIATION_H

#include "geometry/space.h"
#include "network/network.h"

typedef enum {
    /* One value. That holds also for a size, a stoichiometry, a well-mixed species and a reaction that is not
     * local, whose formulas read the means of the species. */
    HX_UNIFORM,
    HX_HELD,     /* a species that reactions change, and that the solver holds by position */
    HX_PATTERN,  /* a coordinate, or a symbol that keeps its initial pattern */
    HX_COMPUTED, /* by its assignment rule, at each point */
    HX_STORED    /* each element keeps a value, which a rate rule or events change */
} hx_variation_kind;

/* Homes that are not regions. */
enum { HX_EVERYWHERE = -2, HX_NO_COMMON_PLACE = -3 };

typedef struct {
    const hx_network *network; /* it and the next two are borrowed */
    const hx_space *space;
    const int *compartment_regions;
    hx_variation_kind *kinds; /* by slot */
    /* By slot: the region in which it has a value. A parameter lives where all that it reads can be read. */
    int *homes;
    bool pointwise;
} hx_variation;

/* `held` is by species. Without `pointwise`, rate rules and events act on means, and nothing is HX_STORED. */
hx_variation hx_variation_find(const hx_network *network, const hx_space *space,
                               const int *compartment_regions, const bool *held, bool pointwise);
void hx_variation_free(hx_variation *variation);

/* Whether a formula in `region` can read what lives in `home`: there, or on a side of that membrane. */
bool hx_variation_reaches(const hx_variation *variation, int region, int home);

/* Whether an event's assignment to the symbol is made at each point. */
bool hx_variation_assigns_locally(const hx_variation *variation, int symbol);

/* Whether the elements of a region keep a value of the symbol. */
bool hx_variation_stores(const hx_variation *variation, int region, int symbol);

#endif

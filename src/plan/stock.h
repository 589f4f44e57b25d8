/* How a model's amounts are spread over its species: the bulk, the pools above it, and the scarce ones.
 * In the model's unit of amount. Internal to plan/. */
#ifndef HX_PLAN_STOCK_H
#define HX_PLAN_STOCK_H

#include "plan/draft.h"

typedef struct {
    double total, ordinary; /* at the peak, with and without the pools */
    double counted;         /* the total with the well-mixed species; hx_stock_take() leaves it 0 */
    double pool;            /* a species with this much or more is one */
    double scarcest;        /* the least initial amount that matters; INFINITY if there is none */
    double volume;          /* m^3 of the compartments with molecules, as the model states it */
} hx_stock;

hx_stock hx_stock_take(const hx_draft *draft);

/* The peak total of the species on the lattice whose own peaks are below `limit`. */
double hx_stock_below(const hx_draft *draft, double limit);

/* The peak total of the species on the lattice in the compartments that `places` maps to `place`. */
double hx_stock_in(const hx_draft *draft, const int *places, int place);

/* Whether the model's course would differ without the species' initial amount. */
bool hx_stock_matters(const hx_draft *draft, int species);

#endif

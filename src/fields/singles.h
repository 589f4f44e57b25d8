/* The part of the fields' equations that has one value: well-mixed species, rate rules and reactions on
 * means. It keeps the values by slot that all formulas read. A species among the unknowns is integrated as an
 * amount.
 */
#ifndef HX_FIELDS_SINGLES_H
#define HX_FIELDS_SINGLES_H

#include "fields/unknowns.h"
#include "wellmixed/equations.h"

typedef struct {
    const hx_unknowns *unknowns;
    hx_network *part; /* the uniform part of the model */
    hx_rules rules;
    hx_equations equations;
    int first, count; /* among the unknowns */
    int *variables;   /* by single value: its variable in the equations, or HX_NONE */
    double *derivatives;
} hx_singles;

/* The singles must stay where they are, and be freed even if this fails. */
bool hx_singles_init(hx_singles *singles, const hx_unknowns *unknowns, hx_error *error) HX_MUST_USE;
void hx_singles_free(hx_singles *singles);

/* Takes over values by symbol. */
void hx_singles_adopt(hx_singles *singles, const double *values);

/* The slot in which an unknown is kept, and its value there for each unit of the unknown. */
int hx_singles_slot(const hx_singles *singles, int unknown, double *factor);

/* Sets, in `values` by symbol, the means of the unknowns that vary in space. */
void hx_singles_place_means(const hx_singles *singles, const double *means, double *values);

/* Sets the time and the unknowns, from `means` by unknown. Rules are not applied. */
void hx_singles_place(hx_singles *singles, double time, const double *means);

/* Fills the rates of change of the single values at the present values. */
void hx_singles_derive(hx_singles *singles, double *rates);

/* By differences: by row, then by column. `scales` are the single values' usual magnitudes. */
void hx_singles_jacobian(hx_singles *singles, const double *scales, double *jacobian);

#endif

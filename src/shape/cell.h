/* A model's compartments in the shapes that were given to them. Concentrations are kept, so all amounts
 * change by the cell's growth. */
#ifndef HX_SHAPE_CELL_H
#define HX_SHAPE_CELL_H

#include "model/model.h"
#include "shape/assembly.h"

typedef struct {
    const hx_model *model;
    double *values; /* the model's initial ones, by symbol */
    hx_assembly assembly;
    int *domains;                      /* by compartment; HX_NONE for one that stays well mixed */
    int compartments[HX_MOST_VOLUMES]; /* by volume */
    /* The volumes from this one on are the cell proper. Those before it surround it, and may have any size.
     */
    int first_of_cell;
    double growth;      /* the cell's new size over its size in the model, as numbers */
    double unit_factor; /* the new unit of volume over the model's; 1 unless that means nothing */
} hx_cell;

/* Reads the files, and checks the shapes against the model, which must outlive the cell. The caller frees
 * the cell, also on failure. */
bool hx_cell_make(hx_cell *cell, const hx_model *model, const hx_shape_options *options, hx_notes *notes,
                  hx_error *error) HX_MUST_USE;

static inline const char *hx_cell_id(const hx_cell *cell, int compartment)
{
    return cell->model->symbols[cell->model->compartments[compartment].symbol].id;
}

/* A compartment's size in the model as written. */
static inline double hx_cell_stated_size(const hx_cell *cell, int compartment)
{
    return cell->values[cell->model->compartments[compartment].symbol];
}

static inline bool hx_cell_is_volume(const hx_cell *cell, int domain)
{
    return domain != HX_NONE && domain < cell->assembly.volume_count;
}

/* Its size in the shape, in the new unit. */
double hx_cell_size(const hx_cell *cell, int compartment);

/* The m^dimensions in one unit of that size. A compartment of no dimensions becomes a volume. */
double hx_cell_size_unit(const hx_cell *cell, int compartment);

/* Whether the compartment has species or a shape. Any other is only a number, and stays as it is. */
bool hx_cell_holds(const hx_cell *cell, int compartment);

/* The first compartment that lies in a domain, or HX_NONE. */
int hx_cell_compartment_in(const hx_cell *cell, int domain);

void hx_cell_free(hx_cell *cell);

#endif

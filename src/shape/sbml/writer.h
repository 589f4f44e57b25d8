/* What the parts share that turn a Level 3 `model` element into the model in its shapes. */
#ifndef HX_SHAPE_SBML_WRITER_H
#define HX_SHAPE_SBML_WRITER_H

#include "sbml/xml.h"
#include "shape/places.h"

typedef struct {
    const hx_cell *cell;
    const hx_reaction_place *places;
    xmlNode *element;
    xmlNs *space; /* of the `spatial` package */
    /* By compartment: the id of the parameter that keeps its size in the model; NULL if it stays as it is. */
    char **stated_ids;
    /* By domain: the id of its compartment, which for a surface may be a new one; NULL if it is not used. */
    char *domain_ids[HX_MOST_DOMAINS];
} hx_shape_writer;

/* The steps, in order. */

/* Makes the laws local, and keeps the meaning of every symbol in all other math. */
void hx_write_laws(const hx_shape_writer *writer);

/* Sizes, units and mappings of the compartments, and the parameters that the new math reads. A box that
 * the model had is removed. */
void hx_write_compartments(const hx_shape_writer *writer);

/* Concentrations for all species. `diffusion` has m^2/s by species, or NAN where none is to be added. */
void hx_write_species(const hx_shape_writer *writer, const double *diffusion);

/* With `preview`, shapes that some tools cannot read are given as an image too. */
void hx_write_geometry(const hx_shape_writer *writer, bool preview);

#endif

/* Cuts the lattice into the mesh's cells, and measures how much of each region lies in each. */
#ifndef HX_LATTICE_COUNTS_CELL_SURVEY_H
#define HX_LATTICE_COUNTS_CELL_SURVEY_H

#include "lattice/counts/cells.h"
#include "lattice/engine.h"

/* The lattice must be empty. The caller frees the result with hx_cells_free(). Collective. */
hx_cells hx_cells_survey(hx_lattice *lattice);

#endif

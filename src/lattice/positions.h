/* Where the molecules are: a part of lattice.h, whose rules hold here too. */
#ifndef HX_LATTICE_POSITIONS_H
#define HX_LATTICE_POSITIONS_H

#include "fields/fields.h"
#include "lattice/setup.h"

/* The mean square (m^2) and the mean (m) of how far a tracked species' molecules are from where they
 * started or were made. Both are 0 when there is none. */
double hx_lattice_msd(const hx_lattice *lattice, int species, int axis);
double hx_lattice_drift(const hx_lattice *lattice, int species, int axis);

/* Fills a row for each entry of `species`: its molecules in each ROI, and then in all. A given species that
 * varies in space has numbers in proportion to those. */
void hx_lattice_locate(const hx_lattice *lattice, const hx_rois *rois, const int *species, int count,
                       double *molecules);

/* The fields among which the molecules move, with their mesh; NULL if there are none. Not collective. */
hx_fields *hx_lattice_fields(const hx_lattice *lattice, const hx_mesh **mesh);

/* Numbers more molecules of each group of tracks that lacks some; `numbered` says by group how many have
 * been, and is brought up to date. Rank 0 then gets all that have a number, in its order, and frees them. */
hx_track_point *hx_lattice_follow(hx_lattice *lattice, uint32_t *numbered, size_t *count);

/* Calls `visit` for this rank's molecules, tile by tile, with positions in metres. Tiles are numbered
 * over the whole lattice; a tile's molecules come in the same order on any layout. Not collective. */
void hx_lattice_visit(const hx_lattice *lattice,
                      void (*visit)(void *context, uint32_t tile, int species, const double position[3]),
                      void *context);

#endif

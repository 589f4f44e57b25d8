/* The lattice solver. For one seed its results are the same on any number of ranks and threads and
 * any instruction set. Every function is collective unless it says otherwise, and all ranks get the
 * same result and the same error. */
#ifndef HX_LATTICE_LATTICE_H
#define HX_LATTICE_LATTICE_H

#include "lattice/positions.h"
#include "lattice/saving.h"

/* Bytes that the whole run will need at its peak, over all ranks. Not collective. */
double hx_lattice_memory(const hx_plan *plan);

hx_lattice *hx_lattice_create(const hx_lattice_setup *setup, hx_error *error);

/* Runs towards the observation at `until`, but pauses after a number of steps that takes some tens
 * of milliseconds; it is there when hx_lattice_time() == until. Pauses do not change the trajectory. */
bool hx_lattice_advance(hx_lattice *lattice, double until, hx_error *error) HX_MUST_USE;

/* These three are not collective. The values and counts are those of the latest observation. */
bool hx_lattice_has_overflowed(const hx_lattice *lattice); /* see hx_choices */
double hx_lattice_time(const hx_lattice *lattice);
const double *hx_lattice_values(hx_lattice *lattice);            /* by symbol */
double hx_lattice_count(const hx_lattice *lattice, int species); /* molecules */

/* The number of tiles in the whole lattice. A restored run keeps the tiles that it began with. Not
 * collective. */
uint32_t hx_lattice_tiles(const hx_lattice *lattice);

typedef struct {
    uint64_t hops;             /* attempted */
    uint64_t reactions;        /* carried out */
    uint64_t failed_reactions; /* for want of vacant voxels */
    uint64_t messages, bytes;  /* sent between ranks while stepping */
    /* Seconds, as the mean over ranks. The last four add up to the time spent stepping. */
    double set_up, calculation, pack, unpack, mpi;
    const char *kernel;
    hx_crowding crowding;
} hx_lattice_statistics;

hx_lattice_statistics hx_lattice_measure(hx_lattice *lattice);

/* Like hx_lattice_create(), from a saved state; `get` appends a tile's record to an empty buffer. */
hx_lattice *hx_lattice_restore(const hx_lattice_setup *setup, hx_cursor *head,
                               bool (*get)(void *context, uint32_t tile, hx_buffer *record, hx_error *error),
                               void *context, hx_error *error);

void hx_lattice_free(hx_lattice *lattice);

#endif

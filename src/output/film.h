/* A sample of a run's molecules at a bounded number of its output times, the same on any ranks. */
#ifndef HX_OUTPUT_FILM_H
#define HX_OUTPUT_FILM_H

#include "lattice/lattice.h"

enum { HX_FILM_AXIS_BITS = 10 };

typedef struct {
    int index; /* of the output time */
    /* Runs of little-endian u32: a species, how many of it follow, and their places. A place has
     * HX_FILM_AXIS_BITS for each of x (lowest), y and z, as a fraction of the lattice's box. */
    hx_buffer runs;
} hx_frame;

typedef struct {
    const hx_plan *plan;
    hx_world *world;
    double *shares;   /* by species of the model: the share of its molecules that is shown */
    int stride;       /* frames are at the output times whose index is a multiple of this */
    hx_frame *frames; /* on rank 0 */
    int frame_count;
} hx_film;

hx_film hx_film_start(const hx_plan *plan, hx_world *world);

/* Collective; to be called at each output time. */
void hx_film_shoot(hx_film *film, const hx_lattice *lattice, int index);

/* Saved on rank 0; loaded on every rank, into a film just started. */
void hx_film_save(const hx_film *film, hx_buffer *state);
bool hx_film_load(hx_film *film, hx_cursor *state, hx_error *error) HX_MUST_USE;

void hx_film_free(hx_film *film);

#endif

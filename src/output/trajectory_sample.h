/* The positions of a sample of a run's molecules, at a limited number of output times. The report animates
 * them. A field is drawn as dots, as dense as its concentration. The sample is the same on any number of
 * ranks. */
#ifndef HX_OUTPUT_TRAJECTORY_SAMPLE_H
#define HX_OUTPUT_TRAJECTORY_SAMPLE_H

#include "lattice/lattice.h"
#include "output/shown_field.h"

enum { HX_FRAME_AXIS_BITS = 10 };

typedef struct {
    int index; /* of the output time */
    /* Runs of little-endian u32: a species, how many of it follow, and their places. A place has
     * HX_FRAME_AXIS_BITS for each of x (lowest), y and z, as a fraction of the lattice's box. */
    hx_buffer runs;
} hx_frame;

typedef struct {
    const hx_plan *plan;
    hx_world *world;
    double *shares;   /* by species of the model: the share of its molecules that is shown */
    double dots;      /* of a field at its peak */
    int stride;       /* frames are at the output times whose index is a multiple of this */
    hx_frame *frames; /* on rank 0 */
    int frame_count;
} hx_trajectory_sample;

hx_trajectory_sample hx_trajectory_sample_start(const hx_plan *plan, hx_world *world);

/* Collective; to be called at each output time. The lattice may be NULL. */
void hx_trajectory_sample_add(hx_trajectory_sample *sample, const hx_lattice *lattice,
                              const hx_shown_field *fields, int field_count, int index);

/* Rank 0 saves. Every rank loads, into a sample that has just been started. */
void hx_trajectory_sample_save(const hx_trajectory_sample *sample, hx_buffer *state);
bool hx_trajectory_sample_load(hx_trajectory_sample *sample, hx_cursor *state, hx_error *error) HX_MUST_USE;

void hx_trajectory_sample_free(hx_trajectory_sample *sample);

#endif

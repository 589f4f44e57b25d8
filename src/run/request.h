/* What a run is asked to do, before its ids and units are checked against a model.
 * Zero means "not given". */
#ifndef HX_RUN_REQUEST_H
#define HX_RUN_REQUEST_H

#include "base/quantity.h"
#include "model/settings.h"
#include "model/tolerances.h"

#include <stdint.h>

typedef enum { HX_UNITS_MODEL = 1, HX_UNITS_COUNT, HX_UNITS_AMOUNT, HX_UNITS_CONCENTRATION } hx_units;

typedef enum { HX_THREADING_TILES = 1, HX_THREADING_VOXEL_LOCK } hx_threading;

enum { HX_MOST_ROWS = 10000000, HX_MOST_SCAN_VALUES = 1000000 };

typedef struct {
    char *id;
    hx_quantity value;
} hx_change;

typedef struct {
    hx_quantity *items;
    int count;
} hx_quantities;

typedef struct {
    const char *input; /* the model's path */
    bool plan_only;    /* the job will be described but not run, so it needs no end time */

    hx_settings settings; /* without end_time, which needs the model's unit: see hx_request_settings() */
    hx_tolerances tolerances;
    hx_change *changes; /* new values for the model's symbols */
    int change_count;
    bool shaped; /* the model was put into shapes, with the compartments' new sizes already in it */

    hx_quantity end_time, log_from;
    bool end_given;
    int steps;
    hx_quantities times;

    hx_id_list select;
    hx_units units;

    uint64_t seed;
    bool seed_given; /* false if the caller drew the seed at random */
    int replicates;
    bool each; /* write the rows of every replicate, not their means */
    char *scan_id;
    hx_quantities scan;

    int threads;
    hx_threading threading;

    const char *output, *summary, *snapshots, *plot, *report, *profile, *tracks, *checkpoint; /* paths */
    hx_quantity checkpoint_every;
    double max_wall; /* s */
} hx_request;

/* Frees the ids and lists. The paths belong to the caller. */
void hx_request_free(hx_request *request);

#endif

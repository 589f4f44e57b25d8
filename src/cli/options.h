/* A command line, read but not yet held against a model. Zero means "not given". */
#ifndef HX_CLI_OPTIONS_H
#define HX_CLI_OPTIONS_H

#include "base/quantity.h"
#include "model/settings.h"

#include <stdint.h>

typedef enum { HX_RUN = 1, HX_CHECK = 2, HX_ANNOTATE = 4, HX_RESUME = 8 } hx_command;
typedef enum { HX_UNITS_MODEL = 1, HX_UNITS_COUNT, HX_UNITS_AMOUNT, HX_UNITS_CONCENTRATION } hx_units;

typedef enum { HX_THREADING_TILES = 1, HX_THREADING_VOXEL_LOCK } hx_threading;

enum { HX_MOST_ROWS = 10000000, HX_MOST_SCAN_VALUES = 1000000, HX_MOST_THREADS = 1024 };

typedef struct {
    char *id;
    hx_quantity value;
} hx_change;

typedef struct {
    hx_quantity *items;
    int count;
} hx_quantities;

typedef struct {
    /* The arguments after the program's name. They and the paths below point into argv. */
    char *const *words;
    int word_count;
    hx_command command;
    const char *input;

    hx_settings settings; /* without end_time, which needs the model's unit: see hx_job_settings() */
    hx_change *changes;   /* --set */
    int change_count;

    hx_quantity end_time, log_from;
    bool end_given;
    int steps;
    hx_quantities times;

    hx_id_list select;
    hx_units units;

    uint64_t seed; /* drawn by main() unless `seed_given` */
    bool seed_given;
    int replicates;
    bool each;
    char *scan_id;
    hx_quantities scan;

    int threads;
    hx_threading threading;

    const char *output, *summary, *snapshots, *plot, *report, *checkpoint;
    hx_quantity checkpoint_every;
    double max_wall; /* s */
    bool json, quiet, verbose, help, version;
} hx_options;

/* Fills zeroed options. The caller frees them, also on failure. */
bool hx_options_parse(hx_options *options, char *const *words, int count, hx_error *error) HX_MUST_USE;
void hx_options_free(hx_options *options);

#endif

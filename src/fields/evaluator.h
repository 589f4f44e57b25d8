/* Runs a model's formulas at the points of a zone. */
#ifndef HX_FIELDS_EVALUATOR_H
#define HX_FIELDS_EVALUATOR_H

#include "fields/gradients.h"
#include "fields/zones.h"
#include "mesh/local_formulas.h"
#include "mesh/program.h"

/* A part of a formula that depends on position alone, by point: its mean over an element, or its value on a
 * boundary. */
typedef struct {
    int vertex;
    double *values; /* NULL until it is tabulated */
} hx_place_column;

/* A zone with its formulas, in which a field or a stored symbol is an input of the kind HX_INPUT_STORED. */
typedef struct {
    const hx_layout *layout;
    hx_field_zone zone;
    hx_local_formulas formulas;
    hx_place_column *columns;
    int column_count, threads;
} hx_scope;

/* It takes over the zone. */
hx_scope hx_scope_make(const hx_layout *layout, hx_field_zone zone, int threads);
void hx_scope_free(hx_scope *scope);

/* Works out the columns that evaluators have asked for since the last call. */
void hx_scope_tabulate(hx_scope *scope);

/* The partner in which a symbol is read, and its unknown there, which is HX_NONE for particles. */
int hx_scope_partner(const hx_scope *scope, int symbol, int *unknown);

typedef struct {
    int column, partner, unknown;
} hx_input_source;

typedef struct {
    const hx_scope *scope;
    hx_program program;
    hx_input_source *sources; /* by input */
    hx_register **registers;  /* by thread */
} hx_zone_program;

/* What formulas read in the elements. */
typedef struct {
    const double *values;          /* a vector, with its ghosts */
    const hx_gradients *gradients; /* of those values */
    double *const *particles;      /* by species, then by place: as values of its symbol */
} hx_readings;

/* The scope must stay where it is, and be tabulated before a run. */
hx_zone_program hx_zone_program_of(hx_scope *scope, const int *outputs, int count);
void hx_zone_program_close(hx_zone_program *evaluator);

/* Flags the uniform slots that it reads, and returns whether it reads anything that can change. */
bool hx_zone_program_reads(const hx_zone_program *evaluator, bool *slots);

void hx_zone_program_set_uniform(const hx_zone_program *evaluator, const double *uniform);

/* Runs on a tile's points, and calls `take` for each output of each batch. */
typedef void hx_output_taker(void *context, int output, uint32_t point, uint32_t count, const double *values);
void hx_zone_program_run_tile(const hx_zone_program *evaluator, const hx_readings *readings, int thread,
                              uint32_t tile, hx_output_taker *take, void *context);

/* Copies or weighs `count` values, a whole number of groups. Spare points, which weigh nothing, get 0. */
void hx_copy_real(double *to, const double *values, const double *weights, uint32_t count);
void hx_weigh(double *to, const double *values, const double *weights, uint32_t count);

#endif

/* Runs a program on the rows of one region's elements. */
#ifndef HX_LATTICE_LOCAL_EVALUATOR_H
#define HX_LATTICE_LOCAL_EVALUATOR_H

#include "lattice/local/table.h"
#include "mesh/program.h"

typedef struct {
    hx_element_table *table;
    int region;
    hx_program program;
    hx_register **registers; /* by thread */
    double *const *rows;     /* by region, to be read in place of the table's; or NULL */
    const double *places;    /* by sample, then by element: what the program reads of position */
    double *tabulated;       /* the same, if it is the evaluator's own */
} hx_evaluator;

/* Up to HX_PROGRAM_LANES elements of one tile. */
typedef struct {
    uint32_t elements[HX_PROGRAM_LANES], count;
} hx_element_batch;

/* For vertices of the region's formulas. One that runs `often` tabulates all that depends on position alone,
 * and so works at the samples only. */
hx_evaluator hx_evaluator_make(hx_element_table *table, int region, const int *outputs, int count,
                               bool often);

/* Once the table is open, and before it runs at samples. */
void hx_evaluator_open(hx_evaluator *evaluator);
void hx_evaluator_free(hx_evaluator *evaluator);

typedef struct {
    hx_evaluator **items;
    int count;
} hx_evaluator_list;

/* Hands an evaluator over to the list, and returns where it is now. */
hx_evaluator *hx_evaluator_add(hx_evaluator_list *list, hx_evaluator evaluator);
void hx_evaluator_list_free(hx_evaluator_list *list);

/* For all threads. */
void hx_evaluator_prepare(const hx_evaluator *evaluator, const double *uniform);

/* Fills the batch with the next elements of a tile. It starts with a count of 0. Returns false at the end. */
bool hx_evaluator_next(const hx_evaluator *evaluator, uint32_t tile, hx_element_batch *batch);

/* At one sample of each element; the number may be any. */
void hx_evaluator_run(const hx_evaluator *evaluator, int thread, const hx_element_batch *batch,
                      uint64_t sample);

/* Gives each output's mean over all the samples of each element. */
void hx_evaluator_average(const hx_evaluator *evaluator, int thread, const hx_element_batch *batch,
                          hx_register *means);

/* At up to HX_PROGRAM_LANES given points. */
void hx_evaluator_run_at(const hx_evaluator *evaluator, int thread, const hx_mesh_point *points,
                         uint32_t count);

/* At every voxel or site of a tile. `take` gets them a batch at a time, with the outputs ready. */
void hx_evaluator_sweep(const hx_evaluator *evaluator, int thread, uint32_t tile,
                        void (*take)(void *context, const hx_mesh_point *points, uint32_t count),
                        void *context);

/* By lane. */
static inline const double *hx_evaluator_output(const hx_evaluator *evaluator, int thread, int output)
{
    return evaluator->registers[thread][evaluator->program.outputs[output]];
}

#endif

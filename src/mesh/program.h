/* Evaluates some vertices of a graph for many elements at once. Each operator runs over all lanes before the
 * next, so the cost of interpreting is shared and the loops are vectorised. What is the same in all elements
 * is worked out once. A lane's result does not depend on the others, or on the instruction set. */
#ifndef HX_MESH_PROGRAM_H
#define HX_MESH_PROGRAM_H

#include "mesh/graph.h"

enum { HX_PROGRAM_LANES = 64 };

/* One value for each lane. */
typedef double hx_register[HX_PROGRAM_LANES];

typedef struct {
    /* Step n fills register n. The uniform steps come first, then the inputs, and then the rest. */
    hx_vertex *steps;
    int first_input, first_operation, count;
    int *outputs, output_count; /* registers */
    bool *spread;               /* by uniform step: it is needed in all lanes */
    int *places, place_count;   /* see hx_program_compile() */
    bool reads_place;
} hx_program;

/* With `split_places`, the largest parts that depend on position alone are left out. The vertex places[n] is
 * then the input HX_INPUT_PLACE of index n, which the caller can tabulate. The graph may be freed afterwards.
 */
hx_program hx_program_compile(const hx_graph *graph, const int *outputs, int count, bool split_places);
void hx_program_free(hx_program *program);

/* Working memory for one thread, which the caller frees. */
hx_register *hx_program_registers(const hx_program *program);

/* Works out the uniform steps from `uniform`, by slot. They hold until the next call. */
void hx_program_prepare(const hx_program *program, const double *uniform, hx_register *registers);

/* A digest of the results of the uniform comparisons. The registers must be prepared again afterwards. */
uint64_t hx_program_switches(const hx_program *program, const double *uniform, hx_register *registers);

/* The caller has prepared the registers, and filled the first `lanes` of those of the inputs. */
void hx_program_run(const hx_program *program, hx_register *registers, uint32_t lanes);

#endif

/* Formulas as one graph, in which equal parts are shared and operators on numbers are worked out. A vertex is
 * named by its index, and comes after its operands. */
#ifndef HX_MESH_GRAPH_H
#define HX_MESH_GRAPH_H

#include "model/model.h"

typedef enum {
    HX_INPUT_UNIFORM, /* the same in all elements; by slot */
    HX_INPUT_PLACE,   /* a coordinate, by axis; or in a program, a part that depends on position alone */
    HX_INPUT_COUNT,   /* the molecules in the element, by species */
    HX_INPUT_STORED,  /* a value that each element keeps, by symbol */
    HX_INPUT_SPLIT,   /* by region: its size over that of its element here */
    HX_INPUT_CENTRAL, /* on a boundary: a stored value as it is in the middle of the element, by symbol */
    HX_INPUT_BOUNDARY /* a measure of that piece of the boundary; see fields/zones.h */
} hx_input_kind;

typedef struct {
    hx_input_kind kind;
    int index;
} hx_input;

/* Bits of what a vertex depends on. */
enum { HX_ON_UNIFORM = 1, HX_ON_PLACE = 2, HX_ON_ELEMENT = 4 };

typedef struct {
    hx_op op; /* HX_OP_SLOT is an input, and HX_OP_FIELD has the coordinates as operands */
    int operands[3], operand_count;
    int depends;
    double number;
    hx_input input;
    const hx_field *field; /* borrowed from the model */
} hx_vertex;

/* Starts as {0}. */
typedef struct {
    hx_vertex *vertices;
    int count;
    int *buckets, bucket_count; /* a hash table of one more than each index */
    const bool *real_counts;    /* by species: it is a field, so its count has no noise; may be NULL */
} hx_graph;

int hx_graph_number(hx_graph *graph, double number);
int hx_graph_input(hx_graph *graph, hx_input_kind kind, int index);
int hx_graph_unary(hx_graph *graph, hx_op op, int operand);
int hx_graph_binary(hx_graph *graph, hx_op op, int left, int right);
int hx_graph_if(hx_graph *graph, int condition, int then, int otherwise);

/* `slots` holds the vertex of each slot that the expression reads. */
int hx_graph_expression(hx_graph *graph, const hx_expr *expr, const int *slots);

/* Flags all that these vertices are computed from, themselves included. The caller frees the flags. */
bool *hx_graph_ancestry(const hx_graph *graph, const int *roots, int count);

void hx_graph_free(hx_graph *graph);

#endif

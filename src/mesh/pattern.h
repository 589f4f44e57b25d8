/* Evaluates the initial values that depend on position. */
#ifndef HX_MESH_PATTERN_H
#define HX_MESH_PATTERN_H

#include "network/network.h"

typedef struct {
    const hx_model *model;
    int *order, count; /* the symbols to work out, each after those that it reads */
    double *values;    /* by symbol */
} hx_pattern;

/* Prepares to evaluate these symbols, and all that they read. */
hx_pattern hx_pattern_make(const hx_network *network, const int *wanted, int wanted_count);

/* Evaluates `values` at a position, in metres. */
void hx_pattern_move(hx_pattern *pattern, const double position[3]);
void hx_pattern_free(hx_pattern *pattern);

#endif

/* Cuts a grid of units into one block for each rank, so that the heaviest block is as light as can be. */
#ifndef HX_PARALLEL_DECOMPOSITION_H
#define HX_PARALLEL_DECOMPOSITION_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int32_t units[3];
    const double *weights[3]; /* the load of each slice of units across an axis; all above 0 */
    bool periodic;
} hx_load;

typedef struct {
    int32_t blocks[3];       /* on each axis; ranks beyond their product are idle */
    int32_t low[3], high[3]; /* this rank's units; empty if it is idle */
    int neighbours[6];       /* by face (2 * axis + side): a rank or HX_NO_RANK */
} hx_decomposition;

hx_decomposition hx_decompose(const hx_load *load, int rank, int ranks);

#endif

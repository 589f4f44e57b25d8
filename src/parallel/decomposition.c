#include "parallel/decomposition.h"

#include "base/memory.h"
#include "parallel/exchange.h"

#include <math.h>
#include <stdlib.h>

/* Where block `block` of `blocks` starts: at the cut nearest to its share of the load, as long as
 * every block keeps a unit. Returns the heaviest block's share through `heaviest`. */
static int32_t cut(const double *weights, int32_t units, int32_t blocks, int32_t block, double *heaviest)
{
    double total = 0, passed = 0;
    for (int32_t unit = 0; unit < units; unit++)
        total += weights[unit];
    int32_t unit = 0, start = 0;
    *heaviest = 0;
    for (int32_t next = 1; next <= blocks; next++) {
        double before = passed, goal = total * next / blocks;
        do
            passed += weights[unit++];
        while (unit < units - (blocks - next) && (next == blocks || passed + weights[unit] / 2 < goal));
        *heaviest = fmax(*heaviest, (passed - before) / total);
        if (next == block)
            start = unit;
    }
    return start;
}

/* The heaviest block's share of the load, and a little for each face, which decides ties. */
static double cost(const hx_load *load, double *const shares[3], const int32_t blocks[3])
{
    double share = 1, faces = 0;
    for (int axis = 0; axis < 3; axis++) {
        share *= shares[axis][blocks[axis]];
        if (blocks[axis] > 1)
            faces += (1 - 0.01 * axis) * (blocks[axis] - 1) / load->units[axis];
    }
    return share * (1 + 0.01 * faces);
}

static void choose_blocks(const hx_load *load, int ranks, int32_t best[3])
{
    double *shares[3];
    for (int axis = 0; axis < 3; axis++) {
        shares[axis] = hx_allocate((size_t)load->units[axis] + 1, sizeof(double));
        for (int32_t blocks = 1; blocks <= load->units[axis] && blocks <= ranks; blocks++)
            cut(load->weights[axis], load->units[axis], blocks, 0, &shares[axis][blocks]);
        best[axis] = 1;
    }
    int32_t b[3];
    for (b[0] = 1; b[0] <= load->units[0] && b[0] <= ranks; b[0]++)
        for (b[1] = 1; b[1] <= load->units[1] && b[0] * b[1] <= ranks; b[1]++)
            for (b[2] = 1; b[2] <= load->units[2] && b[0] * b[1] * b[2] <= ranks; b[2]++)
                if (cost(load, shares, b) < cost(load, shares, best))
                    for (int axis = 0; axis < 3; axis++)
                        best[axis] = b[axis];
    for (int axis = 0; axis < 3; axis++)
        free(shares[axis]);
}

hx_decomposition hx_decompose(const hx_load *load, int rank, int ranks)
{
    hx_decomposition result = {0};
    choose_blocks(load, ranks, result.blocks);
    for (int face = 0; face < 6; face++)
        result.neighbours[face] = HX_NO_RANK;
    if (rank >= result.blocks[0] * result.blocks[1] * result.blocks[2])
        return result;

    for (int axis = 0, stride = 1; axis < 3; stride *= result.blocks[axis++]) {
        int32_t blocks = result.blocks[axis], block = rank / stride % blocks;
        double heaviest;
        result.low[axis] = cut(load->weights[axis], load->units[axis], blocks, block, &heaviest);
        result.high[axis] = cut(load->weights[axis], load->units[axis], blocks, block + 1, &heaviest);
        for (int side = 0; side < 2; side++) {
            int32_t other = block + 2 * side - 1;
            if (load->periodic || (other >= 0 && other < blocks))
                result.neighbours[2 * axis + side] = rank + ((other + blocks) % blocks - block) * stride;
        }
    }
    return result;
}

#include "wellmixed/sumtree.h"

#include "base/memory.h"

#include <stdlib.h>

enum { FAN = HX_SUMTREE_FAN };

void hx_sumtree_init(hx_sumtree *tree, int count)
{
    size_t inner = 1, leaves = FAN;
    for (; leaves < (size_t)count; leaves *= FAN)
        inner += leaves;
    /* The root comes last in its cache line, so that each set of children fills one. */
    double *lines = hx_allocate_aligned(FAN - 1 + inner + (size_t)count + FAN, sizeof *lines);
    *tree = (hx_sumtree){.nodes = lines + FAN - 1,
                         .first_leaf = (int)inner,
                         .is_stale = hx_allocate(inner, sizeof(bool)),
                         .stale = hx_allocate(inner + 1, sizeof(int))};
}

void hx_sumtree_free(hx_sumtree *tree)
{
    if (tree->nodes)
        free(tree->nodes - (FAN - 1));
    free(tree->is_stale);
    free(tree->stale);
}

static const double *children_of(const hx_sumtree *tree, int node)
{
    return tree->nodes + (size_t)node * FAN + 1;
}

double hx_sumtree_total(hx_sumtree *tree)
{
    /* The list grows as it is worked off, one level after another. */
    for (int n = 0; n < tree->stale_count; n++) {
        int node = tree->stale[n];
        const double *part = children_of(tree, node);
        tree->nodes[node] =
            ((part[0] + part[1]) + (part[2] + part[3])) + ((part[4] + part[5]) + (part[6] + part[7]));
        tree->is_stale[node] = false;
        if (node > 0)
            hx_sumtree_mark_parent(tree, node);
    }
    tree->stale_count = 0;
    return tree->nodes[0];
}

int hx_sumtree_find(const hx_sumtree *tree, double share)
{
    double goal = share * tree->nodes[0];
    int node = 0;
    while (node < tree->first_leaf) {
        const double *parts = children_of(tree, node);
        double before[FAN] = {0};
        int child = 0;
        /* Counting has no branch to mispredict. */
        for (int n = 1; n < FAN; n++) {
            before[n] = before[n - 1] + parts[n - 1];
            child += before[n] <= goal;
        }
        /* Rounding may carry the goal past the last weight. */
        while (child > 0 && parts[child] == 0)
            child--;
        goal -= before[child];
        node = node * FAN + 1 + child;
    }
    return node - tree->first_leaf;
}

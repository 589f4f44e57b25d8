/* Weights from which one is drawn in logarithmic time. Sums are worked out afresh, never adjusted, so
 * they hold no rounding from earlier weights. */
#ifndef HX_WELLMIXED_SUMTREE_H
#define HX_WELLMIXED_SUMTREE_H

#include <stdbool.h>

enum { HX_SUMTREE_FAN = 8 }; /* a cache line of doubles */

/* The children of node n are FAN * n + 1 to FAN * n + FAN, and all leaves are at one depth. */
typedef struct {
    double *nodes;
    int first_leaf;
    bool *is_stale; /* by inner node */
    int *stale, stale_count;
} hx_sumtree;

/* All weights start at 0. */
void hx_sumtree_init(hx_sumtree *tree, int count);
void hx_sumtree_free(hx_sumtree *tree);

static inline void hx_sumtree_mark_parent(hx_sumtree *tree, int node)
{
    unsigned parent = (unsigned)(node - 1) / HX_SUMTREE_FAN;
    tree->stale[tree->stale_count] = (int)parent;
    tree->stale_count += !tree->is_stale[parent];
    tree->is_stale[parent] = true;
}

static inline void hx_sumtree_set(hx_sumtree *tree, int item, double weight)
{
    tree->nodes[tree->first_leaf + item] = weight;
    hx_sumtree_mark_parent(tree, tree->first_leaf + item);
}

/* Brings the sums up to date. */
double hx_sumtree_total(hx_sumtree *tree);

/* The item that holds this share (from 0 to 1) of the total, which is up to date and above 0. Its weight
 * is never 0. */
int hx_sumtree_find(const hx_sumtree *tree, double share);

#endif

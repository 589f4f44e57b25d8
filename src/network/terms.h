/* A kinetic law multiplied out into a sum of terms, with every constant replaced by its value and every
 * assignment rule by its formula. Two laws that are the same polynomial get the same terms, however they
 * are spelt; and since nothing is sampled, a law that only comes close to a polynomial is not taken for one.
 */
#ifndef HX_NETWORK_TERMS_H
#define HX_NETWORK_TERMS_H

#include "model/tree.h"
#include "network/network.h"

/* What would need more than these stays whole, as one factor. */
enum { HX_MOST_FACTORS = 10, HX_MOST_TERMS = 48 };

typedef struct {
    const hx_node *node; /* of the model: a slot that varies, or a part that does not multiply out */
    double power;
    bool never_negative; /* the node's value */
} hx_factor;

typedef struct {
    double coefficient;
    hx_factor factors[HX_MOST_FACTORS];
    int factor_count;
} hx_product;

typedef struct {
    hx_product *terms;
    int count;
} hx_sum;

/* By symbol: the terms of its rule, and so of each reaction's law. Reads the network's roles, initial
 * values and `varies`. */
hx_sum *hx_terms_of_rules(const hx_network *network);
void hx_terms_free(hx_sum *sums, int count);

/* The power of a slot in a term; 0 if it is not one of its factors. */
double hx_product_power(const hx_product *term, int slot);

/* Proven for all states; false may also mean that it is not known. */
bool hx_sum_never_negative(const hx_sum *sum);

hx_expr *hx_sum_expression(const hx_sum *sum);

#endif

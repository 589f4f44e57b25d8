/* Some rules blind their products: for a short time these cannot react with one another. A molecule's mark
 * records that. It holds a random family number, a flag for twins, and the epoch of the molecule's birth.
 * Products of a catalyst take the catalyst's family and are not twins, so two of them react freely if they
 * are of one species. */
#ifndef HX_LATTICE_REACTION_MARK_H
#define HX_LATTICE_REACTION_MARK_H

#include "lattice/engine.h"

enum {
    HX_BLIND_EPOCHS = 8,
    HX_EPOCH_MASK = 0xfff,
    HX_TWIN = 0x1000,
    HX_NON_FAMILY_MASK = HX_TWIN | HX_EPOCH_MASK
};

/* The mark of a molecule that is related to none, and no longer young. */
static inline uint32_t hx_mark_unrelated(const hx_lattice *lattice, hx_tile *tile)
{
    if (!lattice->chemistry.marks)
        return 0;
    return (hx_random_word(&tile->random) & ~(uint32_t)HX_NON_FAMILY_MASK) |
           ((lattice->epoch - HX_BLIND_EPOCHS) & HX_EPOCH_MASK);
}

static inline uint32_t hx_mark_newborn(const hx_lattice *lattice, uint32_t family, bool twin)
{
    return (family & ~(uint32_t)HX_NON_FAMILY_MASK) | (twin ? HX_TWIN : 0) | (lattice->epoch & HX_EPOCH_MASK);
}

static inline bool hx_mark_young(const hx_lattice *lattice, uint32_t mark)
{
    return ((lattice->epoch - mark) & HX_EPOCH_MASK) < HX_BLIND_EPOCHS;
}

static inline bool hx_marks_blind(const hx_lattice *lattice, const hx_molecule *a, const hx_molecule *b)
{
    return lattice->chemistry.marks && (a->mark ^ b->mark) <= HX_NON_FAMILY_MASK &&
           (hx_mark_young(lattice, a->mark) || hx_mark_young(lattice, b->mark)) &&
           (a->species != b->species || (a->mark & b->mark & HX_TWIN));
}

#endif

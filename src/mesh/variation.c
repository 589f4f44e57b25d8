#include "mesh/variation.h"

#include "base/memory.h"

#include <stdlib.h>

bool hx_variation_reaches(const hx_variation *variation, int region, int home)
{
    const hx_region *regions = variation->space->regions;
    if (home == region || home == HX_EVERYWHERE)
        return true;
    if (region < 0 || home < 0 || !regions[region].membrane)
        return false;
    const int *sides = variation->space->spatial->domains[regions[region].domain].sides;
    return regions[home].domain == sides[0] || regions[home].domain == sides[1];
}

bool hx_variation_assigns_locally(const hx_variation *variation, int symbol)
{
    return variation->pointwise && variation->kinds[symbol] != HX_UNIFORM;
}

bool hx_variation_stores(const hx_variation *variation, int region, int symbol)
{
    return variation->kinds[symbol] == HX_STORED &&
           (variation->homes[symbol] == region || variation->homes[symbol] == HX_EVERYWHERE);
}

static int region_of(const hx_variation *variation, int compartment)
{
    int region = compartment == HX_NONE ? HX_NONE : variation->compartment_regions[compartment];
    return region != HX_NONE && variation->space->regions[region].voxels > 0 ? region : HX_NONE;
}

/* Where a symbol would live if it varied; HX_NONE if it cannot. */
static int first_home(const hx_variation *variation, int slot, const bool *held)
{
    const hx_model *model = variation->network->model;
    const hx_symbol *symbol = &model->symbols[slot];
    if (symbol->kind == HX_SYMBOL_SPECIES)
        return held[symbol->index] || variation->network->roles[symbol->index] == HX_ROLE_GIVEN
                   ? region_of(variation, model->species[symbol->index].compartment)
                   : HX_NONE;
    if (symbol->kind == HX_SYMBOL_REACTION)
        return region_of(variation, model->reactions[symbol->index].local_compartment);
    return symbol->kind == HX_SYMBOL_PARAMETER || (slot >= HX_SLOT_X && slot <= HX_SLOT_Z) ? HX_EVERYWHERE
                                                                                           : HX_NONE;
}

/* Two volumes meet on their membrane. A sum over both is no formula of that membrane, though, so they are
 * taken to meet only for a symbol that is `used_locally`. */
static int common_home(const hx_variation *variation, int one, int other, bool used_locally)
{
    if (hx_variation_reaches(variation, one, other))
        return one;
    if (hx_variation_reaches(variation, other, one))
        return other;
    for (int region = 0; region < variation->space->region_count && used_locally; region++)
        if (hx_variation_reaches(variation, region, one) && hx_variation_reaches(variation, region, other))
            return region;
    return HX_NO_COMMON_PLACE;
}

/* Passes the variation of what a formula reads on to its symbol. Returns whether that changed anything. */
static bool inherit(hx_variation *variation, int slot, const hx_expr *formula, hx_variation_kind kind,
                    const bool *read_by_laws)
{
    hx_variation_kind old_kind = variation->kinds[slot];
    int old_home = variation->homes[slot], count;
    const int *slots = hx_expr_slots(formula, &count);
    if (old_home == HX_NONE || old_kind == HX_HELD)
        return false;
    bool varies = old_kind != HX_UNIFORM;
    for (int n = 0; n < count; n++) {
        if (variation->kinds[slots[n]] == HX_UNIFORM)
            continue;
        varies = true;
        if (variation->network->model->symbols[slot].kind == HX_SYMBOL_PARAMETER)
            variation->homes[slot] =
                common_home(variation, variation->homes[slot], variation->homes[slots[n]],
                            kind == HX_STORED || read_by_laws[slot]);
    }
    if (formula && varies)
        variation->kinds[slot] = kind;
    return variation->kinds[slot] != old_kind || variation->homes[slot] != old_home;
}

static bool spread(hx_variation *variation, const bool *read_by_laws)
{
    const hx_model *model = variation->network->model;
    bool changed = false;
    for (int n = 0; n < model->rule_count; n++)
        changed |= inherit(variation, model->rule_order[n], model->symbols[model->rule_order[n]].rule,
                           HX_COMPUTED, read_by_laws);
    for (int slot = 0; slot < model->symbol_count && variation->pointwise; slot++)
        changed |= inherit(variation, slot, model->symbols[slot].rate, HX_STORED, read_by_laws);
    for (int e = 0; e < model->event_count && variation->pointwise; e++)
        for (int n = 0; n < model->events[e].assignment_count; n++)
            changed |= inherit(variation, model->events[e].assignments[n].symbol,
                               model->events[e].assignments[n].value, HX_STORED, read_by_laws);
    return changed;
}

hx_variation hx_variation_find(const hx_network *network, const hx_space *space,
                               const int *compartment_regions, const bool *held, bool pointwise)
{
    const hx_model *model = network->model;
    size_t slots = (size_t)model->symbol_count;
    hx_variation variation = {network,
                              space,
                              compartment_regions,
                              hx_allocate(slots, sizeof(hx_variation_kind)),
                              hx_allocate(slots, sizeof(int)),
                              pointwise};
    bool *read_by_laws = hx_allocate(slots, sizeof *read_by_laws);
    for (int slot = 0; slot < model->symbol_count; slot++) {
        const hx_symbol *symbol = &model->symbols[slot];
        variation.homes[slot] = first_home(&variation, slot, held);
        if (variation.homes[slot] == HX_NONE)
            continue;
        if (symbol->kind == HX_SYMBOL_SPECIES && held[symbol->index])
            variation.kinds[slot] = HX_HELD;
        else if (network->patterned[slot] && !symbol->rule)
            variation.kinds[slot] = HX_PATTERN;
        if (symbol->kind == HX_SYMBOL_REACTION)
            hx_model_mark_reads(model, symbol->rule, read_by_laws);
    }
    while (spread(&variation, read_by_laws))
        continue;
    free(read_by_laws);
    return variation;
}

void hx_variation_free(hx_variation *variation)
{
    free(variation->kinds);
    free(variation->homes);
}

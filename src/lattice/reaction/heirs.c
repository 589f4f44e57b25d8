#include "lattice/reaction/heirs.h"

#include "base/memory.h"

#include <stdlib.h>

/* In rising order of a product's claim to be the heir. */
typedef enum { PARTNER = -1, UNKNOWN, OWN } kinship;

typedef struct {
    int *parents;      /* by species, as a union-find forest of the families */
    kinship *kinships; /* by a family's root */
} lineage;

static int family_of(const lineage *self, int species)
{
    while (self->parents[species] != species)
        species = self->parents[species] = self->parents[self->parents[species]];
    return species;
}

static kinship *kinship_of(const lineage *self, int species)
{
    return &self->kinships[family_of(self, species)];
}

static int list_consumed(const hx_compiled_rule *compiled, int consumed[2])
{
    int count = 0;
    for (int role = 0; role < compiled->rule->reactant_count; role++)
        if (!compiled->survives[role])
            consumed[count++] = compiled->rule->reactants[role];
    return count;
}

/* Returns the heir, or HX_NONE if the rule has none as far as is known. */
static int follow(const lineage *self, const hx_compiled_rule *compiled)
{
    int consumed[2], count = list_consumed(compiled, consumed), own = 0, made = compiled->made_count;
    while (own < count && *kinship_of(self, consumed[own]) != OWN)
        own++;
    if (own == count || made == 0)
        return HX_NONE;
    if (count == 2 && *kinship_of(self, consumed[!own]) == UNKNOWN)
        *kinship_of(self, consumed[!own]) = PARTNER;
    int heir = own % made;
    for (int n = 0; n < made; n++)
        if (*kinship_of(self, compiled->made[n]) > *kinship_of(self, compiled->made[heir]))
            heir = n;
    *kinship_of(self, compiled->made[heir]) = OWN;
    return heir;
}

/* Follows the rules with one product as far as they lead, since they leave no doubt, or else the first that
 * has several. Returns whether any was new. */
static bool follow_some(const lineage *self, const hx_compiled_rule *rules, int rule_count, bool several,
                        int *heirs)
{
    bool any = false;
    for (int n = 0; n < rule_count && !(any && several); n++)
        if (heirs[n] == HX_NONE && (rules[n].made_count > 1) == several)
            any |= (heirs[n] = follow(self, &rules[n])) != HX_NONE;
    return any;
}

void hx_heirs_find(const hx_compiled_rule *rules, int rule_count, int species_count, int species, int *heirs)
{
    lineage self = {hx_allocate((size_t)species_count, sizeof(int)),
                    hx_allocate((size_t)species_count, sizeof(kinship))};
    for (int n = 0; n < species_count; n++)
        self.parents[n] = n;
    for (int n = 0; n < rule_count; n++) {
        int consumed[2];
        heirs[n] = HX_NONE;
        if (list_consumed(&rules[n], consumed) == 1 && rules[n].made_count == 1)
            self.parents[family_of(&self, consumed[0])] = family_of(&self, rules[n].made[0]);
    }
    *kinship_of(&self, species) = OWN;
    while (follow_some(&self, rules, rule_count, false, heirs) ||
           follow_some(&self, rules, rule_count, true, heirs))
        continue;
    free(self.parents);
    free(self.kinships);
}

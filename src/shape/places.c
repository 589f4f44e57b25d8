/* A reaction happens where the species that it changes and those that its law reads all meet: in their one
 * volume, on their membrane, or on the surface between their two volumes. */
#include "shape/places.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* Four different domains never meet, so no more are kept. */
typedef struct {
    int domains[4], count;
} domain_set;

bool hx_species_is_uniform(const hx_model *model, int species)
{
    return !hx_species_reacts(model, species) && !model->symbols[model->species[species].symbol].rule;
}

static bool borders(const hx_cell *cell, int surface, int volume)
{
    const hx_domain *domain = &cell->assembly.spatial->domains[surface];
    return domain->membrane && (domain->sides[0] == volume || domain->sides[1] == volume);
}

bool hx_cell_reaches(const hx_cell *cell, int place, int species)
{
    int domain = cell->domains[cell->model->species[species].compartment];
    return domain == HX_NONE || domain == place || borders(cell, place, domain);
}

static void include(const hx_cell *cell, domain_set *set, int species)
{
    int domain = cell->domains[cell->model->species[species].compartment];
    for (int n = 0; n < set->count; n++)
        if (set->domains[n] == domain)
            return;
    if (domain != HX_NONE && set->count < (int)HX_LENGTH(set->domains))
        set->domains[set->count++] = domain;
}

/* HX_NONE if there is no such place, or the set is empty. */
static int meeting_place(const hx_cell *cell, const domain_set *set)
{
    if (set->count < 2)
        return set->count ? set->domains[0] : HX_NONE;
    int place = HX_NONE;
    for (int n = 0; n < set->count; n++)
        place = hx_cell_is_volume(cell, set->domains[n]) ? place : set->domains[n];
    if (place == HX_NONE)
        place = hx_assembly_surface(&cell->assembly, set->domains[0], set->domains[1]);
    for (int n = 0; n < set->count; n++)
        if (set->domains[n] != place && !borders(cell, place, set->domains[n]))
            return HX_NONE;
    return hx_assembly_size(&cell->assembly, place) > 0 ? place : HX_NONE;
}

static const char *name_of(const hx_cell *cell, int domain)
{
    return hx_cell_id(cell, hx_cell_compartment_in(cell, domain));
}

/* Two domains of a set that has no meeting place: a pair that does not touch, if there is one. */
static domain_set pair_apart(const hx_cell *cell, const domain_set *set)
{
    for (int a = 0; a < set->count; a++) {
        for (int b = a + 1; b < set->count; b++) {
            domain_set pair = {{set->domains[a], set->domains[b]}, 2};
            if (meeting_place(cell, &pair) == HX_NONE)
                return pair;
        }
    }
    return *set;
}

static bool refuse_apart(const hx_cell *cell, const char *reaction, const domain_set *set, hx_error *error)
{
    domain_set pair = pair_apart(cell, set);
    if (pair.count > 2)
        return hx_fail(
            error, HX_USAGE,
            "reaction '%s' joins '%s', '%s' and '%s', which meet on no one surface; make one of them a "
            "--membrane, or give it no shape",
            reaction, name_of(cell, set->domains[0]), name_of(cell, set->domains[1]),
            name_of(cell, set->domains[2]));
    return hx_fail(
        error, HX_USAGE,
        "reaction '%s' joins '%s' and '%s', whose shapes do not touch; let them touch, or give one of them "
        "no shape, so that it stays well mixed",
        reaction, name_of(cell, pair.domains[0]), name_of(cell, pair.domains[1]));
}

static int participant(const hx_reaction *reaction, int n)
{
    return (n < reaction->reactant_count ? reaction->reactants[n]
                                         : reaction->products[n - reaction->reactant_count])
        .species;
}

static bool place_reaction(const hx_cell *cell, const hx_reaction *reaction, const bool *reads,
                           hx_reaction_place *place, hx_notes *notes, hx_error *error)
{
    const hx_model *model = cell->model;
    const char *id = model->symbols[reaction->symbol].id;
    int count = reaction->reactant_count + reaction->product_count;
    domain_set changed = {0};
    for (int n = 0; n < count; n++)
        if (hx_species_reacts(model, participant(reaction, n)))
            include(cell, &changed, participant(reaction, n));
    *place = (hx_reaction_place){meeting_place(cell, &changed), false};
    if (place->domain == HX_NONE)
        return changed.count == 0 || refuse_apart(cell, id, &changed, error);
    domain_set needed = changed;
    for (int n = 0; n < model->species_count; n++)
        if (reads[model->species[n].symbol] && !hx_species_is_uniform(model, n))
            include(cell, &needed, n);
    /* A fixed concentration that is taken up is a bath, which feeds the reaction through a surface. One that
     * the law does not read is only a name for a source or a sink. */
    domain_set with_baths = needed;
    for (int n = 0; n < count; n++)
        if (reads[model->species[participant(reaction, n)].symbol])
            include(cell, &with_baths, participant(reaction, n));
    int domain = meeting_place(cell, &with_baths);
    domain = domain == HX_NONE ? meeting_place(cell, &needed) : domain;
    if (domain != HX_NONE) {
        *place = (hx_reaction_place){domain, true};
        return true;
    }
    domain_set pair = pair_apart(cell, &needed);
    hx_notes_warn(
        notes,
        "the law of reaction '%s' reads species of '%s' and '%s', which do not meet where it happens, so "
        "it runs on the compartments' means",
        id, name_of(cell, pair.domains[0]), name_of(cell, pair.domains[pair.count - 1]));
    return true;
}

bool hx_cell_place_reactions(const hx_cell *cell, hx_reaction_place *places, hx_notes *notes, hx_error *error)
{
    const hx_model *model = cell->model;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads), fine = true;
    for (int n = 0; n < model->reaction_count && fine; n++) {
        memset(reads, 0, (size_t)model->symbol_count * sizeof *reads);
        hx_model_mark_reads(model, model->symbols[model->reactions[n].symbol].rule, reads);
        fine = place_reaction(cell, &model->reactions[n], reads, &places[n], notes, error);
    }
    free(reads);
    return fine;
}

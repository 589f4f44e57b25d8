#include "plan/make.h"

#include "plan/encounters.h"
#include "plan/faces.h"
#include "plan/population.h"
#include "plan/rules.h"
#include "plan/walks.h"

#include <string.h>

static bool misfit(hx_plan_builder *builder, const char *what)
{
    return hx_fail(builder->error, HX_REFUSED,
                   "the stored choice of %s does not fit the model as this hexcyte reads it; resume it with "
                   "the build that wrote the checkpoint",
                   what);
}

static bool follow_treatments(hx_plan_builder *builder)
{
    for (int c = 0; c < builder->network->channel_count; c++) {
        hx_treatment chosen = builder->choices->treatments[c];
        if (chosen == HX_TREAT_COMPARTMENT || chosen == HX_TREAT_NEIGHBOURHOOD)
            hx_make_propensity(builder, c);
        if (chosen == HX_TREAT_COMPARTMENT)
            builder->plan->treatments[c] = chosen;
        if (chosen != builder->plan->treatments[c] ||
            (chosen == HX_TREAT_NEIGHBOURHOOD && builder->choices->mesh[0] == 0))
            return misfit(builder, "how to simulate a reaction");
    }
    return true;
}

static bool check_walks(hx_plan_builder *builder)
{
    const hx_choices *choices = builder->choices;
    const hx_plan *plan = builder->plan;
    if (choices->plan_species_count != plan->species_count)
        return misfit(builder, "walks");
    for (int walk = HX_NONE; walk < choices->walk_count; walk++) {
        int members = 0, region = HX_NONE;
        bool transported = false;
        for (int s = 0; s < plan->species_count; s++) {
            if (choices->species_walks[s] != walk)
                continue;
            if (members++ == 0 && walk != HX_NONE)
                region = builder->regions[s];
            transported |= walk != HX_NONE && plan->species[s].transport != NULL;
            if (builder->regions[s] != region ||
                (transported && (members > 1 || choices->walks[walk].by_touch)))
                return misfit(builder, "walks");
        }
        if (walk != HX_NONE && (region == HX_NONE || members > HX_WALK_SPECIES))
            return misfit(builder, "walks");
    }
    return true;
}

static bool add_lattice(hx_plan_builder *builder, const hx_space *surveyed, const hx_sharing *sharing)
{
    const hx_choices *choices = builder->choices;
    hx_plan *plan = builder->plan;
    if (builder->shaped != (choices->box_count == 0))
        return misfit(builder, "regions");
    for (int axis = 0; axis < 3; axis++)
        if (!hx_tiles_fit((uint32_t)choices->size[axis], (uint32_t)choices->tiles[axis],
                          builder->settings->boundary == HX_BOUNDARY_PERIODIC))
            return misfit(builder, "tiles");
    if (!hx_tile_row_fits(&choices->tile_row, choices->size, choices->tiles))
        return misfit(builder, "tiles");
    hx_plan_add_space(builder, surveyed, sharing);
    if (!hx_plan_add_species(builder))
        return false;
    hx_plan_add_rules(builder);
    if (!follow_treatments(builder) || !check_walks(builder))
        return false;
    hx_plan_add_probabilities(builder);
    if (!hx_plan_add_faces(builder))
        return false;
    hx_plan_add_walks(builder);
    plan->reaction_interval = choices->reaction_interval;
    plan->census_interval = choices->census_interval;
    plan->peak_molecules = choices->peak_molecules;
    memcpy(plan->tiles, choices->tiles, sizeof plan->tiles);
    return true;
}

hx_plan *hx_plan_make(const hx_network *network, const hx_settings *settings, const hx_choices *choices,
                      const hx_space *surveyed, const hx_sharing *sharing, hx_error *error)
{
    hx_notes told_already = {0};
    hx_plan_builder builder = hx_plan_builder_start(network, settings, choices, &told_already, error);
    hx_plan *plan = builder.plan;
    hx_plan_add_scale(&builder);
    plan->cost = choices->cost;
    if (plan->solver == HX_SOLVER_PDE)
        hx_plan_add_space(&builder, surveyed, sharing);
    bool made = plan->solver != HX_SOLVER_LATTICE || add_lattice(&builder, surveyed, sharing);
    if (made)
        builder.plan = NULL;
    hx_plan_builder_free(&builder);
    hx_notes_free(&told_already);
    return made ? plan : NULL;
}

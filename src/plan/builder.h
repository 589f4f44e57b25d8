/* A plan while it is built, stage by stage. Each stage reads the choices that it needs and no later ones, so
 * a policy can build as it chooses, and see what its earlier choices imply. */
#ifndef HX_PLAN_BUILDER_H
#define HX_PLAN_BUILDER_H

#include "plan/plan.h"

/* A channel as a rule; valid while its treatment is HX_TREAT_RULE. */
typedef struct {
    hx_rule rule;
    double constant; /* firings a time unit, over the product of its reactants' counts */
    int rival;       /* the next channel that goes by the same encounter, in a ring */
} hx_channel_rule;

typedef struct {
    hx_plan *plan;
    const hx_network *network;
    const hx_model *model;
    const hx_settings *settings;
    const hx_choices *choices;
    hx_notes *notes;
    hx_error *error;

    bool shaped;            /* the model has a geometry that is more than one evenly filled box */
    int *regions;           /* by species of the plan; HX_NONE off the lattice */
    hx_channel_rule *rules; /* by channel */
} hx_plan_builder;

/* With an empty plan. Freeing the builder frees the plan too, unless the caller has set `plan` to NULL. */
hx_plan_builder hx_plan_builder_start(const hx_network *network, const hx_settings *settings,
                                      const hx_choices *choices, hx_notes *notes, hx_error *error);
void hx_plan_builder_free(hx_plan_builder *builder);

/* Whether molecules enter or leave through the faces of the model's geometry. */
bool hx_has_boundary_flows(const hx_network *network);

static inline bool hx_is_rule(const hx_plan_builder *builder, int channel, hx_rule_kind kind)
{
    return builder->plan->treatments[channel] == HX_TREAT_RULE && builder->rules[channel].rule.kind == kind;
}

static inline bool hx_is_encounter(const hx_plan_builder *builder, int channel)
{
    return hx_is_rule(builder, channel, HX_RULE_COLLISION) || hx_is_rule(builder, channel, HX_RULE_CROSSING);
}

/* The first stage: the scale, each species' form, and the initial values at that scale. */
void hx_plan_add_scale(hx_plan_builder *builder);

/* The second: the grid and its regions. A `surveyed` space for the same choices saves measuring them. */
void hx_plan_add_space(hx_plan_builder *builder, const hx_space *surveyed, const hx_sharing *sharing);

#endif

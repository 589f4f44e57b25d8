#include "wellmixed/direct.h"

#include "base/memory.h"

#include <stdlib.h>

void hx_direct_init(hx_direct *direct, hx_counts *counts, bool *channels)
{
    const hx_network *network = counts->network;
    size_t species_count = (size_t)network->model->species_count;
    *direct = (hx_direct){.counts = counts,
                          .feeds_rules = hx_rules_flags(counts->rules),
                          .dependants = hx_allocate(species_count, sizeof(hx_dependants)),
                          .changed = hx_allocate(species_count + 1, sizeof(int)),
                          .all_changed = true,
                          .last_updates = hx_allocate((size_t)network->channel_count, sizeof(uint64_t))};
    direct->channels = channels;
    hx_sumtree_init(&direct->tree, network->channel_count);
    bool *read = hx_rules_flags(counts->rules);
    for (int c = 0; c < network->channel_count; c++)
        if (channels[c] && counts->actions[c].first == HX_NONE)
            hx_formulas_flag_reads(&(hx_formulas){&(hx_formula){HX_NONE, network->channels[c].rate}, 1},
                                   read);
    direct->behind = hx_formulas_behind(&counts->rules->formulas, read);
    hx_formulas_flag_reads(&direct->behind, direct->feeds_rules);
    free(read);
}

void hx_direct_free(hx_direct *direct)
{
    for (int s = 0; direct->dependants && s < direct->counts->network->model->species_count; s++) {
        free(direct->dependants[s].rules.items);
        free(direct->dependants[s].channels.items);
    }
    free(direct->dependants);
    free(direct->changed);
    free(direct->last_updates);
    free(direct->feeds_rules);
    free(direct->behind.items);
    free(direct->channels);
    hx_sumtree_free(&direct->tree);
}

void hx_direct_add_channels(hx_direct *direct, const bool *channels)
{
    const hx_network *network = direct->counts->network;
    for (int c = 0; c < network->channel_count; c++)
        direct->channels[c] |= channels[c];
    for (hx_dependants *one = direct->dependants; one != direct->dependants + network->model->species_count;
         one++) {
        free(one->rules.items);
        free(one->channels.items);
        *one = (hx_dependants){.changed = one->changed};
    }
    direct->all_changed = true;
}

static void add_readers(const hx_direct *direct, int slot, hx_channel_list *list)
{
    const hx_channel_list *readers = &direct->counts->network->readers[slot];
    for (int n = 0; n < readers->count; n++)
        if (direct->channels[readers->items[n]])
            *HX_APPEND(list->items, list->count) = readers->items[n];
}

static void find_dependants(hx_direct *direct, int species)
{
    const hx_rules *rules = direct->counts->rules;
    hx_dependants *dependants = &direct->dependants[species];
    int symbol = rules->model->species[species].symbol;
    dependants->known = true;
    add_readers(direct, symbol, &dependants->channels);
    if (!direct->feeds_rules[rules->stores[species]])
        return;
    bool *changed = hx_rules_flags(rules);
    changed[rules->stores[species]] = true;
    dependants->rules = hx_formulas_after(&direct->behind, changed);
    free(changed);
    /* The network's table does not know that a species which sets a volume dilutes the others in it. */
    for (int n = 0; n < dependants->rules.count; n++) {
        int slot = dependants->rules.items[n].slot;
        if (slot != symbol && !rules->model->symbols[slot].rule)
            add_readers(direct, slot, &dependants->channels);
    }
}

static inline bool update_channel(hx_direct *direct, int channel, hx_error *error)
{
    double propensity =
        direct->dormant && direct->dormant[channel] ? 0 : hx_counts_propensity(direct->counts, channel);
    hx_sumtree_set(&direct->tree, channel, propensity);
    return hx_propensity_is_valid(propensity) || hx_counts_blame(direct->counts, channel, error);
}

/* Mass action is cheaper to work out again than to look up. */
static inline bool is_repeated(hx_direct *direct, int channel)
{
    if (direct->counts->actions[channel].first != HX_NONE)
        return false;
    bool repeated = direct->last_updates[channel] == direct->updates;
    direct->last_updates[channel] = direct->updates;
    return repeated;
}

static bool update_all(hx_direct *direct, hx_error *error)
{
    direct->all_changed = false;
    while (direct->changed_count > 0)
        direct->dependants[direct->changed[--direct->changed_count]].changed = false;
    hx_formulas_apply(&direct->behind, direct->counts->rules->values);
    for (int c = 0; c < direct->counts->network->channel_count; c++)
        if (direct->channels[c] && !update_channel(direct, c, error))
            return false;
    return true;
}

bool hx_direct_update(hx_direct *direct, hx_error *error)
{
    if (direct->all_changed)
        return update_all(direct, error);
    int count = direct->changed_count;
    direct->changed_count = 0;
    direct->updates++;
    /* A rule that depends on several changed species is applied once for each, so its last value is right. */
    for (int n = 0; n < count; n++) {
        hx_dependants *dependants = &direct->dependants[direct->changed[n]];
        dependants->changed = false;
        if (!dependants->known)
            find_dependants(direct, direct->changed[n]);
        hx_formulas_apply(&dependants->rules, direct->counts->rules->values);
    }
    for (int n = 0; n < count; n++) {
        hx_channel_list channels = direct->dependants[direct->changed[n]].channels;
        for (int c = 0; c < channels.count; c++)
            if (!is_repeated(direct, channels.items[c]) && !update_channel(direct, channels.items[c], error))
                return false;
    }
    return true;
}

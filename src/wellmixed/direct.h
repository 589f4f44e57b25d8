/* Gillespie's direct method, for the channels whose propensities stay as they are until something
 * jumps. A change of a count updates only the rules and propensities that depend on it. */
#ifndef HX_WELLMIXED_DIRECT_H
#define HX_WELLMIXED_DIRECT_H

#include "wellmixed/counts.h"
#include "wellmixed/sumtree.h"

/* The rules and channels that depend on a species' count. They are listed when that count first changes. */
typedef struct {
    bool known, changed;
    hx_formulas rules;
    hx_channel_list channels;
} hx_dependants;

typedef struct {
    hx_counts *counts;
    bool *channels;      /* by channel: whether the direct method runs it */
    const bool *dormant; /* by channel: it does not fire for the time being; may be NULL */
    hx_formulas behind;  /* the rules that their laws read */
    bool *feeds_rules;   /* by slot */
    hx_sumtree tree;
    hx_dependants *dependants; /* by species */
    int *changed, changed_count;
    bool all_changed;
    uint64_t updates,
        *last_updates; /* by channel, so that a law that reads several changes is evaluated once */
} hx_direct;

/* Takes over `channels`. */
void hx_direct_init(hx_direct *direct, hx_counts *counts, bool *channels);
void hx_direct_free(hx_direct *direct);

/* From now on it also fires the flagged channels, which are mass action. */
void hx_direct_add_channels(hx_direct *direct, const bool *channels);

static inline void hx_direct_note_change(hx_direct *direct, int species)
{
    direct->changed[direct->changed_count] = species;
    direct->changed_count += !direct->dependants[species].changed;
    direct->dependants[species].changed = true;
}

/* Brings the propensities up to date with the changes noted, or with everything if `all_changed`. */
bool hx_direct_update(hx_direct *direct, hx_error *error) HX_MUST_USE;

#endif

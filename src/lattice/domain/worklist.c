#include "lattice/domain/worklist.h"

#include <math.h>

enum {
    /* Molecules that step in a pass. Between these two, whether threads gain depends on the machine. */
    FEWEST_SHARED_HOPS = 600,
    ALWAYS_SHARED_HOPS = 6000,
    SPELL_HOPS = 500000, /* a millisecond or two */
    SPELLS_A_TRY = 24    /* of the way that was slower */
};

void hx_worklist_review(hx_lattice *lattice)
{
    hx_sharing_record *record = &lattice->sharing;
    record->hops += lattice->pass.molecules;
    if (record->hops < SPELL_HOPS)
        return;
    double now = hx_clock(), cost = (now - record->since) / (double)record->hops;
    double *known = &record->costs[record->shared];
    /* A spell may have been held up by something else, so a cost rises only slowly. */
    if (record->since > 0)
        *known = *known > 0 ? fmin((*known + cost) / 2, 1.1 * *known) : cost;
    record->shared = (record->costs[true] < record->costs[false]) != (++record->spells % SPELLS_A_TRY == 0);
    record->since = now;
    record->hops = 0;
}

void hx_worklist_share(hx_lattice *lattice, hx_task *task, void *context, uint32_t items, bool light)
{
    uint64_t hops = lattice->pass.molecules;
    if (hops >= ALWAYS_SHARED_HOPS || (!light && lattice->sharing.shared && hops >= FEWEST_SHARED_HOPS))
        hx_team_share(lattice->team, task, context, items);
    else
        for (uint32_t item = 0; item < items; item++)
            task(context, 0, item);
}

typedef struct {
    const uint32_t *worklist;
    hx_task *task;
    void *context;
} tile_task;

static void run_tile_task(void *context, int thread, uint32_t item)
{
    const tile_task *given = context;
    given->task(given->context, thread, given->worklist[item]);
}

void hx_each_tile_by_colour(hx_lattice *lattice, hx_task *task, void *context)
{
    for (int colour = 0; colour < HX_COLOURS; colour++) {
        uint32_t count = 0;
        const hx_tile_set *tiles = hx_set_of(lattice, lattice->coloured, colour);
        for (uint32_t word = 0; word < lattice->set_words; word++)
            count = hx_worklist_add(lattice, count, word, tiles[word]);
        hx_team_share(lattice->team, run_tile_task, &(tile_task){lattice->worklist, task, context}, count);
    }
}

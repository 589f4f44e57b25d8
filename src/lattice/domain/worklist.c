#include "lattice/domain/worklist.h"

enum { FEWEST_SHARED_HOPS = 6000 };

void hx_worklist_share(hx_lattice *lattice, hx_task *task, void *context, uint32_t items)
{
    if (lattice->pass.molecules >= FEWEST_SHARED_HOPS)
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

#include "lattice/fetch.h"

#include "lattice/hollow.h"

enum { LINE_WORDS = 16, LONG_LIST = 2000 };

static hx_rows rows_of(const hx_lattice *lattice, const hx_tile *tile, int region)
{
    const hx_place one = hx_place_pack(1, 1, 1), bricks = 0xf8f8f8;
    hx_place low = (tile->bounds.low - one) & bricks;
    hx_place counts = (((tile->bounds.last + one) & bricks) - low) / HX_BRICK + one;
    return (hx_rows){.first = hx_word_at(lattice, tile, lattice->layers[region].words, low),
                     .strides = lattice->strides,
                     .length = (uint32_t)hx_place_index(counts, 0),
                     .across = (uint32_t)hx_place_index(counts, 1),
                     .left = (uint32_t)(hx_place_index(counts, 1) * hx_place_index(counts, 2))};
}

static void read_run(const volatile uint32_t *words, uint32_t count)
{
    for (uint32_t n = 0; n < count; n += LINE_WORDS)
        (void)words[n];
}

/* Mixing would fetch its lines at random. */
static void read_list(const hx_list *list)
{
    read_run(list->places, list->count);
    if (list->marks)
        read_run(list->marks, list->count);
}

hx_terrain hx_fetch_for_sweep(hx_worker *worker, int walk)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_list *list = &worker->tile->lists[walk];
    int region = lattice->plan->walks[walk].region;
    if (!lattice->layers[region].sparse) {
        if (list->count > LONG_LIST)
            read_list(list);
        return HX_CROWDED;
    }
    hx_rows rows = rows_of(lattice, worker->tile, region);
    if (hx_hollow_in(worker->tile, region) || list->count < rows.left * rows.length) {
        for (uint32_t index = 0; index < list->count; index += LINE_WORDS) {
            __builtin_prefetch(&list->places[index], 1);
            if (list->marks)
                __builtin_prefetch(&list->marks[index], 1);
        }
        return HX_UNCACHED;
    }
    read_list(list);
    while (rows.left)
        read_run(hx_rows_take(&rows), rows.length * HX_BRICK_WORDS);
    worker->batch.ahead = worker->following ? rows_of(lattice, worker->following, region) : rows;
    return HX_DILUTE;
}

#include "lattice/domain/prefetch.h"

#include "lattice/domain/sparse_tile.h"

enum { LINE = 64, LINE_WORDS = 16, LIST_ROW = 10, OUTBOX_LINES = 4, LONG_LIST = 2000 };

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

/* Reads a list in order, because the shuffle would otherwise fetch its cache lines at random. */
static void read_list(const hx_list *list)
{
    read_run(list->places, list->count);
    if (list->marks)
        read_run(list->marks, list->count);
}

static void record_list_hint(hx_list_hint *list_hint, const hx_list *list)
{
    atomic_store_explicit(&list_hint->arrays[0], list->places, memory_order_relaxed);
    atomic_store_explicit(&list_hint->arrays[1], list->marks, memory_order_relaxed);
    atomic_store_explicit(&list_hint->count, list->count, memory_order_relaxed);
}

/* Queues a tile's bricks and its last list for prefetching, and returns the first of the bricks. */
static const uint32_t *look_ahead(hx_prefetch_queue *ahead, const hx_lattice *lattice, const hx_tile *tile,
                                  int region)
{
    uint32_t rows =
        atomic_load_explicit(&tile->list_hint.count, memory_order_relaxed) / (LIST_ROW * LINE_WORDS);
    ahead->left = 0;
    for (int n = 2; n-- > 0 && rows;) {
        const uint32_t *array = atomic_load_explicit(&tile->list_hint.arrays[n], memory_order_relaxed);
        if (array)
            ahead->parts[ahead->left++] = (hx_rows){.first = array,
                                                    .strides.row = LIST_ROW * LINE_WORDS,
                                                    .length = LIST_ROW,
                                                    .across = rows,
                                                    .left = rows};
    }
    ahead->parts[ahead->left] = rows_of(lattice, tile, region);
    return ahead->parts[ahead->left++].first;
}

/* Forced inline, because compilers drop a call to a function that only prefetches. */
#define HINTS static inline __attribute__((always_inline)) void

HINTS fetch_outbox(const hx_outbox *outbox)
{
    for (size_t at = 0; at < (size_t)OUTBOX_LINES * LINE && at < outbox->capacity * sizeof *outbox->items;
         at += LINE)
        __builtin_prefetch((const char *)outbox->items + at);
}

HINTS fetch_outboxes(const hx_tile *tile)
{
    for (int face = 0; face < HX_FACES; face++)
        fetch_outbox(&tile->outboxes[face]);
}

void hx_prefetch_for_arrivals(const hx_lattice *lattice, const hx_tile *tile, int axis)
{
    for (int face = 2 * axis; face < 2 * axis + 2; face++)
        if (tile->neighbours[face] != HX_NONE)
            fetch_outbox(&lattice->tiles[tile->neighbours[face]].outboxes[face ^ 1]);
    __builtin_prefetch(tile->lists, 1);
    __builtin_prefetch(tile->counts, 1);
}

hx_hop_regime hx_prefetch_for_sweep(hx_worker *worker, int walk)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_list *list = &worker->tile->lists[walk];
    int region = lattice->plan->walks[walk].region;
    if (!lattice->layers[region].uncached) {
        if (list->count > LONG_LIST)
            read_list(list);
        return HX_CROWDED;
    }
    hx_rows rows = rows_of(lattice, worker->tile, region);
    if (hx_sparse_in(worker->tile, region) || list->count < rows.left * rows.length) {
        for (uint32_t index = 0; index < list->count; index += LINE_WORDS) {
            __builtin_prefetch(&list->places[index], 1);
            if (list->marks)
                __builtin_prefetch(&list->marks[index], 1);
        }
        return HX_UNCACHED;
    }
    bool fetched = worker->prefetched_bricks == rows.first && worker->batch.ahead.left == 0;
    if (!fetched ||
        atomic_load_explicit(&worker->tile->list_hint.arrays[0], memory_order_relaxed) != list->places)
        read_list(list);
    while (rows.left && !fetched)
        read_run(hx_rows_take(&rows), rows.length * HX_BRICK_WORDS);
    fetch_outboxes(worker->tile);
    record_list_hint(&worker->tile->list_hint, list);
    worker->prefetched_bricks = NULL;
    if (worker->following)
        worker->prefetched_bricks = look_ahead(&worker->batch.ahead, lattice, worker->following, region);
    return HX_DILUTE;
}

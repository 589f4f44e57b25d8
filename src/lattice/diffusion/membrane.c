#include "lattice/diffusion/membrane.h"

#include "base/memory.h"
#include "lattice/diffusion/lanes.h"
#include "lattice/diffusion/proposal.h"
#include "lattice/domain/block.h"
#include "lattice/domain/levels.h"

#include <math.h>

enum { BATCH = 256 };

#define STEP_ROW(base) (base) - 2, (base)-1, (base), (base) + 1, (base) + 2
#define STEP_PLANE(base)                                                                                     \
    STEP_ROW((base)-0x200), STEP_ROW((base)-0x100), STEP_ROW(base), STEP_ROW((base) + 0x100),                \
        STEP_ROW((base) + 0x200)
static const int32_t packed_steps[] = {STEP_PLANE(-0x20000), STEP_PLANE(-0x10000), STEP_PLANE(0),
                                       STEP_PLANE(0x10000), STEP_PLANE(0x20000)};

hx_hop_row hx_hop_row_make(const hx_sites *sites, const hx_site *site, double hop_scale)
{
    hx_hop_row row = {0};
    double sum = 0;
    for (uint32_t n = 0; n < site->edge_count || n < HX_ROW_EDGES; n++) {
        const hx_edge *edge = n < site->edge_count ? &sites->edges[site->first_edge + n] : &(hx_edge){0};
        sum += edge->weight * hop_scale / site->area * HX_ROW_DRAWS;
        row.highest = sum < HX_ROW_DRAWS ? (uint32_t)sum : HX_ROW_DRAWS - 1;
        if (n >= HX_ROW_EDGES)
            continue;
        row.ends[n] = (uint16_t)row.highest;
        row.steps[n] = (uint8_t)(25 * (edge->step[2] + 2) + 5 * (edge->step[1] + 2) + edge->step[0] + 2);
    }
    return row;
}

static void prepare_tile(void *context, int thread, uint32_t local)
{
    (void)thread;
    const hx_lattice *lattice = context;
    const hx_plan *plan = lattice->plan;
    for (const hx_walk *walk = plan->walks; walk != plan->walks + plan->walk_count; walk++) {
        hx_patch *patch = &lattice->tiles[local].patches[walk->region];
        if (patch->hop_rows || !patch->sites.site_count || walk->transport || isinf(walk->interval))
            continue;
        patch->hop_rows = hx_allocate_aligned(patch->sites.site_count, sizeof *patch->hop_rows);
        for (uint32_t n = 0; n < patch->sites.site_count; n++) {
            const hx_site *site = &patch->sites.sites[n];
            patch->hop_rows[n] = hx_hop_row_make(&patch->sites, site, walk->hop_scale);
            *hx_site_entry(&patch->site_index, hx_tile_place(&lattice->tiles[local], site->voxel)) |=
                patch->hop_rows[n].highest >> 8 << 24;
        }
    }
}

void hx_membrane_prepare(hx_lattice *lattice)
{
    hx_team_share(lattice->team, prepare_tile, lattice, lattice->tile_count);
}

hx_place hx_membrane_step(const hx_patch *patch, uint32_t site, double hop_scale, uint32_t draw,
                          hx_random *random)
{
    const hx_hop_row *row = &patch->hop_rows[site];
    if (draw > row->highest)
        return 0;
    int passed = 0;
    for (int n = 0; n < HX_ROW_EDGES; n++)
        passed += row->ends[n] < (uint16_t)draw;
    if (__builtin_expect(passed < HX_ROW_EDGES && row->ends[passed] != draw, 1))
        return (hx_place)packed_steps[row->steps[passed]];
    double variate = (draw + hx_random_uniform(random)) / HX_ROW_DRAWS;
    const hx_edge *edge = hx_choose_edge(patch, &patch->sites.sites[site], hop_scale, &variate);
    return edge ? hx_place_step(edge->step) : 0;
}

/* A molecule of the batch whose draw may give it an edge. */
typedef struct {
    uint32_t site;
    uint16_t lane, draw;
} candidate;

/* Most molecules stay, since the fastest site sets the interval. The top byte of a site's entry in the index
 * is that of its row's highest draw, so these are dropped without a branch or a look at the row. */
static uint32_t list_candidates(const hx_patch *patch, const hx_place *places, uint32_t count,
                                hx_random *random, candidate *found)
{
    uint16_t draws[BATCH];
    uint32_t entries[BATCH], listed = 0;
    const hx_site_index index = patch->site_index;
    for (uint32_t lane = 0; lane < count; lane++)
        entries[lane] = *hx_site_entry(&index, places[lane]);
    hx_random_halves(random, draws, count);
    for (uint32_t lane = 0; lane < count; lane++) {
        found[listed] = (candidate){(entries[lane] & HX_SITE_NUMBER) - 1, (uint16_t)lane, draws[lane]};
        listed += ((uint32_t)draws[lane] >> 8 <= entries[lane] >> 24) & (entries[lane] != 0);
    }
    for (uint32_t n = 0; n < listed; n++)
        __builtin_prefetch(&patch->hop_rows[found[n].site]);
    return listed;
}

/* The usual hop, to the lowest level of a site. Returns false if that is taken. */
static inline bool hop_to_vacancy(hx_worker *worker, int region, hx_list *list, uint32_t index,
                                  hx_place target)
{
    const hx_lattice *lattice = worker->lattice;
    uint64_t from = hx_address_of(lattice, list->places[index]), to = hx_address_of(lattice, target);
    uint32_t *word = &lattice->layers[region].words[worker->tile->first_word + to / 32];
    if (*word >> to % 32 & 1)
        return false;
    *word |= UINT32_C(1) << to % 32;
    int level = list->tags ? hx_tag_level(lattice, list->tags[index]) : 0;
    if (level)
        list->tags[index] = hx_tag_with_level(lattice, list->tags[index], 0);
    lattice->layers[hx_layer_at(lattice, region, level)].words[worker->tile->first_word + from / 32] ^=
        UINT32_C(1) << from % 32;
    list->places[index] = target;
    return true;
}

__attribute__((flatten)) static void sweep_batch(hx_worker *worker, uint32_t first, uint32_t count,
                                                 hx_random *stream)
{
    const hx_walk *walk = &worker->lattice->plan->walks[worker->walk];
    double probe_chance = worker->lattice->chemistry.walks[worker->walk].probe_chance;
    bool always_moves = walk->move_chance >= 1 && probe_chance == 0;
    hx_tile *tile = worker->tile;
    hx_list *list = &tile->lists[worker->walk];
    const hx_patch *patch = &tile->patches[walk->region];
    candidate found[BATCH];
    uint32_t listed = list_candidates(patch, list->places + first, count, stream, found);
    const uint32_t *words = worker->lattice->layers[walk->region].words + tile->first_word;
    for (const candidate *one = found; one != found + listed; one++)
        __builtin_prefetch(&words[hx_address_of(worker->lattice, list->places[first + one->lane]) / 32], 1);
    for (const candidate *one = found; one != found + listed; one++) {
        uint32_t index = first + one->lane;
        hx_place place = list->places[index];
        hx_place step = hx_membrane_step(patch, one->site, walk->hop_scale, one->draw, &tile->random);
        if (place == HX_DEAD || step == 0)
            continue;
        double variate = always_moves ? 1 : (hx_random_word(&tile->random) + 0.5) * 0x1p-32;
        bool moves = variate <= walk->move_chance, probes = variate <= probe_chance;
        bool seen = tile->at_border &&
                    (hx_zone_excess(tile->interior, place) | hx_zone_excess(tile->interior, place + step));
        if (probes || (moves && (seen || !hop_to_vacancy(worker, walk->region, list, index, place + step))))
            hx_attempt(worker, index, place + step, moves, probes);
    }
}

void hx_membrane_sweep(hx_worker *worker, uint32_t count)
{
    hx_random stream = hx_sweep_stream(worker->lattice, worker->tile, worker->walk);
    for (uint32_t first = 0; first < count; first += BATCH)
        sweep_batch(worker, first, count - first < BATCH ? count - first : BATCH, &stream);
}

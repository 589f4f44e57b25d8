#include "mesh/samples.h"

#include "base/memory.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    double passed, next; /* of its size: up to the latest point, and to the next sample */
    uint32_t taken, first;
} progress;

typedef struct {
    const hx_mesh *mesh;
    int region;
    uint32_t count;
    progress *elements;
    double *positions;
} sampler;

typedef struct {
    const sampler *all;
    hx_random random;
} tile_sampler;

static void aim(tile_sampler *work, uint32_t element)
{
    const sampler *all = work->all;
    progress *own = &all->elements[element];
    /* The margin keeps rounding from putting the last sample beyond the last point. */
    own->next = (own->taken + hx_random_uniform(&work->random)) / all->count * (1 - 1e-7) *
                all->mesh->regions[all->region].elements[element].size;
}

static void pass_point(void *context, const hx_mesh_point *point)
{
    tile_sampler *work = context;
    const sampler *all = work->all;
    progress *own = &all->elements[point->element];
    own->passed += point->size;
    while (own->taken < all->count && own->next <= own->passed) {
        size_t sample = (own->first + own->taken++) % all->count;
        memcpy(&all->positions[3 * (sample * all->mesh->regions[all->region].count + point->element)],
               point->position, sizeof point->position);
        aim(work, point->element);
    }
}

/* Elements start at different samples, or sample 0 would lie at the bottom of them all. */
static void sample_tile(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const sampler *all = context;
    const uint32_t *first = &all->mesh->regions[all->region].first_element[tile];
    tile_sampler work = {all, hx_random_stream(hx_random_key(0, 0, HX_FOR_SAMPLING), (uint64_t)all->region,
                                               all->mesh->tiles[tile])};
    for (uint32_t element = first[0]; element < first[1]; element++) {
        all->elements[element].first = hx_random_below(&work.random, all->count);
        aim(&work, element);
    }
    hx_mesh_visit(all->mesh, tile, all->region, pass_point, &work);
}

double *hx_mesh_sample(const hx_mesh *mesh, int region, uint32_t count)
{
    size_t elements = mesh->regions[region].count;
    sampler all = {mesh, region, count, hx_allocate(elements, sizeof(progress)),
                   hx_allocate(3 * elements * count, sizeof(double))};
    hx_team_share(mesh->setup.team, sample_tile, &all, mesh->tile_count);
    free(all.elements);
    return all.positions;
}

#include "fields/displacements.h"

#include "base/memory.h"
#include "geometry/scene.h"
#include "mesh/facets.h"
#include "mesh/halo.h"

#include <stdlib.h>

/* Excesses cancel among neighbours, so displacements die out within a few layers of elements, and a few
 * sweeps of Jacobi's method with momentum find them. */
enum { LAYERS = 3, SWEEPS = 16 };
static const double relaxation = 1.4, momentum = 0.5;
static const double most_displacement =
    0.5; /* in cells; only a wall that the mesh does not resolve needs more */

typedef struct {
    const hx_mesh *mesh;
    int volume;
    bool *active;        /* by region: a membrane that exchanges with the volume */
    hx_vector *walls;    /* by element: its area towards them, times the normal */
    hx_vector *excesses; /* by element: at first the same for the patches that it exchanges with */
    uint8_t *layers;     /* by element: counted from 1 at the wall, or 0 */
    hx_vector *displacements, *next;
} solver;

uint32_t hx_touched_most(const hx_mesh_region *membrane, uint32_t patch, int volume)
{
    const hx_mesh_contact *best = NULL;
    for (uint32_t n = membrane->first_contact[patch]; n < membrane->first_contact[patch + 1]; n++)
        if (membrane->contacts[n].region == volume && (!best || membrane->contacts[n].area > best->area))
            best = &membrane->contacts[n];
    return best ? best->other : HX_NO_ELEMENT;
}

static bool moves_in(const hx_unknowns *unknowns, int species, int volume)
{
    int unknown = hx_unknown_of(unknowns, volume, unknowns->model->species[species].symbol);
    return unknown != HX_NONE && unknowns->items[unknown].mobile &&
           hx_species_reacts(unknowns->model, species);
}

static bool find_active(const hx_unknowns *unknowns, solver *work)
{
    bool any = false;
    for (int r = 0; r < unknowns->model->reaction_count; r++) {
        const hx_reaction *reaction = &unknowns->model->reactions[r];
        int region = unknowns->reaction_regions[r];
        if (region < 0 || !work->mesh->setup.space->regions[region].membrane)
            continue;
        for (int n = 0; n < reaction->reactant_count; n++)
            work->active[region] |= moves_in(unknowns, reaction->reactants[n].species, work->volume);
        for (int n = 0; n < reaction->product_count; n++)
            work->active[region] |= moves_in(unknowns, reaction->products[n].species, work->volume);
        any |= work->active[region];
    }
    return any;
}

static const int *sides_of(const hx_space *space, int membrane)
{
    return space->spatial->domains[space->regions[membrane].domain].sides;
}

static void add_walls(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const solver *work = context;
    const hx_space *space = work->mesh->setup.space;
    bool active[HX_NO_DOMAIN + 1] = {0};
    for (int region = 0; region < space->region_count; region++)
        if (work->active[region])
            active[sides_of(
                space, region)[sides_of(space, region)[0] == space->regions[work->volume].domain]] = true;
    hx_facet_list facets = hx_mesh_facets(work->mesh, tile, work->volume);
    for (uint32_t n = 0; n < facets.count; n++) {
        const hx_mesh_facet *facet = &facets.items[n];
        if (active[facet->beyond])
            work->walls[facet->element] = hx_vector_add(work->walls[facet->element], 1, facet->area);
    }
    free(facets.items);
}

/* What a patch tells the element that it exchanges with, which it knows by its centre. */
typedef struct {
    hx_vector area;
    double partner[3];
} patch_area;

static void add_site(void *areas, const hx_mesh_point *point)
{
    const float *offset = point->site.offset;
    hx_vector *sum = &((patch_area *)areas)[point->element].area;
    *sum = hx_vector_add(*sum, point->size, hx_vector_unit((hx_vector){{offset[0], offset[1], offset[2]}}));
}

static void add_patches(const solver *work, int index)
{
    const hx_mesh *mesh = work->mesh;
    const hx_mesh_region *membrane = &mesh->regions[index], *volume = &mesh->regions[work->volume];
    patch_area *patches = hx_allocate((size_t)membrane->count + membrane->ghost_count, sizeof *patches);
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++)
        hx_mesh_visit(mesh, tile, index, add_site, patches);
    for (uint32_t patch = 0; patch < membrane->count; patch++) {
        uint32_t element = hx_touched_most(membrane, patch, work->volume);
        for (int axis = 0; axis < 3; axis++)
            patches[patch].partner[axis] =
                element == HX_NO_ELEMENT ? NAN : volume->elements[element].centre[axis];
    }
    hx_mesh_fill_ghosts(mesh, &(hx_mesh_array){index, patches, sizeof *patches}, 1, &(hx_traffic){0});
    double outward =
        sides_of(mesh->setup.space, index)[0] == mesh->setup.space->regions[work->volume].domain ? 1 : -1;
    for (uint32_t element = 0; element < volume->count; element++)
        for (uint32_t n = volume->first_contact[element]; n < volume->first_contact[element + 1]; n++) {
            if (volume->contacts[n].region != index)
                continue;
            const patch_area *patch = &patches[volume->contacts[n].other];
            const double *centre = volume->elements[element].centre;
            if (patch->partner[0] == centre[0] && patch->partner[1] == centre[1] &&
                patch->partner[2] == centre[2])
                work->excesses[element] = hx_vector_add(work->excesses[element], outward, patch->area);
        }
    free(patches);
}

/* The patches are scaled to the walls' total, since only an uneven share of the flux displaces a value. */
static void subtract_walls(const solver *work)
{
    const hx_mesh *mesh = work->mesh;
    const hx_mesh_region *volume = &mesh->regions[work->volume];
    double *by_tile = hx_allocate(2 * (size_t)mesh->tile_count, sizeof *by_tile), sums[2];
    for (size_t tile = 0; tile < mesh->tile_count; tile++)
        for (uint32_t n = volume->first_element[tile]; n < volume->first_element[tile + 1]; n++) {
            hx_vector normal = hx_vector_unit(hx_vector_add(work->walls[n], 1, work->excesses[n]));
            by_tile[2 * tile] += hx_vector_dot(work->walls[n], normal);
            by_tile[2 * tile + 1] += hx_vector_dot(work->excesses[n], normal);
        }
    hx_mesh_sum(mesh, by_tile, 2, sums);
    double scale = sums[1] > 0 ? sums[0] / sums[1] : 1;
    for (uint32_t n = 0; n < volume->count; n++)
        work->excesses[n] = hx_vector_add(hx_vector_scaled(work->excesses[n], scale), -1, work->walls[n]);
    free(by_tile);
}

static void share(const solver *work, void *items, size_t width)
{
    hx_mesh_fill_ghosts(work->mesh, &(hx_mesh_array){work->volume, items, width}, 1, &(hx_traffic){0});
}

static void count_layers(const solver *work)
{
    const hx_mesh_region *volume = &work->mesh->regions[work->volume];
    for (uint32_t element = 0; element < volume->count; element++)
        work->layers[element] = hx_vector_dot(work->excesses[element], work->excesses[element]) > 0;
    for (int layer = 1; layer < LAYERS; layer++) {
        share(work, work->layers, sizeof *work->layers);
        for (uint32_t element = 0; element < volume->count; element++)
            for (uint32_t n = volume->first_face[element];
                 n < volume->first_face[element + 1] && !work->layers[element]; n++)
                if (work->layers[volume->faces[n].other] == layer)
                    work->layers[element] = (uint8_t)(layer + 1);
    }
}

static void sweep_tile(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const solver *work = context;
    const hx_mesh_setup *setup = &work->mesh->setup;
    const hx_mesh_region *volume = &work->mesh->regions[work->volume];
    double most[3];
    for (int axis = 0; axis < 3; axis++)
        most[axis] = most_displacement * setup->cuts.edges[axis] * setup->space->grid.extent[axis] /
                     setup->space->grid.size[axis];
    for (uint32_t element = volume->first_element[tile]; element < volume->first_element[tile + 1];
         element++) {
        if (!work->layers[element])
            continue;
        hx_vector sum = work->excesses[element];
        double conductance = 0;
        for (uint32_t n = volume->first_face[element]; n < volume->first_face[element + 1]; n++) {
            sum =
                hx_vector_add(sum, volume->faces[n].conductance, work->displacements[volume->faces[n].other]);
            conductance += volume->faces[n].conductance;
        }
        for (int axis = 0; axis < 3 && conductance > 0; axis++) {
            double now = work->displacements[element].at[axis], earlier = work->next[element].at[axis];
            double next = now + relaxation * (sum.at[axis] / conductance - now) + momentum * (now - earlier);
            work->next[element].at[axis] = next > most[axis]    ? most[axis]
                                           : next < -most[axis] ? -most[axis]
                                                                : next;
        }
    }
}

static void solve(solver *work)
{
    const hx_mesh *mesh = work->mesh;
    size_t count = (size_t)mesh->regions[work->volume].count + mesh->regions[work->volume].ghost_count;
    work->walls = hx_allocate(count, sizeof(hx_vector));
    work->excesses = hx_allocate(count, sizeof(hx_vector));
    work->displacements = hx_allocate(count, sizeof(hx_vector));
    work->next = hx_allocate(count, sizeof(hx_vector));
    work->layers = hx_allocate(count, sizeof *work->layers);
    hx_team_share(mesh->setup.team, add_walls, work, mesh->tile_count);
    for (int region = 0; region < mesh->setup.space->region_count; region++)
        if (work->active[region])
            add_patches(work, region);
    subtract_walls(work);
    count_layers(work);
    for (int n = 0; n < SWEEPS; n++) {
        hx_team_share(mesh->setup.team, sweep_tile, work, mesh->tile_count);
        hx_vector *latest = work->next;
        work->next = work->displacements;
        work->displacements = latest;
        share(work, latest, sizeof *latest);
    }
    free(work->walls);
    free(work->excesses);
    free(work->next);
    free(work->layers);
}

hx_vector *hx_find_displacements(const hx_mesh *mesh, const hx_unknowns *unknowns, int region)
{
    solver work = {mesh, region, .active = hx_allocate((size_t)unknowns->regions, sizeof(bool))};
    if (mesh->setup.cut_cells && !mesh->setup.space->regions[region].membrane && find_active(unknowns, &work))
        solve(&work);
    free(work.active);
    return work.displacements;
}

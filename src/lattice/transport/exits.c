#include "lattice/transport/exits.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "lattice/domain/block.h"
#include "lattice/transport/motion.h"
#include "plan/faces.h"

#include <stdlib.h>
#include <string.h>

/* In radii: a site whose point is further from a face has no part of the rim. */
static const double rim_depth = 2.6;
/* The sine of the angle below which a membrane runs along a face, and does not end on it. */
static const double least_slope = 0.1;

/* At an edge of the box, a link may leave through two faces and count for the other. The voxel's remaining
 * links take over its area. */
static void add_face_exits(const hx_grid *grid, int face, double area, hx_voxel voxel, hx_place place,
                           hx_exits *found)
{
    uint32_t first = found->count, through = 0;
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
        through += grid->stencil[hx_voxel_parity(voxel)][direction][face / 2] == (face % 2 ? 1 : -1);
        if (hx_grid_exit(grid, hx_grid_neighbour(grid, voxel, direction)) == face)
            *HX_APPEND(found->exits, found->count) = (hx_exit){place, .direction = direction};
    }
    for (uint32_t n = first; n < found->count; n++)
        found->exits[n].size = (float)(area * through / (found->count - first));
}

static void find_on_face(const hx_lattice *lattice, const hx_tile *tile, const hx_frontier *frontier,
                         hx_exits *found)
{
    const hx_space *space = &lattice->plan->space;
    int axis = frontier->face / 2;
    hx_box layer = hx_grid_box(&space->grid);
    layer.low[axis] = frontier->face % 2 ? layer.high[axis] - 1 : 0;
    layer.high[axis] = layer.low[axis] + 1;
    layer = hx_box_overlap(&layer, &tile->box);
    if (hx_box_voxels(&layer) == 0)
        return;
    uint8_t *labels = hx_allocate(hx_box_voxels(&layer), 1);
    hx_space_label(space, &layer, labels);
    double area = hx_face_link_area(lattice->plan, frontier->face);
    HX_EACH_VOXEL (voxel, &layer)
        if (labels[hx_box_place(&layer, voxel)] == frontier->region)
            add_face_exits(&space->grid, frontier->face, area, voxel, hx_tile_place(tile, voxel), found);
    free(labels);
}

static void add_links(const hx_space *space, const hx_tile *tile, const int sides[2], hx_exits *found)
{
    hx_sites sites = hx_space_sites_between(space, sides, &tile->box);
    for (const hx_site *site = sites.sites; site != sites.sites + sites.site_count; site++) {
        for (uint32_t n = 0; n < site->link_count; n++) {
            const hx_link *link = &sites.links[site->first_link + n];
            int direction = 0;
            while (memcmp(space->grid.stencil[hx_voxel_parity(site->voxel)][direction], link->step,
                          sizeof link->step) != 0)
                direction++;
            *HX_APPEND(found->exits, found->count) =
                (hx_exit){hx_tile_place(tile, site->voxel), direction, .size = link->area};
        }
    }
    hx_sites_free(&sites);
}

static void find_on_surface(const hx_lattice *lattice, const hx_tile *tile, const hx_frontier *frontier,
                            hx_exits *found)
{
    const hx_space *space = &lattice->plan->space;
    int own = space->regions[frontier->region].domain;
    for (int n = 0; space->spatial && n <= space->spatial->domain_count; n++) {
        int other = n < space->spatial->domain_count ? n : HX_NO_DOMAIN;
        if (other != own && (frontier->beyond == own || frontier->beyond == other) &&
            (other == HX_NO_DOMAIN || !space->spatial->domains[other].membrane))
            add_links(space, tile, (int[]){own, other}, found);
    }
}

static hx_vector vector_of(const float components[3])
{
    return (hx_vector){{components[0], components[1], components[2]}};
}

static hx_vector point_of(const hx_grid *grid, const hx_site *site)
{
    return hx_vector_add(hx_voxel_centre(grid, site->voxel), 1, vector_of(site->offset));
}

/* What a site's edges say about the way to a face. */
typedef struct {
    double lack; /* the sum of weight * (how much further from the face the other site is) */
    /* The mean of the normals of the sites further in. A site's own may have been taken beyond the face. */
    hx_vector normal;
} edge_sums;

static edge_sums sum_edges(const hx_grid *grid, const hx_sites *sites, const hx_table *numbers,
                           const hx_tile *tile, const hx_site *site, int face)
{
    edge_sums sums = {0};
    for (uint32_t n = 0; n < site->edge_count; n++) {
        const hx_edge *edge = &sites->edges[site->first_edge + n];
        const uint64_t *number =
            hx_table_get(numbers, hx_tile_place(tile, site->voxel) + hx_place_step(edge->step));
        const hx_site *other = number ? &sites->sites[*number] : site;
        double gain =
            (face % 2 ? -1 : 1) * (point_of(grid, other).at[face / 2] - point_of(grid, site).at[face / 2]);
        sums.lack += edge->weight * gain;
        sums.normal = hx_vector_add(sums.normal, edge->weight * fmax(gain, 0),
                                    hx_vector_unit(vector_of(other->offset)));
    }
    sums.normal = hx_vector_unit(sums.normal);
    return sums;
}

/* The sides of a site's Voronoi cell close up, so what its edges lack is its part of the rim. The weight to
 * the rim is that length over the distance, as for any edge. Linear profiles are then exact on a plane. */
static void add_rim_exit(const hx_lattice *lattice, const hx_frontier *frontier, const hx_site *site,
                         edge_sums sums, hx_exit exit, hx_exits *found)
{
    const hx_grid *grid = &lattice->plan->space.grid;
    int axis = frontier->face / 2;
    double inward = frontier->face % 2 ? -1 : 1;
    double depth =
        inward * (point_of(grid, site).at[axis] - grid->origin[axis] - (inward < 0) * grid->extent[axis]);
    hx_vector slope = {{0}};
    slope.at[axis] = inward;
    slope = hx_vector_add(slope, -hx_vector_dot(slope, sums.normal), sums.normal);
    double sine = hx_vector_length(slope);
    if (depth > rim_depth * grid->radius || sine < least_slope || sums.lack < 1e-3 * grid->radius)
        return;
    double most = site->area * lattice->plan->space.regions[frontier->region].fastest_hop;
    exit.size = (float)(sums.lack / sine);
    exit.weight = (float)(depth * most > sums.lack ? sums.lack / depth : most);
    for (int n = 0; n < 3; n++)
        exit.reach[n] = (float)(-slope.at[n] / sine * exit.size / exit.weight);
    *HX_APPEND(found->exits, found->count) = exit;
}

static void find_on_rim(const hx_lattice *lattice, const hx_tile *tile, const hx_frontier *frontier,
                        hx_exits *found)
{
    enum { RIM_LAYERS = 4, EDGE_REACH = 2 };
    const hx_space *space = &lattice->plan->space;
    int axis = frontier->face / 2;
    hx_box layers = hx_grid_box(&space->grid);
    layers.low[axis] = frontier->face % 2 ? layers.high[axis] - RIM_LAYERS : 0;
    layers.high[axis] = layers.low[axis] + RIM_LAYERS;
    layers = hx_box_overlap(&layers, &tile->box);
    if (hx_box_voxels(&layers) == 0)
        return;
    hx_box around = hx_box_grown(&layers, EDGE_REACH);
    hx_sites sites = hx_space_sites(space, frontier->region, &around);
    hx_table numbers = {0};
    for (uint32_t n = 0; n < sites.site_count; n++)
        hx_table_put(&numbers, hx_tile_place(tile, sites.sites[n].voxel), n);
    for (const hx_site *site = sites.sites; site != sites.sites + sites.site_count; site++)
        if (hx_box_holds(&layers, site->voxel))
            add_rim_exit(lattice, frontier, site,
                         sum_edges(&space->grid, &sites, &numbers, tile, site, frontier->face),
                         (hx_exit){.place = hx_tile_place(tile, site->voxel)}, found);
    hx_table_free(&numbers);
    hx_sites_free(&sites);
}

static bool is_looked_up(const hx_plan *plan, int frontier)
{
    for (const hx_flow *flow = plan->flows; flow != plan->flows + plan->flow_count; flow++)
        if (flow->frontier == frontier && hx_flow_absorbs(flow) && plan->species[flow->species].transport)
            return true;
    return false;
}

hx_exits hx_exits_find(const hx_lattice *lattice, const hx_tile *tile, int frontier)
{
    const hx_frontier *where = &lattice->plan->frontiers[frontier];
    hx_exits found = {.bounds = {{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}}};
    if (tile->patches[where->region].voxels == 0)
        return found;
    bool membrane = lattice->plan->space.regions[where->region].membrane,
         keyed = is_looked_up(lattice->plan, frontier);
    (membrane                 ? find_on_rim
     : where->face == HX_NONE ? find_on_surface
                              : find_on_face)(lattice, tile, where, &found);
    for (uint32_t n = 0; n < found.count; n++) {
        const hx_exit *exit = &found.exits[n];
        if (keyed)
            hx_table_put(&found.numbers, hx_exit_key(exit->place, exit->direction), n);
        found.largest_size = fmax(found.largest_size, exit->size);
        found.largest_weight = fmax(found.largest_weight, exit->weight);
        double position[3];
        hx_exit_position(lattice, tile, where, exit, position);
        for (int axis = 0; axis < 3; axis++) {
            found.bounds.low.at[axis] = fmin(found.bounds.low.at[axis], position[axis]);
            found.bounds.high.at[axis] = fmax(found.bounds.high.at[axis], position[axis]);
        }
    }
    return found;
}

void hx_exit_position(const hx_lattice *lattice, const hx_tile *tile, const hx_frontier *frontier,
                      const hx_exit *exit, double position[3])
{
    const hx_grid *grid = &lattice->plan->space.grid;
    hx_voxel voxel = hx_tile_voxel(tile, exit->place);
    if (lattice->plan->space.regions[frontier->region].membrane) {
        hx_vector point = point_of(grid, hx_patch_site(&tile->patches[frontier->region], exit->place));
        for (int axis = 0; axis < 3; axis++)
            position[axis] = point.at[axis] + exit->reach[axis];
    } else {
        hx_link_middle(lattice, voxel, grid->stencil[hx_voxel_parity(voxel)][exit->direction], position);
    }
    const hx_spatial *spatial = lattice->plan->network->model->spatial;
    if (frontier->face != HX_NONE)
        position[frontier->face / 2] =
            (frontier->face % 2 ? spatial->high : spatial->low)[frontier->face / 2];
}

static hx_exchange_rates rates_if_fixed(const hx_worker *worker, const hx_flow *flow, const hx_exit *exit)
{
    const hx_plan *plan = worker->lattice->plan;
    const hx_frontier *frontier = &plan->frontiers[flow->frontier];
    hx_exit_position(worker->lattice, worker->tile, frontier, exit,
                     hx_worker_transport_of(worker)->values + HX_SLOT_X);
    hx_motion motion = hx_local_motion(worker, flow->species);
    if (plan->space.regions[frontier->region].membrane) {
        hx_vector reach = vector_of(exit->reach);
        double area = hx_patch_site(&worker->tile->patches[frontier->region], exit->place)->area;
        return (hx_exchange_rates){fmax(hx_hop_on_membrane(&motion, reach), 0) * exit->weight / area,
                                   fmax(hx_hop_on_membrane(&motion, hx_vector_scaled(reach, -1)), 0) *
                                       exit->weight};
    }
    hx_link_rates rates = hx_link_rates_of(&plan->links, &motion);
    hx_link_rate link =
        hx_link_rate_of(&plan->links, &rates, (int)hx_place_parity(exit->place), exit->direction);
    return (hx_exchange_rates){fmax(hx_hop_along(HX_BOUNDARY_HOPS * link.diffusive, link.advective), 0),
                               fmax(hx_hop_along(HX_BOUNDARY_HOPS * link.diffusive, -link.advective), 0)};
}

void hx_note_flow_fault(const hx_worker *worker, const hx_flow *flow)
{
    uint64_t *fault = &hx_worker_transport_of(worker)->faults[1],
             number = (uint64_t)(flow - worker->lattice->plan->flows);
    *fault = *fault > number ? *fault : number + 1;
}

/* The density on the boundary is that at which the exchange with the exit equals the flux. So the exit and
 * the drain conduct in series, and they share the supply by their conductances. */
hx_exchange_rates hx_exit_rates(const hx_worker *worker, const hx_flow *flow, const hx_exit *exit)
{
    hx_exchange_rates rates = rates_if_fixed(worker, flow, exit);
    if (flow->fixed)
        return rates;
    const hx_plan *plan = worker->lattice->plan;
    const hx_region *region = &plan->space.regions[plan->frontiers[flow->frontier].region];
    double inward = rates.in * (region->membrane ? 1 : region->size / (double)region->voxels);
    double drain = exit->size * hx_formula_value(&flow->drain, hx_worker_transport_of(worker)->values);
    if (!isfinite(drain) || drain < -1e-6 * inward)
        hx_note_flow_fault(worker, flow);
    double drained = drain > 0 ? drain / (drain + inward) : 0;
    return (hx_exchange_rates){rates.out * drained, exit->size * (1 - drained)};
}

#include "mesh/tile_cuts.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* In voxels. A host may lie this far beyond the flat surface, which a curved one leaves, but not across a
 * gap. */
static const double most_beyond = 0.5;

static hx_voxel cell_of_image(const hx_mesh *mesh, hx_voxel voxel)
{
    const int32_t *size = mesh->setup.space->grid.size;
    for (int axis = 0; axis < 3; axis++)
        voxel.at[axis] = (voxel.at[axis] % size[axis] + size[axis]) % size[axis];
    return hx_cuts_cell_of(&mesh->cuts, voxel);
}

/* The voxels next to one, within the same image of the grid. */
static hx_box next_to(const hx_grid *grid, hx_voxel voxel)
{
    hx_box box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = voxel.at[axis] - (voxel.at[axis] % grid->size[axis] != 0);
        box.high[axis] = voxel.at[axis] + 1 + ((voxel.at[axis] + 1) % grid->size[axis] != 0);
    }
    return box;
}

/* The nearest in the same cell, or else the nearest of all. */
static hx_voxel find_host(const hx_mesh *mesh, const hx_cut_voxel *cut, const hx_box *labelled,
                          const uint8_t *domains)
{
    const double other_cell = 100;
    hx_box around = next_to(&mesh->setup.space->grid, cut->voxel);
    hx_vector normal =
        hx_vector_unit((hx_vector){{hx_cut_surface(cut, 0), hx_cut_surface(cut, 1), hx_cut_surface(cut, 2)}});
    hx_voxel best = cut->voxel, cell = cell_of_image(mesh, cut->voxel);
    double costs[3][3], heights[3][3], least = INFINITY;
    for (int n = 0; n < 9; n++) {
        int axis = n / 3, step = n % 3 - 1;
        hx_voxel next = cut->voxel;
        next.at[axis] += step;
        double gap = step + 0.5 - cut->parts[1].centre[axis];
        costs[axis][step + 1] =
            gap * gap + other_cell * (cell_of_image(mesh, next).at[axis] != cell.at[axis]);
        heights[axis][step + 1] = (step + 0.5 - cut->middle[axis]) * normal.at[axis];
    }
    HX_EACH_VOXEL (voxel, &around) {
        if (domains[hx_box_place(labelled, voxel)] != cut->parts[1].domain)
            continue;
        double cost = 0, height = 0;
        for (int axis = 0; axis < 3; axis++) {
            cost += costs[axis][voxel.at[axis] - cut->voxel.at[axis] + 1];
            height += heights[axis][voxel.at[axis] - cut->voxel.at[axis] + 1];
        }
        if (height > -most_beyond && cost < least) {
            least = cost;
            best = voxel;
        }
    }
    return best;
}

static uint8_t *cropped(const uint8_t *domains, const hx_box *from, const hx_box *to)
{
    uint8_t *part = hx_allocate(hx_box_voxels(to), 1);
    hx_box rows = *to;
    rows.high[0] = rows.low[0] + 1;
    HX_EACH_VOXEL (start, &rows)
        memcpy(part + hx_box_place(to, start), domains + hx_box_place(from, start),
               (size_t)(to->high[0] - to->low[0]));
    return part;
}

hx_tile_cuts hx_tile_cuts_find(const hx_mesh *mesh, uint32_t tile)
{
    const hx_space *space = mesh->setup.space;
    hx_box own = hx_cuts_tile_voxels(&mesh->cuts, tile), labelled = hx_box_grown(&own, HX_LONGEST_HOP + 1);
    hx_tile_cuts cuts = {.box = hx_box_grown(&own, HX_LONGEST_HOP)};
    uint8_t *domains = hx_allocate(hx_box_voxels(&labelled), 1);
    hx_regions_by_domain(space, cuts.regions);
    hx_space_label_domains(space, &labelled, domains);
    cuts.voxels = hx_cut_voxels_find(space, &cuts.box, &labelled, domains);
    cuts.hosts = hx_allocate(cuts.voxels.count, sizeof *cuts.hosts);
    for (uint32_t n = 0; n < cuts.voxels.count; n++)
        cuts.hosts[n] = find_host(mesh, &cuts.voxels.items[n], &labelled, domains);
    if (cuts.voxels.count)
        cuts.domains = cropped(domains, &labelled, &cuts.box);
    free(domains);
    return cuts;
}

void hx_tile_cuts_free(hx_tile_cuts *cuts)
{
    free(cuts->voxels.items);
    free(cuts->hosts);
    free(cuts->domains);
}

uint32_t *hx_tile_cuts_index(const hx_tile_cuts *cuts)
{
    uint32_t *index = cuts->voxels.count ? hx_allocate(hx_box_voxels(&cuts->box), sizeof *index) : NULL;
    for (uint32_t n = 0; n < cuts->voxels.count; n++)
        index[hx_box_place(&cuts->box, cuts->voxels.items[n].voxel)] = n + 1;
    return index;
}

int hx_cut_part_in(const hx_tile_cuts *cuts, uint32_t number, int region, hx_voxel *host)
{
    const hx_cut_voxel *cut = &cuts->voxels.items[number];
    bool first = cuts->regions[cut->parts[0].domain] == region;
    *host = first ? cut->voxel : cuts->hosts[number];
    if (first)
        return 0;
    return cuts->regions[cut->parts[1].domain] == region && memcmp(host, &cut->voxel, sizeof *host) != 0
               ? 1
               : HX_NONE;
}

#include "lattice/observe.h"

#include "base/memory.h"
#include "lattice/domain/block.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/packed_voxel.h"
#include "lattice/domain/position.h"
#include "lattice/local/local.h"
#include "lattice/positions.h"

#include <stdlib.h>

/* On each axis, a voxel's centre lies at a whole multiple of 1 / parts of the spacing. */
static const int64_t parts[3] = {2, 3, 1};

static int64_t centre(hx_lattice_kind kind, hx_voxel voxel, int axis)
{
    const int32_t *at = voxel.at;
    int64_t offset = axis == 0 ? (at[1] + at[2]) & 1 : axis == 1 && kind != HX_LATTICE_FCC ? at[2] & 1 : 0;
    return parts[axis] * at[axis] + offset;
}

/* Whole numbers, so that the order of adding does not matter. Squares are summed in a low and a high part, so
 * that they do not overflow. */
typedef struct {
    uint64_t sum[3], square_low[3], square_high[3];
} displacements;

static void add_list(const hx_lattice *lattice, const hx_tile *tile, int walk, displacements *by_species)
{
    hx_lattice_kind kind = lattice->plan->space.grid.kind;
    for (uint32_t index = 0; index < tile->lists[walk].count; index++) {
        hx_molecule molecule = hx_list_get(lattice, tile, walk, index);
        hx_voxel voxel = hx_tile_voxel(tile, molecule.place),
                 origin = hx_voxel_unpack(molecule.origin, voxel);
        displacements *sums = &by_species[molecule.species];
        for (int axis = 0; axis < 3; axis++) {
            int64_t moved = centre(kind, voxel, axis) - centre(kind, origin, axis);
            sums->sum[axis] += (uint64_t)moved;
            sums->square_low[axis] += (uint64_t)(moved * moved) & 0x3fffff;
            sums->square_high[axis] += (uint64_t)(moved * moved) >> 22;
        }
    }
}

void hx_observe_displacements(hx_lattice *lattice)
{
    const hx_plan *plan = lattice->plan;
    displacements *by_species = NULL;
    for (int walk = 0; walk < plan->walk_count; walk++) {
        if (!lattice->chemistry.walks[walk].tracked)
            continue;
        if (!by_species)
            by_species = hx_allocate((size_t)plan->species_count, sizeof *by_species);
        for (uint32_t local = 0; local < lattice->tile_count; local++)
            add_list(lattice, &lattice->tiles[local], walk, by_species);
    }
    if (!by_species)
        return;
    hx_world_sum(lattice->world, (uint64_t *)by_species,
                 (size_t)plan->species_count * sizeof *by_species / sizeof(uint64_t));
    for (int species = 0; species < plan->species_count; species++) {
        const displacements *sums = &by_species[species];
        double count = lattice->totals[species] ? (double)lattice->totals[species] : 1;
        for (int axis = 0; axis < 3; axis++) {
            double unit = plan->space.grid.extent[axis] / plan->space.grid.size[axis] / (double)parts[axis];
            double squares = (double)sums->square_low[axis] + (double)sums->square_high[axis] * 0x1p22;
            lattice->moments[species][0][axis] = (double)(int64_t)sums->sum[axis] * unit / count;
            lattice->moments[species][1][axis] = squares * unit * unit / count;
        }
    }
    free(by_species);
}

double hx_lattice_drift(const hx_lattice *lattice, int species, int axis)
{
    return lattice->moments[species][0][axis];
}

double hx_lattice_msd(const hx_lattice *lattice, int species, int axis)
{
    return lattice->moments[species][1][axis];
}

hx_fields *hx_lattice_fields(const hx_lattice *lattice, const hx_mesh **mesh)
{
    *mesh = hx_local_mesh(lattice->local);
    return hx_local_fields(lattice->local);
}

void hx_lattice_visit(const hx_lattice *lattice,
                      void (*visit)(void *context, uint32_t tile, int species, const double position[3]),
                      void *context)
{
    const hx_plan *plan = lattice->plan;
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++)
        for (int walk = 0; walk < plan->walk_count; walk++)
            for (uint32_t index = 0; index < tile->lists[walk].count; index++) {
                hx_molecule molecule = hx_list_get(lattice, tile, walk, index);
                double position[3];
                hx_molecule_position(lattice, tile, &molecule, position);
                visit(context, tile->number, molecule.species, position);
            }
}

/* `rows` holds each species' counts by ROI and then in all, or NULL if it is not wanted. */
static void locate_list(const hx_lattice *lattice, const hx_tile *tile, int walk, const hx_rois *rois,
                        uint64_t *const *rows)
{
    const hx_plan *plan = lattice->plan;
    int region = plan->walks[walk].region;
    bool on_membrane = plan->space.regions[region].membrane;
    for (uint32_t index = 0; index < tile->lists[walk].count; index++) {
        hx_molecule molecule = hx_list_get(lattice, tile, walk, index);
        uint64_t *row = rows[molecule.species];
        if (!row)
            continue;
        const hx_site *site = on_membrane ? hx_patch_site(&tile->patches[region], molecule.place) : NULL;
        hx_rois_add(rois, hx_tile_voxel(tile, molecule.place), site, 1, row);
        row[hx_rois_count(rois)]++;
    }
}

void hx_lattice_locate(const hx_lattice *lattice, const hx_rois *rois, const int *species, int count,
                       double *molecules)
{
    size_t width = (size_t)hx_rois_count(rois) + 1;
    uint64_t *counts = hx_allocate((size_t)count * width, sizeof *counts);
    uint64_t **rows = hx_allocate((size_t)lattice->plan->species_count, sizeof *rows);
    for (int n = 0; n < count; n++)
        rows[species[n]] = counts + (size_t)n * width;
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++)
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            locate_list(lattice, tile, walk, rois, rows);
    hx_world_sum(lattice->world, counts, (size_t)count * width);
    for (int n = 0; n < count; n++, molecules += width) {
        for (size_t column = 0; column < width; column++)
            molecules[column] = (double)rows[species[n]][column];
        hx_local_locate(lattice->local, rois, species[n], molecules);
    }
    free((void *)rows);
    free(counts);
}

#include "lattice/crowding.h"

#include "base/memory.h"
#include "lattice/domain/levels.h"

#include <math.h>
#include <stdlib.h>

/* A patch is the part of a membrane in one brick of one tile, about 70 sites. A smaller one counts as having
 * this many, since a few molecules on a sliver are no crowd. */
enum { FEWEST_SITES = 48 };
/* With fewer failures, their share is mostly chance. */
enum { FEWEST_FAILURES = 20 };

/* Peaks are whole numbers of this fraction, so that ranks can take their maximum. */
static const double PEAK_UNIT = 1e-6;

struct hx_crowding_watch {
    uint64_t peak;          /* on this rank, in PEAK_UNIT */
    hx_rule_counts *counts; /* by worker and then by rule; a last row is of the run before it was restored */
    uint16_t **sites;       /* by tile and then by region: the sites in each brick, or NULL */
    size_t site_table_count;
};

static size_t brick_of(const hx_tile *tile, hx_place place)
{
    size_t brick = 0;
    for (int axis = 2; axis >= 0; axis--)
        brick = brick * (size_t)(hx_place_index(tile->bounds.last, axis) / HX_BRICK + 1) +
                (size_t)(hx_place_index(place, axis) / HX_BRICK);
    return brick;
}

static uint16_t *count_sites(const hx_tile *tile, const hx_sites *sites)
{
    uint16_t *counts = hx_allocate(brick_of(tile, tile->bounds.last) + 1, sizeof *counts);
    for (uint32_t n = 0; n < sites->site_count; n++)
        if (hx_box_holds(&tile->box, sites->sites[n].voxel))
            counts[brick_of(tile, hx_tile_place(tile, sites->sites[n].voxel))]++;
    return counts;
}

/* Rows of counts are a cache line apart at least, since each is written by another thread. */
static size_t row_length(const hx_lattice *lattice)
{
    return (size_t)lattice->plan->rule_count + 64 / sizeof(hx_rule_counts);
}

hx_crowding_watch *hx_crowding_create(hx_lattice *lattice)
{
    size_t regions = (size_t)lattice->plan->space.region_count;
    hx_crowding_watch *self = hx_allocate(1, sizeof *self);
    self->counts =
        hx_allocate(((size_t)lattice->worker_count + 1) * row_length(lattice), sizeof *self->counts);
    for (int thread = 0; thread < lattice->worker_count; thread++)
        lattice->workers[thread].rule_counts = self->counts + (size_t)thread * row_length(lattice);
    self->site_table_count = lattice->tile_count * regions;
    self->sites = hx_allocate(self->site_table_count, sizeof *self->sites);
    for (size_t n = 0; n < self->site_table_count; n++) {
        const hx_tile *tile = &lattice->tiles[n / regions];
        if (tile->patches[n % regions].sites.site_count)
            self->sites[n] = count_sites(tile, &tile->patches[n % regions].sites);
    }
    return self;
}

void hx_crowding_free(hx_crowding_watch *self)
{
    if (!self)
        return;
    for (size_t n = 0; n < self->site_table_count; n++)
        free(self->sites[n]);
    free((void *)self->sites);
    free(self->counts);
    free(self);
}

static double fullest_patch(const hx_lattice *lattice, const hx_tile *tile, int region, const uint16_t *sites)
{
    uint16_t *molecules = hx_allocate(brick_of(tile, tile->bounds.last) + 1, sizeof *molecules);
    double fullest = 0;
    for (int walk = 0; walk < lattice->plan->walk_count; walk++) {
        const hx_list *list = &tile->lists[walk];
        for (uint32_t index = 0; lattice->plan->walks[walk].region == region && index < list->count;
             index++) {
            size_t brick = brick_of(tile, list->places[index] & HX_INDICES);
            fullest = fmax(fullest, ++molecules[brick] / fmax(sites[brick], FEWEST_SITES));
        }
    }
    free(molecules);
    return fullest;
}

void hx_crowding_observe(hx_lattice *lattice)
{
    hx_crowding_watch *self = lattice->crowding;
    size_t regions = (size_t)lattice->plan->space.region_count;
    for (size_t n = 0; n < self->site_table_count; n++) {
        if (!self->sites[n])
            continue;
        double fullest =
            fullest_patch(lattice, &lattice->tiles[n / regions], (int)(n % regions), self->sites[n]);
        self->peak = (uint64_t)fmax((double)self->peak, round(fullest / PEAK_UNIT));
    }
}

static hx_rule_counts *restored_counts(const hx_lattice *lattice)
{
    return lattice->crowding->counts + (size_t)lattice->worker_count * row_length(lattice);
}

/* By rule, over all ranks and the whole run. The caller frees them. */
static hx_rule_counts *total_counts(const hx_lattice *lattice)
{
    size_t rules = (size_t)lattice->plan->rule_count;
    hx_rule_counts *totals = hx_allocate(rules, sizeof *totals);
    int rows = lattice->worker_count + (hx_world_rank(lattice->world) == 0);
    for (int row = 0; row < rows; row++)
        for (size_t rule = 0; rule < rules; rule++) {
            const hx_rule_counts *counts =
                &lattice->crowding->counts[(size_t)row * row_length(lattice) + rule];
            totals[rule].fired += counts->fired;
            totals[rule].failed += counts->failed;
        }
    hx_world_sum(lattice->world, (uint64_t *)totals, 2 * rules);
    return totals;
}

static uint64_t overall_peak(const hx_lattice *lattice)
{
    uint64_t peak = lattice->crowding->peak;
    hx_world_maximum(lattice->world, &peak, 1);
    return peak;
}

hx_crowding hx_crowding_measure(const hx_lattice *lattice)
{
    const hx_plan *plan = lattice->plan;
    hx_crowding crowding = {.peak_occupancy = (double)overall_peak(lattice) / (1 / PEAK_UNIT)};
    hx_rule_counts *totals = total_counts(lattice);
    for (int n = 0; n < plan->rule_count; n++) {
        if (totals[n].failed < FEWEST_FAILURES || plan->rules[n].channel == HX_NONE)
            continue;
        double loss = (double)totals[n].failed / (double)(totals[n].failed + totals[n].fired);
        if (loss > crowding.worst_loss) {
            crowding.worst_loss = loss;
            crowding.worst_reaction = plan->network->channels[plan->rules[n].channel].reaction;
        }
    }
    free(totals);
    return crowding;
}

/* Whether a rule puts a product on a membrane that is less than half full. */
static bool fills_roomy_membrane(const hx_lattice *lattice, const hx_compiled_rule *compiled)
{
    const hx_species_chemistry *kinds = lattice->chemistry.kinds;
    int region = compiled->rule->region;
    const hx_region *place = &lattice->plan->space.regions[region];
    bool fills = false;
    for (int n = 0; n < compiled->made_count; n++)
        fills |= place->membrane && kinds[compiled->made[n]].region == region;
    uint64_t molecules = 0;
    for (int species = 0; fills && species < lattice->plan->species_count; species++)
        molecules += kinds[species].region == region ? lattice->totals[species] : 0;
    return fills && 2 * molecules < place->voxels * (uint64_t)hx_levels_of(lattice, region);
}

bool hx_crowding_is_local(const hx_lattice *lattice)
{
    hx_rule_counts *totals = total_counts(lattice);
    uint64_t local = 0, all = 0;
    for (int n = 0; n < lattice->plan->rule_count; n++) {
        all += totals[n].failed;
        if (totals[n].failed && fills_roomy_membrane(lattice, &lattice->chemistry.compiled_rules[n]))
            local += totals[n].failed;
    }
    free(totals);
    return (double)local > 0.9 * (double)all;
}

void hx_crowding_save(const hx_lattice *lattice, hx_buffer *head)
{
    hx_buffer_put_u64(head, overall_peak(lattice));
    hx_rule_counts *totals = total_counts(lattice);
    for (int n = 0; n < lattice->plan->rule_count; n++) {
        hx_buffer_put_u64(head, totals[n].fired);
        hx_buffer_put_u64(head, totals[n].failed);
    }
    free(totals);
}

void hx_crowding_load(hx_lattice *lattice, hx_cursor *head)
{
    lattice->crowding->peak = hx_cursor_u64(head) & UINT32_MAX;
    for (int n = 0; n < lattice->plan->rule_count; n++) {
        restored_counts(lattice)[n].fired = hx_cursor_u64(head);
        restored_counts(lattice)[n].failed = hx_cursor_u64(head);
    }
}

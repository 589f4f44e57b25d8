#include "lattice/transport/transport.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "lattice/transport/exits.h"
#include "lattice/transport/flows.h"

#include <stdlib.h>

double hx_transport_memory(const hx_plan *plan)
{
    /* Arrays and hash tables may be half empty. */
    const double exit_bytes = 2 * (sizeof(hx_exit) + 2 * sizeof(hx_entry));
    double exits = 0;
    for (const hx_frontier *frontier = plan->frontiers; frontier != plan->frontiers + plan->frontier_count;
         frontier++) {
        const hx_region *region = &plan->space.regions[frontier->region];
        if (!region->membrane)
            exits += frontier->face == HX_NONE
                         ? (1 - region->contact) * HX_NEIGHBOURS * (double)region->voxels
                         : (double)region->face_links[frontier->face];
    }
    return exits * exit_bytes;
}

/* Whether a formula has one value within the bounds, at any one time. */
static bool is_even(const hx_point_formula *formula, const hx_bounds *bounds)
{
    if (!formula->in_space || formula->in_time)
        return !formula->in_space;
    hx_interval range = hx_range_within(formula->expr, bounds);
    return isfinite(range.high) && range.high - range.low <= 1e-9 * fabs(range.high);
}

static bool is_even_in(const hx_grid *grid, const hx_tile *tile, const hx_transport *transport)
{
    hx_box near = hx_box_grown(&tile->box, 1); /* holds the middle of every link and edge */
    hx_bounds bounds;
    for (int axis = 0; axis < 3; axis++) {
        double pitch = grid->extent[axis] / grid->size[axis];
        bool wraps = grid->periodic && (near.low[axis] < 0 || near.high[axis] > grid->size[axis]);
        bounds.low.at[axis] = grid->origin[axis] + pitch * (wraps ? 0 : near.low[axis]);
        bounds.high.at[axis] = grid->origin[axis] + pitch * (wraps ? grid->size[axis] : near.high[axis]);
    }
    bool even = true;
    for (int axis = 0; axis < 3; axis++)
        even = even && is_even(&transport->diffusion[axis], &bounds) &&
               is_even(&transport->velocity[axis], &bounds);
    return even;
}

static void prepare_tile(void *context, int thread, uint32_t local)
{
    hx_lattice *lattice = context;
    const hx_plan *plan = lattice->plan;
    const hx_tile *tile = &lattice->tiles[local];
    hx_tile_transport *own = hx_tile_transport_of(lattice, tile);
    *own = (hx_tile_transport){hx_allocate((size_t)plan->frontier_count, sizeof *own->frontiers),
                               hx_allocate((size_t)plan->flow_count, sizeof *own->peaks),
                               hx_allocate((size_t)plan->flow_count, sizeof *own->debts),
                               hx_allocate((size_t)plan->walk_count, sizeof *own->even)};
    for (int n = 0; n < plan->frontier_count; n++)
        own->frontiers[n] = hx_exits_find(lattice, tile, n);
    for (int n = 0; n < plan->flow_count; n++) {
        const hx_flow *flow = &plan->flows[n];
        if (own->frontiers[flow->frontier].count == 0)
            continue;
        hx_set_add(lattice->source_tiles, local);
        if (!flow->value.in_time)
            own->peaks[n] = hx_flow_peak(flow, &own->frontiers[flow->frontier],
                                         lattice->transport->workers[thread].ranges);
    }
    for (int walk = 0; walk < plan->walk_count; walk++)
        own->even[walk] =
            plan->walks[walk].transport && is_even_in(&plan->space.grid, tile, plan->walks[walk].transport);
}

static void note_state(hx_transport_state *state, const hx_point_formula *formula)
{
    int count;
    const int *slots = hx_formula_state(formula, &count);
    for (int n = 0; n < count; n++)
        *HX_APPEND(state->state_slots, state->state_count) = slots[n];
}

static void find_centres(hx_transport_state *state, const hx_grid *grid)
{
    for (int parity = 0; parity < 4; parity++) {
        hx_voxel voxel = {{0, parity & 1, parity >> 1}};
        hx_vector centre = hx_voxel_centre(grid, voxel);
        for (int axis = 0; axis < 3; axis++) {
            state->fraction[axis] = grid->extent[axis] / grid->size[axis] / HX_FRACTIONS;
            state->centres[parity][axis] =
                (int)lround((centre.at[axis] - grid->origin[axis]) / state->fraction[axis]) -
                HX_FRACTIONS * voxel.at[axis];
        }
    }
}

void hx_transport_prepare(hx_lattice *lattice)
{
    const hx_plan *plan = lattice->plan;
    hx_transport_state state = {0};
    bool needed = plan->flow_count > 0;
    for (int n = 0; n < plan->flow_count; n++)
        note_state(&state, &plan->flows[n].value);
    for (const hx_walk *walk = plan->walks; walk != plan->walks + plan->walk_count; walk++) {
        needed |= walk->transport != NULL;
        for (int axis = 0; walk->transport && axis < 3; axis++) {
            note_state(&state, &walk->transport->diffusion[axis]);
            note_state(&state, &walk->transport->velocity[axis]);
        }
    }
    if (!needed) {
        free(state.state_slots);
        return;
    }
    find_centres(&state, &plan->space.grid);
    state.tiles = hx_allocate(lattice->tile_count, sizeof *state.tiles);
    state.workers = hx_allocate_aligned((size_t)lattice->worker_count, sizeof *state.workers);
    size_t symbols = (size_t)plan->network->model->symbol_count;
    for (int thread = 0; thread < lattice->worker_count; thread++) {
        state.workers[thread].values = hx_allocate_aligned(symbols, sizeof(double));
        state.workers[thread].ranges = hx_allocate_aligned(symbols, sizeof(hx_interval));
    }
    lattice->transport = hx_copy(&state, 1, sizeof state);
    hx_team_share(lattice->team, prepare_tile, lattice, lattice->tile_count);
}

void hx_transport_release(hx_lattice *lattice)
{
    hx_transport_state *state = lattice->transport;
    if (!state)
        return;
    for (hx_tile_transport *tile = state->tiles; tile != state->tiles + lattice->tile_count; tile++) {
        for (int n = 0; n < lattice->plan->frontier_count; n++) {
            free(tile->frontiers[n].exits);
            hx_table_free(&tile->frontiers[n].numbers);
        }
        free(tile->frontiers);
        free(tile->peaks);
        free(tile->debts);
        free(tile->even);
    }
    for (int thread = 0; thread < lattice->worker_count; thread++) {
        free(state->workers[thread].values);
        free(state->workers[thread].ranges);
    }
    free(state->tiles);
    free(state->workers);
    free(state->state_slots);
    free(state);
}

void hx_transport_update(hx_lattice *lattice)
{
    const hx_transport_state *state = lattice->transport;
    const double *values = state->state_count ? hx_well_mixed_values(lattice->well_mixed) : NULL;
    for (int n = 0; n < state->state_count; n++) {
        int slot = state->state_slots[n];
        for (int thread = 0; thread < lattice->worker_count; thread++) {
            state->workers[thread].values[slot] = values[slot];
            state->workers[thread].ranges[slot] = (hx_interval){values[slot], values[slot]};
        }
    }
}

bool hx_transport_check(const hx_lattice *lattice, hx_error *error)
{
    if (!lattice->transport)
        return true;
    const hx_model *model = lattice->plan->network->model;
    uint64_t faults[2] = {0};
    for (int n = 0; n < 2 * lattice->worker_count; n++) {
        uint64_t fault = lattice->transport->workers[n / 2].faults[n % 2];
        faults[n % 2] = fault > faults[n % 2] ? fault : faults[n % 2];
    }
    hx_world_maximum(lattice->world, faults, HX_LENGTH(faults));
    if (faults[0])
        return hx_fail(
            error, HX_FAILED,
            "by time %g the diffusion coefficient or the velocity of '%s' has left the range that the run "
            "was planned for; keep its formula within bounds by min() and max(), or, if the run was "
            "extended, start it again with the later --time",
            lattice->time, hx_species_id(model, (int)faults[0] - 1));
    return !faults[1] ||
           hx_fail(
               error, HX_FAILED,
               "by time %g the boundary condition '%s' is no finite number, or grows with its own species",
               lattice->time, model->symbols[lattice->plan->flows[faults[1] - 1].symbol].id);
}

void hx_transport_save(const hx_lattice *lattice, const hx_tile *tile, hx_buffer *record)
{
    for (int n = 0; n < lattice->plan->flow_count; n++)
        hx_buffer_put_u64(record, hx_tile_transport_of(lattice, tile)->debts[n]);
}

void hx_transport_load(const hx_lattice *lattice, const hx_tile *tile, hx_cursor *record)
{
    for (int n = 0; n < lattice->plan->flow_count; n++)
        hx_tile_transport_of(lattice, tile)->debts[n] = hx_cursor_u64(record);
}

#include "lattice/state.h"

#include "lattice/counts/census.h"
#include "lattice/crowding.h"
#include "lattice/domain/block.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/worklist.h"
#include "lattice/local/local.h"
#include "lattice/observe.h"
#include "lattice/saving.h"
#include "lattice/schedule.h"
#include "lattice/transport/transport.h"

#include <math.h>

static bool damaged(hx_error *error)
{
    return hx_fail(error, HX_INVALID,
                   "the saved lattice is damaged, or does not fit the model saved with it");
}

static void put_event_counts(hx_buffer *head, hx_event_counts events)
{
    hx_buffer_put_u64(head, events.hops);
    hx_buffer_put_u64(head, events.reactions);
    hx_buffer_put_u64(head, events.failures);
}

void hx_lattice_save_head(hx_lattice *lattice, hx_buffer *head)
{
    const hx_schedule *schedule = &lattice->schedule;
    for (int axis = 0; axis < 3; axis++) {
        hx_buffer_put_u32(head, (uint32_t)lattice->tiling.size[axis]);
        hx_buffer_put_u32(head, (uint32_t)lattice->tiling.counts[axis]);
    }
    hx_buffer_put_u32(head, (uint32_t)lattice->plan->walk_count);
    hx_buffer_put_double(head, lattice->time);
    hx_buffer_put_double(head, schedule->round_time);
    hx_buffer_put_double(head, schedule->census_time);
    hx_buffer_put_u64(head, schedule->ticks);
    hx_buffer_put_u64(head, schedule->censuses);
    hx_buffer_put_u64(head, lattice->pass.number);
    hx_buffer_put_u32(head, lattice->epoch);
    for (int walk = 0; walk < lattice->plan->walk_count; walk++)
        hx_buffer_put_u64(head, schedule->steps[walk]);
    put_event_counts(head, hx_schedule_event_counts(lattice));
    if (lattice->plan->choices->site_capacity)
        hx_crowding_save(lattice, head);
    hx_local_save_head(lattice->local, head);
    hx_well_mixed_save(lattice->well_mixed, head);
}

static void save_list(const hx_list *list, hx_buffer *record)
{
    hx_buffer_put_u32(record, list->count);
    for (uint32_t index = 0; index < list->count; index++) {
        hx_buffer_put_u32(record, list->places[index]);
        if (list->marks)
            hx_buffer_put_u32(record, list->marks[index]);
        if (list->tags)
            hx_buffer_put_u32(record, list->tags[index]);
        if (list->origins)
            hx_buffer_put_u64(record, list->origins[index]);
    }
}

void hx_lattice_save_tiles(const hx_lattice *lattice,
                           void (*put)(void *context, uint32_t tile, const char *bytes, size_t length),
                           void *context)
{
    hx_buffer record = {0};
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++) {
        record.length = 0;
        hx_buffer_put_u32(&record, tile->random.counter[0]);
        hx_buffer_put_u32(&record, tile->random.counter[1]);
        hx_buffer_put_u32(&record, tile->random.left);
        hx_buffer_put_double(&record, tile->hazard);
        hx_transport_save(lattice, tile, &record);
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            save_list(&tile->lists[walk], &record);
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            hx_buffer_put_u32(&record, tile->lists[walk].shuffled);
        hx_local_save_tile(lattice->local, (uint32_t)(tile - lattice->tiles), &record);
        put(context, tile->number, record.bytes, record.length);
    }
    hx_buffer_free(&record);
}

bool hx_state_read_tiling(hx_cursor *head, hx_tiling *tiling, bool periodic, hx_error *error)
{
    for (int axis = 0; axis < 3; axis++) {
        uint32_t size = hx_cursor_u32(head), count = hx_cursor_u32(head);
        if (size != (uint32_t)tiling->size[axis] || !hx_tiles_fit(size, count, periodic) ||
            (tiling->row.starts[0] && count != (uint32_t)tiling->counts[axis]))
            return damaged(error);
        tiling->counts[axis] = (int32_t)count;
    }
    return true;
}

/* Whether `done` steps of an interval lead to `time`, give or take one. */
static bool in_step(uint64_t done, double interval, double time)
{
    return fabs((double)done - time / interval) < 2;
}

static bool load_head(hx_lattice *lattice, hx_cursor *head, hx_error *error)
{
    hx_schedule *schedule = &lattice->schedule;
    bool valid = hx_cursor_u32(head) == (uint32_t)lattice->plan->walk_count;
    lattice->time = hx_cursor_double(head);
    schedule->round_time = hx_cursor_double(head);
    schedule->census_time = hx_cursor_double(head);
    schedule->ticks = hx_cursor_u64(head);
    schedule->censuses = hx_cursor_u64(head);
    lattice->pass.number = hx_cursor_u64(head);
    lattice->epoch = hx_cursor_u32(head);
    for (int walk = 0; walk < lattice->plan->walk_count; walk++) {
        schedule->steps[walk] = hx_cursor_u64(head);
        valid &= in_step(schedule->steps[walk], lattice->plan->walks[walk].interval, lattice->time);
    }
    lattice->common.hops = hx_cursor_u64(head);
    lattice->common.reactions = hx_cursor_u64(head);
    lattice->common.failures = hx_cursor_u64(head);
    lattice->checked = lattice->common;
    if (lattice->plan->choices->site_capacity)
        hx_crowding_load(lattice, head);
    hx_local_load_head(lattice->local, head);
    valid &= in_step(schedule->ticks, schedule->tick, lattice->time) && schedule->round_time >= 0 &&
             schedule->round_time <= lattice->time && schedule->census_time >= 0 &&
             schedule->census_time <= lattice->time;
    return valid && !head->overrun ? hx_well_mixed_load(lattice->well_mixed, head, error) : damaged(error);
}

static bool is_valid_tag(const hx_lattice *lattice, int region, uint32_t tag)
{
    return !(tag & lattice->tag_layout.species_mask) &&
           hx_tag_level(lattice, tag) < hx_levels_of(lattice, region) &&
           tag >> lattice->tag_layout.number_shift <= lattice->tracks.last_number;
}

static bool load_list(hx_worker *worker, int walk, hx_cursor *record)
{
    hx_lattice *lattice = worker->lattice;
    hx_tile *tile = worker->tile;
    const hx_walk_parameters *parameters = &lattice->chemistry.walks[walk];
    int region = lattice->plan->walks[walk].region;
    uint32_t count = hx_cursor_u32(record);
    if (count > tile->patches[region].voxels * (uint64_t)hx_levels_of(lattice, region) ||
        count > record->left)
        return false;
    hx_list_reserve(lattice, tile, walk, count);
    while (count-- > 0) {
        hx_place place = hx_cursor_u32(record), slot = place >> 24;
        place &= HX_INDICES;
        if (slot >= (uint32_t)parameters->species_count || !hx_zone_holds(tile->bounds, place) ||
            (lattice->plan->space.regions[region].membrane && !hx_patch_site(&tile->patches[region], place)))
            return false;
        hx_molecule molecule = {.place = place, .species = parameters->species[slot]};
        molecule.mark = lattice->chemistry.marks ? hx_cursor_u32(record) : 0;
        molecule.tag = hx_walk_has_tags(lattice, walk) ? hx_cursor_u32(record) : 0;
        if (!is_valid_tag(lattice, region, molecule.tag) ||
            hx_occupied(worker, hx_layer_of(lattice, &molecule), place))
            return false;
        molecule.origin = parameters->tracked ? hx_cursor_u64(record) : 0;
        hx_flip_level(worker, region, place, hx_tag_level(lattice, molecule.tag));
        hx_list_append(lattice, tile, &molecule);
    }
    return true;
}

static bool load_tile(hx_worker *worker, hx_cursor record)
{
    hx_random *random = &worker->tile->random;
    /* The stream's unused words come from the block before the saved counter, so that block is generated
     * again. */
    random->counter[0] = hx_cursor_u32(&record) - 1;
    random->counter[1] = hx_cursor_u32(&record) - (random->counter[0] == UINT32_MAX);
    hx_random_refill(random);
    random->left = hx_cursor_u32(&record);
    worker->tile->hazard = hx_cursor_double(&record);
    hx_transport_load(worker->lattice, worker->tile, &record);
    bool valid = random->left <= 4 && worker->tile->hazard >= 0;
    for (int walk = 0; walk < worker->lattice->plan->walk_count && valid; walk++)
        valid = load_list(worker, walk, &record);
    bool all_shuffled = record.left == 0; /* as in format version 1 */
    for (hx_list *list = worker->tile->lists; list != worker->tile->lists + worker->lattice->plan->walk_count;
         list++) {
        list->shuffled = all_shuffled ? list->count : hx_cursor_u32(&record);
        valid &= list->shuffled <= list->count;
    }
    hx_local_load_tile(worker->lattice->local, (uint32_t)(worker->tile - worker->lattice->tiles), &record);
    return valid && !record.overrun && record.left == 0;
}

bool hx_state_load(hx_lattice *lattice, const hx_state_source *source, hx_error *error)
{
    hx_buffer record = {0};
    bool ok = load_head(lattice, source->head, error);
    for (uint32_t local = 0; local < lattice->tile_count && ok; local++) {
        record.length = 0;
        ok = source->get(source->context, lattice->tiles[local].number, &record, error) &&
             (load_tile(hx_turn_begin(lattice, 0, local), (hx_cursor){record.bytes, record.length, false}) ||
              damaged(error));
    }
    hx_buffer_free(&record);
    if (!hx_world_agree(lattice->world, ok, error))
        return false;
    hx_halo_announce(lattice);
    hx_census_count(lattice);
    hx_observe_displacements(lattice);
    hx_local_observe(lattice->local);
    return true;
}

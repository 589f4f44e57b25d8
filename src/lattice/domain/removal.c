#include "lattice/domain/removal.h"

#include "base/memory.h"
#include "lattice/domain/ghosts.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/partners.h"

void hx_removal_defer(hx_worker *worker, const hx_handle *handle, hx_voxel voxel)
{
    if (worker->removal_count == worker->removal_capacity) {
        worker->removal_capacity = 2 * worker->removal_capacity + 8;
        worker->removals = hx_resize(worker->removals, worker->removal_capacity, sizeof *worker->removals);
    }
    worker->removals[worker->removal_count++] = (hx_removal){*handle, voxel};
}

void hx_removal_defer_remote(hx_lattice *lattice, hx_voxel voxel, const hx_molecule *molecule, int colour)
{
    hx_handle found;
    if (hx_partner_find_consumed(lattice, voxel, molecule, colour, &found))
        hx_removal_defer(lattice->workers, &found, voxel);
}

void hx_removal_drop_ghosts(hx_lattice *lattice)
{
    for (hx_worker *worker = lattice->workers; worker != lattice->workers + lattice->worker_count; worker++)
        for (uint32_t n = 0; n < worker->removal_count; n++)
            if (!worker->removals[n].handle.tile)
                hx_ghost_set(lattice, worker->removals[n].voxel, &worker->removals[n].handle.molecule, false);
}

void hx_removal_apply(hx_lattice *lattice)
{
    hx_worker *end = lattice->workers + lattice->worker_count;
    for (hx_worker *worker = lattice->workers; worker != end; worker++)
        for (uint32_t n = 0; n < worker->removal_count; n++) {
            const hx_handle *handle = &worker->removals[n].handle;
            if (handle->outbox)
                handle->outbox->items[handle->index].place = HX_DEAD;
            else if (handle->tile)
                hx_list_mark_dead(lattice, handle->tile,
                                  lattice->chemistry.kinds[handle->molecule.species].walk, handle->index);
        }
    for (hx_worker *worker = lattice->workers; worker != end; worker++)
        while (worker->removal_count) {
            const hx_handle *handle = &worker->removals[--worker->removal_count].handle;
            if (handle->tile && !handle->outbox)
                hx_list_compact(lattice->workers, handle->tile,
                                lattice->chemistry.kinds[handle->molecule.species].walk);
        }
}

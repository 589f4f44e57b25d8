#include "lattice/diffusion/shared_site.h"

#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/reaction/collide.h"

void hx_shared_site_attempt(hx_worker *worker, uint32_t index, hx_place target, bool moves, bool probes)
{
    const hx_lattice *lattice = worker->lattice;
    int region = lattice->plan->walks[worker->walk].region;
    const hx_list *list = &worker->tile->lists[worker->walk];
    double variate;
    if (probes && hx_levels_taken(worker, region, target) &&
        hx_collision_possible(worker, list->places[index], target, &variate))
        hx_collide(worker, index, target, variate);
    if (!moves || list->places[index] == HX_DEAD)
        return;
    int level = hx_vacant_level(worker, region, target);
    if (level == hx_levels_of(lattice, region))
        return;
    hx_molecule molecule = hx_list_get(lattice, worker->tile, worker->walk, index);
    hx_halo_note(worker, HX_VACATED, &molecule);
    hx_flip(worker, hx_layer_of(lattice, &molecule), molecule.place);
    list->places[index] = target;
    molecule.place = target & HX_INDICES;
    molecule.tag = list->tags[index] = hx_tag_with_level(lattice, molecule.tag, level);
    hx_flip_level(worker, region, target, level);
    hx_halo_note(worker, HX_ENTERED, &molecule);
}

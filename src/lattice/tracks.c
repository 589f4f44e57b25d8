#include "lattice/tracks.h"

#include "base/memory.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/levels.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/position.h"
#include "lattice/positions.h"
#include "lattice/reaction/heirs.h"

#include <math.h>
#include <stdlib.h>

/* The halo's messages have this many bits for a tag and a species. */
enum { IDENTITY_BITS = 30 };

bool hx_tracks_prepare(hx_lattice *lattice, const hx_lattice_setup *setup, hx_error *error)
{
    const hx_plan *plan = lattice->plan;
    hx_tracks *tracks = &lattice->tracks;
    tracks->groups = setup->tracks;
    tracks->group_count = setup->track_count;
    tracks->heirs = hx_allocate((size_t)setup->track_count * (size_t)plan->rule_count, sizeof(int));
    for (int n = 0; n < setup->track_count; n++) {
        hx_heirs_find(lattice->chemistry.compiled_rules, plan->rule_count, plan->species_count,
                      setup->tracks[n].species, tracks->heirs + (size_t)n * (size_t)plan->rule_count);
        tracks->last_number += setup->tracks[n].molecules;
    }
    uint32_t most = (UINT32_C(1) << (IDENTITY_BITS - lattice->tag_layout.number_shift)) - 1;
    return tracks->last_number <= most ||
           hx_fail(error, HX_REFUSED, "--track: this model has room for %u tracks in all", most);
}

void hx_tracks_free(hx_tracks *tracks)
{
    free(tracks->heirs);
}

static int heir_of(const hx_lattice *lattice, const hx_compiled_rule *compiled, uint32_t tag)
{
    const hx_tracks *tracks = &lattice->tracks;
    size_t group = 0;
    for (uint32_t number = tag >> lattice->tag_layout.number_shift; number > tracks->groups[group].molecules;
         group++)
        number -= tracks->groups[group].molecules;
    size_t rule = (size_t)(compiled - lattice->chemistry.compiled_rules);
    int heir = tracks->heirs[group * (size_t)lattice->plan->rule_count + rule];
    return heir == HX_NONE ? 0 : heir;
}

void hx_tracks_inherit(const hx_lattice *lattice, const hx_compiled_rule *compiled,
                       const hx_handle *reactants, uint32_t *tags)
{
    uint32_t given[2] = {0};
    for (int role = 0; role < compiled->rule->reactant_count; role++)
        given[role] =
            compiled->survives[role] ? 0 : hx_tag_with_level(lattice, reactants[role].molecule.tag, 0);
    for (int n = 0, role = given[1] < given[0]; n < 2 && compiled->made_count; n++, role = !role) {
        int heir = given[role] ? heir_of(lattice, compiled, given[role]) : HX_NONE;
        if (heir != HX_NONE && tags[heir])
            heir = (heir + 1) % compiled->made_count;
        if (heir != HX_NONE && !tags[heir])
            tags[heir] = given[role];
    }
}

uint32_t hx_tracks_convert(const hx_lattice *lattice, const hx_molecule *before, int species)
{
    const hx_network *network = lattice->plan->network;
    for (int n = 0; before->tag >> lattice->tag_layout.number_shift && n < network->channel_count; n++) {
        const hx_channel *channel = &network->channels[n];
        double lost = -hx_channel_change(channel, before->species),
               made = hx_channel_change(channel, species);
        if (lost * made > 0 && (made > 0 || channel->signed_rate))
            return before->tag;
    }
    return 0;
}

/* ---- Choosing the molecules ---- */

/* A random order of a region's molecules, in which no two are equal: the finaliser of SplitMix64 is a
 * bijection. */
static uint64_t rank_of(const hx_lattice *lattice, const hx_tile *tile, const hx_molecule *molecule,
                        uint64_t salt)
{
    const int32_t *size = lattice->tiling.size;
    hx_voxel voxel = hx_tile_voxel(tile, molecule->place);
    uint64_t word = (uint64_t)hx_tag_level(lattice, molecule->tag);
    for (int axis = 0; axis < 3; axis++)
        word = word * (uint64_t)size[axis] + (uint64_t)voxel.at[axis];
    word += salt;
    word = (word ^ word >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    word = (word ^ word >> 27) * UINT64_C(0x94d049bb133111eb);
    return word ^ word >> 31;
}

static int compare_words(const void *one, const void *other)
{
    uint64_t a = *(const uint64_t *)one, b = *(const uint64_t *)other;
    return (a > b) - (a < b);
}

static void gather(void *context, int rank, const char *bytes, size_t length)
{
    (void)rank;
    hx_buffer_add(context, bytes, length);
}

/* The molecules of a species without a number, whose ranks are at most `limit`. */
typedef struct {
    int species;
    uint64_t salt, limit;
    hx_buffer ranks;       /* of those found; then of those chosen on all ranks, in rising order */
    uint32_t first_number; /* of those chosen; 0 while they are being found */
} candidates;

static void visit_candidates(hx_lattice *lattice, hx_tile *tile, candidates *found)
{
    int walk = lattice->chemistry.kinds[found->species].walk;
    const uint64_t *chosen = (const uint64_t *)found->ranks.bytes;
    for (uint32_t index = 0; index < tile->lists[walk].count; index++) {
        hx_molecule molecule = hx_list_get(lattice, tile, walk, index);
        uint64_t rank = rank_of(lattice, tile, &molecule, found->salt);
        if (molecule.species != found->species || molecule.tag >> lattice->tag_layout.number_shift ||
            rank > found->limit)
            continue;
        if (!found->first_number) {
            hx_buffer_add(&found->ranks, &rank, sizeof rank);
            continue;
        }
        const uint64_t *place =
            bsearch(&rank, chosen, found->ranks.length / sizeof rank, sizeof rank, compare_words);
        molecule.tag |= (found->first_number + (uint32_t)(place - chosen))
                        << lattice->tag_layout.number_shift;
        tile->lists[walk].tags[index] = molecule.tag;
        lattice->workers->tile = tile;
        hx_halo_note(lattice->workers, HX_ENTERED, &molecule);
    }
}

/* Numbers up to `wanted` molecules of a species, and returns how many. Ranks send only the few whose turn may
 * come: about four times as many as are wanted. */
static uint32_t number_molecules(hx_lattice *lattice, int species, uint32_t first_number, uint32_t wanted)
{
    double unnumbered = (double)lattice->totals[species] - lattice->tracks.last_number;
    double share = (4.0 * wanted + 64) / fmax(unnumbered, 1);
    hx_random random = hx_random_stream(lattice->keys[HX_FOR_COLOURS], lattice->pass.number, 1);
    candidates found = {.species = species,
                        .salt = hx_random_word(&random),
                        .limit = share < 1 ? (uint64_t)(share * 0x1p64) : UINT64_MAX};
    for (uint32_t local = 0; local < lattice->tile_count; local++)
        visit_candidates(lattice, &lattice->tiles[local], &found);
    hx_buffer all = {0};
    hx_world_collect(lattice->world, &found.ranks, gather, &all);
    hx_world_broadcast(lattice->world, &all);
    hx_buffer_free(&found.ranks);
    size_t count = all.length / sizeof(uint64_t);
    if (count) {
        qsort(all.bytes, count, sizeof(uint64_t), compare_words);
        count = count < wanted ? count : wanted;
        all.length = count * sizeof(uint64_t);
        found =
            (candidates){species, found.salt, ((const uint64_t *)all.bytes)[count - 1], all, first_number};
        for (uint32_t local = 0; local < lattice->tile_count; local++)
            visit_candidates(lattice, &lattice->tiles[local], &found);
        hx_halo_exchange(lattice);
    }
    hx_buffer_free(&all);
    return (uint32_t)count;
}

/* ---- Finding them ---- */

static int compare_points(const void *one, const void *other)
{
    uint32_t a = ((const hx_track_point *)one)->number, b = ((const hx_track_point *)other)->number;
    return (a > b) - (a < b);
}

static void find_in_list(const hx_lattice *lattice, const hx_tile *tile, int walk, hx_buffer *points)
{
    for (uint32_t index = 0; index < tile->lists[walk].count; index++) {
        if (!(tile->lists[walk].tags[index] >> lattice->tag_layout.number_shift))
            continue;
        hx_molecule molecule = hx_list_get(lattice, tile, walk, index);
        hx_track_point point = {.number = molecule.tag >> lattice->tag_layout.number_shift,
                                .species = molecule.species};
        hx_molecule_position(lattice, tile, &molecule, point.position);
        hx_buffer_add(points, &point, sizeof point);
    }
}

hx_track_point *hx_lattice_follow(hx_lattice *lattice, uint32_t *numbered, size_t *count)
{
    const hx_tracks *tracks = &lattice->tracks;
    uint32_t before = 0;
    for (int n = 0; n < tracks->group_count; before += tracks->groups[n++].molecules)
        if (numbered[n] < tracks->groups[n].molecules && lattice->totals[tracks->groups[n].species])
            numbered[n] += number_molecules(lattice, tracks->groups[n].species, before + numbered[n] + 1,
                                            tracks->groups[n].molecules - numbered[n]);
    hx_buffer mine = {0}, all = {0};
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++)
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            find_in_list(lattice, tile, walk, &mine);
    hx_world_collect(lattice->world, &mine, gather, &all);
    hx_buffer_free(&mine);
    *count = all.length / sizeof(hx_track_point);
    if (*count)
        qsort(all.bytes, *count, sizeof(hx_track_point), compare_points);
    return (hx_track_point *)all.bytes;
}

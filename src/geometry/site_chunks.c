/* The sites in a box are gathered from chunks, each of which is worked out once and kept in the memo. */
#include "geometry/labels.h"
#include "geometry/memo.h"
#include "geometry/sites.h"

#include "base/memory.h"

#include <stdlib.h>

typedef struct {
    hx_sites sites;
    bool owned;    /* the memo had no room for it */
    uint32_t next; /* the first site that has not been gathered */
} chunk;

/* A value holds the three counts, and then the three arrays. */
static hx_sites sites_in(hx_memo_bytes value)
{
    const uint32_t *counts = value.bytes;
    hx_sites sites = {(hx_site *)(counts + 3), .site_count = counts[0], counts[1], counts[2]};
    sites.edges = (hx_edge *)(sites.sites + sites.site_count);
    sites.links = (hx_link *)(sites.edges + sites.edge_count);
    return sites;
}

static chunk open_chunk(const hx_space *space, hx_memo_key *key, hx_voxel index, const hx_box *wanted)
{
    hx_memo *memo = space->spatial->memo;
    for (int axis = 0; axis < 3; axis++) {
        key->box.low[axis] = index.at[axis] * HX_SITE_CHUNK;
        key->box.high[axis] = key->box.low[axis] + HX_SITE_CHUNK;
    }
    hx_memo_bytes kept = hx_memo_find(memo, hx_key_bytes(key));
    if (kept.bytes)
        return (chunk){.sites = sites_in(kept)};
    if (hx_memo_is_full(memo)) {
        hx_box part = hx_box_overlap(&key->box, wanted);
        return (chunk){hx_sites_find(space, key->sides, &part), .owned = true};
    }
    hx_sites sites = hx_sites_find(space, key->sides, &key->box);
    uint32_t counts[] = {sites.site_count, sites.edge_count, sites.link_count};
    hx_memo_bytes parts[] = {{counts, sizeof counts},
                             {sites.sites, sites.site_count * sizeof(hx_site)},
                             {sites.edges, sites.edge_count * sizeof(hx_edge)},
                             {sites.links, sites.link_count * sizeof(hx_link)}};
    hx_memo_keep(memo, hx_key_bytes(key), parts, HX_LENGTH(parts));
    return (chunk){sites, .owned = true};
}

/* Adds the chunk's sites in the box, up to and including the row that starts at `row`. */
static void gather_row(chunk *from, hx_voxel row, const hx_box *box, hx_sites *sites)
{
    for (; from->next < from->sites.site_count; from->next++) {
        hx_site site = from->sites.sites[from->next];
        if (site.voxel.at[2] != row.at[2] ? site.voxel.at[2] > row.at[2] : site.voxel.at[1] > row.at[1])
            return;
        if (!hx_box_holds(box, site.voxel))
            continue;
        for (uint32_t n = 0; n < site.edge_count; n++)
            sites->edges[sites->edge_count++] = from->sites.edges[site.first_edge + n];
        for (uint32_t n = 0; n < site.link_count; n++)
            sites->links[sites->link_count++] = from->sites.links[site.first_link + n];
        site.first_edge = sites->edge_count - site.edge_count;
        site.first_link = sites->link_count - site.link_count;
        sites->sites[sites->site_count++] = site;
    }
}

/* Empty arrays, with room for the chunks' sites in the box. */
static hx_sites make_room(const chunk *chunks, size_t count, const hx_box *box)
{
    size_t sites = 0, edges = 0, links = 0;
    for (const chunk *one = chunks; one != chunks + count; one++)
        for (uint32_t n = 0; n < one->sites.site_count; n++)
            if (hx_box_holds(box, one->sites.sites[n].voxel)) {
                sites++;
                edges += one->sites.sites[n].edge_count;
                links += one->sites.sites[n].link_count;
            }
    if (sites == 0)
        return (hx_sites){0};
    return (hx_sites){hx_allocate(sites, sizeof(hx_site)), hx_allocate(edges, sizeof(hx_edge)),
                      .links = hx_allocate(links, sizeof(hx_link))};
}

static int32_t chunk_of(int32_t index)
{
    return (index & -HX_SITE_CHUNK) / HX_SITE_CHUNK;
}

static void take_voronoi_areas(hx_sites *sites)
{
    for (uint32_t n = 0; n < sites->site_count; n++) {
        hx_site *site = &sites->sites[n];
        for (uint32_t link = site->first_link; link < site->first_link + site->link_count; link++)
            sites->links[link].area *= site->voronoi_area / site->area;
        site->area = site->voronoi_area;
    }
}

hx_sites hx_space_sites_between(const hx_space *space, const int sides[2], const hx_box *box)
{
    hx_box indices, rows = *box;
    if (hx_box_voxels(box) == 0)
        return (hx_sites){0};
    for (int axis = 0; axis < 3; axis++) {
        indices.low[axis] = chunk_of(box->low[axis]);
        indices.high[axis] = chunk_of(box->high[axis] - 1) + 1;
    }
    hx_memo_key key = hx_space_key(space, HX_MEMO_SITES);
    key.sides[0] = sides[0];
    key.sides[1] = sides[1];
    size_t count = hx_box_voxels(&indices);
    chunk *chunks = hx_allocate(count, sizeof *chunks);
    HX_EACH_VOXEL (index, &indices)
        chunks[hx_box_place(&indices, index)] = open_chunk(space, &key, index, box);
    hx_sites sites = make_room(chunks, count, box);
    rows.high[0] = rows.low[0] + (sites.sites != NULL);
    HX_EACH_VOXEL (row, &rows) {
        hx_voxel first = {{indices.low[0], chunk_of(row.at[1]), chunk_of(row.at[2])}};
        for (int32_t n = 0; n < indices.high[0] - indices.low[0]; n++)
            gather_row(&chunks[hx_box_place(&indices, first) + (size_t)n], row, box, &sites);
    }
    for (size_t n = 0; n < count; n++)
        if (chunks[n].owned)
            hx_sites_free(&chunks[n].sites);
    free(chunks);
    if (space->for_fields)
        take_voronoi_areas(&sites);
    return sites;
}

hx_sites hx_space_sites(const hx_space *space, int region, const hx_box *box)
{
    return hx_space_sites_between(space, space->spatial->domains[space->regions[region].domain].sides, box);
}

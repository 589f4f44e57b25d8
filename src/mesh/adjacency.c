#include "mesh/adjacency.h"

#include "base/memory.h"
#include "mesh/elements.h"
#include "mesh/links.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The areas of contacts are summed in these parts of the squared radius. */
static const double area_parts = 1 << 24;

/* Of the conductance of a face whose normal points at the other centre: the least that a skewed one has. */
static const double least_alignment = 0.1;

/* The words of a key, which sort alike on any layout. */
enum { OWN, KIND, REGION, TILE, INDEX, WRAP_X, KEY_WORDS = WRAP_X + 3 };
enum { FACE, WALL, CONTACT };

/* What an element shares with another or with a wall, whose face is then its INDEX. */
typedef struct {
    int32_t key[KEY_WORDS];
    int64_t area[3];
} border;

typedef struct {
    border *items;
    size_t count;
} border_list;

typedef struct {
    hx_mesh *mesh;
    hx_tile_view *views;
    border_list *lists; /* by this rank's tile, then region */
} connector;

typedef struct {
    const hx_tile_view *view;
    int region;
    border_list *list;
} collector;

static int compare_borders(const void *left, const void *right)
{
    const int32_t *a = ((const border *)left)->key, *b = ((const border *)right)->key;
    for (int n = 0; n < KEY_WORDS; n++)
        if (a[n] != b[n])
            return a[n] < b[n] ? -1 : 1;
    return 0;
}

static bool absorb(border *into, const border *part)
{
    if (memcmp(into->key, part->key, sizeof part->key) != 0)
        return false;
    for (int axis = 0; axis < 3; axis++)
        into->area[axis] += part->area[axis];
    return true;
}

static void add_border(border_list *list, const border *part)
{
    if (list->count == 0 || !absorb(&list->items[list->count - 1], part))
        *HX_APPEND(list->items, list->count) = *part;
}

static void combine_borders(border_list *list)
{
    if (list->count == 0)
        return;
    qsort(list->items, list->count, sizeof *list->items, compare_borders);
    size_t last = 0;
    for (size_t n = 1; n < list->count; n++)
        if (!absorb(&list->items[last], &list->items[n]))
            list->items[++last] = list->items[n];
    list->count = last + 1;
    list->items = hx_resize(list->items, list->count, sizeof *list->items);
}

/* Adds the border between a voxel of the tile and another, which may lie beyond a periodic wall. */
static void add_between(const collector *from, hx_voxel own, int kind, int region, hx_voxel other,
                        const int64_t area[3])
{
    const hx_mesh *mesh = from->view->mesh;
    border part = {{[KIND] = kind, [REGION] = region}, {area[0], area[1], area[2]}};
    for (int axis = 0; axis < 3; axis++) {
        int32_t size = mesh->setup.space->grid.size[axis];
        int32_t wrap = other.at[axis] < 0 ? -1 : other.at[axis] >= size;
        other.at[axis] -= wrap * size;
        part.key[WRAP_X + axis] = kind == FACE ? wrap : 0;
    }
    uint32_t tile = hx_cuts_tile_of(&mesh->cuts, other);
    part.key[OWN] = (int32_t)hx_elements_at(&mesh->known[from->view->tile][from->region], &mesh->cuts, own);
    part.key[TILE] = (int32_t)tile;
    part.key[INDEX] = (int32_t)hx_elements_at(&mesh->known[tile][region], &mesh->cuts, other);
    bool itself = kind == FACE && tile == from->view->tile && part.key[INDEX] == part.key[OWN];
    if (!itself && part.key[INDEX] != (int32_t)HX_NO_ELEMENT)
        add_border(from->list, &part);
}

static void add_link(void *context, const hx_cell_link *link)
{
    const collector *from = context;
    const hx_mesh *mesh = from->view->mesh;
    int face = mesh->setup.space->grid.periodic ? HX_NONE : hx_grid_exit(&mesh->setup.space->grid, link->to);
    if (face == HX_NONE) {
        add_between(from, link->from, FACE, from->region, link->to, link->area);
        return;
    }
    uint32_t own = hx_elements_at(&mesh->known[from->view->tile][from->region], &mesh->cuts, link->from);
    add_border(from->list, &(border){{[OWN] = (int32_t)own, [KIND] = WALL, [INDEX] = face},
                                     {llabs(link->area[face / 2])}});
}

/* Lists a contact at whichever of its ends lie in the tile. */
static void add_contact(const hx_tile_view *view, border_list *lists, int membrane, hx_voxel site, int volume,
                        hx_voxel voxel, double area)
{
    double radius = view->mesh->setup.space->grid.radius;
    const int64_t parts[3] = {llround(area / (radius * radius) * area_parts)};
    if (volume != HX_NOWHERE && hx_box_holds(&view->box, site))
        add_between(&(collector){view, membrane, &lists[membrane]}, site, CONTACT, volume, voxel, parts);
    if (volume != HX_NOWHERE && hx_box_holds(&view->box, voxel))
        add_between(&(collector){view, volume, &lists[volume]}, voxel, CONTACT, membrane, site, parts);
}

static void add_contacts(const hx_tile_view *view, border_list *lists, int membrane)
{
    const hx_sites *sites = &view->sites[membrane];
    for (uint32_t n = 0; n < sites->site_count; n++) {
        const hx_site *site = &sites->sites[n];
        add_contact(view, lists, membrane, site->voxel, site->near_region, site->voxel, site->area);
        for (uint32_t m = 0; m < site->link_count; m++) {
            const hx_link *link = &sites->links[site->first_link + m];
            add_contact(view, lists, membrane, site->voxel, link->far_region,
                        hx_voxel_moved(site->voxel, link->step), link->area);
        }
    }
}

static void collect_borders(void *context, int thread, uint32_t local)
{
    (void)thread;
    connector *work = context;
    const hx_mesh_setup *setup = &work->mesh->setup;
    hx_tile_view *view = &work->views[local];
    border_list *lists = &work->lists[(size_t)local * (size_t)setup->space->region_count];
    for (int region = 0; region < setup->space->region_count; region++) {
        if (setup->space->regions[region].membrane)
            add_contacts(view, lists, region);
        if (setup->with_faces && work->mesh->known[view->tile][region].count) {
            hx_tile_view_need(view, region);
            hx_tile_view_links(view, region, NULL, add_link, &(collector){view, region, &lists[region]});
        }
    }
    for (int region = 0; region < setup->space->region_count; region++)
        combine_borders(&lists[region]);
    hx_tile_view_close(view);
}

/* The conductance is exact for a gradient along the line between the two centres. */
static hx_mesh_face make_face(const hx_mesh *mesh, int region, uint32_t own, uint32_t other,
                              const border *shared)
{
    const hx_element *elements = mesh->regions[region].elements;
    const hx_space *space = mesh->setup.space;
    hx_mesh_face face = {.other = other};
    double along = 0, area = 0, distance = 0;
    for (int axis = 0; axis < 3; axis++) {
        face.area[axis] = (double)shared->area[axis] * hx_link_unit(space, region, axis);
        face.offset[axis] = elements[other].centre[axis] - elements[own].centre[axis] +
                            shared->key[WRAP_X + axis] * space->grid.extent[axis];
        along += face.area[axis] * face.offset[axis];
        area += face.area[axis] * face.area[axis];
        distance += face.offset[axis] * face.offset[axis];
    }
    distance = fmax(distance, space->grid.radius * space->grid.radius);
    face.conductance = fmax(along, least_alignment * sqrt(area * distance)) / distance;
    return face;
}

static void add_to_element(hx_mesh *mesh, int index, uint32_t own, const border *shared)
{
    hx_mesh_region *region = &mesh->regions[index];
    const int32_t *key = shared->key;
    double radius = mesh->setup.space->grid.radius, area = (double)shared->area[0];
    if (key[KIND] == WALL) {
        *HX_APPEND(region->walls, region->first_wall[own + 1]) =
            (hx_mesh_wall){key[INDEX], area * hx_link_unit(mesh->setup.space, index, key[INDEX] / 2)};
        return;
    }
    uint32_t other = mesh->known[key[TILE]][key[REGION]].numbers[key[INDEX]];
    if (key[KIND] == CONTACT)
        *HX_APPEND(region->contacts, region->first_contact[own + 1]) =
            (hx_mesh_contact){key[REGION], other, area / area_parts * radius * radius};
    else if (shared->area[0] || shared->area[1] || shared->area[2])
        *HX_APPEND(region->faces, region->first_face[own + 1]) = make_face(mesh, index, own, other, shared);
}

static void fill_region(connector *work, int index)
{
    hx_mesh *mesh = work->mesh;
    hx_mesh_region *region = &mesh->regions[index];
    uint32_t **firsts[] = {&region->first_face, &region->first_wall, &region->first_contact};
    for (size_t n = 0; n < HX_LENGTH(firsts); n++)
        *firsts[n] = hx_allocate((size_t)region->count + 1, sizeof(uint32_t));
    for (uint32_t local = 0; local < mesh->tile_count; local++) {
        border_list *list =
            &work->lists[(size_t)local * (size_t)mesh->setup.space->region_count + (size_t)index];
        size_t next = 0;
        for (uint32_t first = region->first_element[local], own = first;
             own < region->first_element[local + 1]; own++) {
            for (size_t n = 0; n < HX_LENGTH(firsts); n++)
                (*firsts[n])[own + 1] = (*firsts[n])[own];
            for (; next < list->count && list->items[next].key[OWN] == (int32_t)(own - first); next++)
                add_to_element(mesh, index, own, &list->items[next]);
        }
        free(list->items);
    }
}

void hx_mesh_connect(hx_mesh *mesh, hx_tile_view *views)
{
    int regions = mesh->setup.space->region_count;
    connector work = {mesh, views,
                      hx_allocate((size_t)mesh->tile_count * (size_t)regions, sizeof(border_list))};
    hx_team_share(mesh->setup.team, collect_borders, &work, mesh->tile_count);
    for (int region = 0; region < regions; region++)
        fill_region(&work, region);
    free(work.lists);
}

#include "mesh/elements.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const hx_tile_view *view;
    const hx_grid *grid;
    int region;
    hx_tile_elements found;
    hx_box cell;
    /* Over the cell: 0 outside the region, UNSEEN, or one more than the element. */
    uint32_t *marks;
    const hx_site **sites; /* over the cell, for a membrane */
    hx_voxel *stack;
} search;

static const uint32_t UNSEEN = UINT32_MAX;

void hx_element_absorb(hx_element *element, const hx_element *part)
{
    if (element->voxels == 0) {
        *element = *part;
        return;
    }
    element->size += part->size;
    element->voxels += part->voxels;
    for (int axis = 0; axis < 3; axis++) {
        element->centre[axis] += (part->centre[axis] - element->centre[axis]) * (part->size / element->size);
        if (part->bounds.low[axis] < element->bounds.low[axis])
            element->bounds.low[axis] = part->bounds.low[axis];
        if (part->bounds.high[axis] > element->bounds.high[axis])
            element->bounds.high[axis] = part->bounds.high[axis];
    }
}

static hx_element whole_box(const search *work, const hx_box *box)
{
    const hx_grid *grid = work->grid;
    hx_element element = {.bounds = *box, .voxels = (uint32_t)hx_box_voxels(box), .tile = work->view->tile};
    element.size = element.voxels * hx_grid_voxel_volume(grid);
    for (int axis = 0; axis < 3; axis++)
        element.centre[axis] = grid->origin[axis] +
                               (box->low[axis] + box->high[axis]) * grid->extent[axis] / grid->size[axis] / 2;
    return element;
}

static hx_element one_site(const search *work, const hx_site *site)
{
    const int32_t *at = site->voxel.at;
    hx_element element = whole_box(work, &(hx_box){{at[0], at[1], at[2]}, {at[0] + 1, at[1] + 1, at[2] + 1}});
    element.size = site->area;
    hx_grid_position(work->grid, site->voxel, element.centre);
    for (int axis = 0; axis < 3; axis++)
        element.centre[axis] += site->offset[axis];
    return element;
}

/* Claims a voxel for the newest element, if it is in the cell and unseen. Returns the stack's new depth. */
static inline size_t reach(search *work, hx_voxel voxel, size_t depth)
{
    if (!hx_box_holds(&work->cell, voxel) || work->marks[hx_box_place(&work->cell, voxel)] != UNSEEN)
        return depth;
    work->marks[hx_box_place(&work->cell, voxel)] = work->found.count;
    work->stack[depth] = voxel;
    return depth + 1;
}

static size_t spread_from_site(search *work, hx_voxel voxel, size_t depth, hx_element *element)
{
    const hx_edge *edges = work->view->sites[work->region].edges;
    const hx_site *site = work->sites[hx_box_place(&work->cell, voxel)];
    hx_element part = one_site(work, site);
    hx_element_absorb(element, &part);
    for (uint32_t n = 0; n < site->edge_count; n++)
        depth = reach(work, hx_voxel_moved(voxel, edges[site->first_edge + n].step), depth);
    return depth;
}

/* Takes the whole run of unseen voxels along x at once, where they touch one another. */
static size_t spread_from_voxel(search *work, hx_voxel voxel, size_t depth, hx_element *element)
{
    const hx_box *cell = &work->cell;
    const int32_t *at = voxel.at;
    hx_box run = {{at[0], at[1], at[2]}, {at[0] + 1, at[1] + 1, at[2] + 1}};
    uint32_t *marks = &work->marks[hx_box_place(cell, voxel)];
    bool rows_touch = work->grid->kind != HX_LATTICE_FCC;
    while (rows_touch && run.low[0] > cell->low[0] && marks[run.low[0] - 1 - at[0]] == UNSEEN)
        marks[--run.low[0] - at[0]] = work->found.count;
    while (rows_touch && run.high[0] < cell->high[0] && marks[run.high[0] - at[0]] == UNSEEN)
        marks[run.high[0]++ - at[0]] = work->found.count;
    hx_element part = whole_box(work, &run);
    hx_element_absorb(element, &part);
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
        hx_voxel next = hx_grid_neighbour(work->grid, voxel, direction);
        int32_t shift = next.at[0] - at[0], end = run.high[0] + shift;
        next.at[0] = run.low[0] + shift < cell->low[0] ? cell->low[0] : run.low[0] + shift;
        end = end < cell->high[0] ? end : cell->high[0];
        if (!hx_box_holds(cell, next))
            continue;
        /* One voxel stands for each unseen run. */
        const uint32_t *row = &work->marks[hx_box_place(cell, next)];
        for (bool open = false; next.at[0] < end; next.at[0]++, row++) {
            bool unseen = *row == UNSEEN;
            depth = unseen && !open ? reach(work, next, depth) : depth;
            open = unseen;
        }
    }
    return depth;
}

/* Makes an element of all in the cell that a molecule could reach from a voxel. */
static void flood(search *work, hx_voxel seed)
{
    hx_element *element = HX_APPEND(work->found.elements, work->found.count);
    for (size_t depth = reach(work, seed, 0); depth-- > 0;)
        depth =
            (work->sites ? spread_from_site : spread_from_voxel)(work, work->stack[depth], depth, element);
}

static void add_run(search *work, uint32_t place, uint32_t element)
{
    *HX_APPEND(work->found.runs, work->found.run_count) = (hx_element_run){place, element};
}

static void split_cell(search *work)
{
    uint32_t place = 0, previous = 0;
    HX_EACH_VOXEL (voxel, &work->cell) {
        if (work->marks[place] == UNSEEN)
            flood(work, voxel);
        if (work->marks[place] && work->marks[place] != previous) {
            previous = work->marks[place];
            add_run(work, place, previous - 1);
        }
        place++;
    }
}

static void search_volume(search *work)
{
    hx_box rows = work->cell;
    rows.high[0] = rows.low[0] + 1;
    uint32_t length = (uint32_t)(work->cell.high[0] - work->cell.low[0]), inside = 0, *marks = work->marks;
    HX_EACH_VOXEL (start, &rows) {
        const uint8_t *labels = &work->view->labels[hx_box_place(&work->view->around, start)];
        for (uint32_t n = 0; n < length; n++) {
            inside += labels[n] == work->region;
            *marks++ = labels[n] == work->region ? UNSEEN : 0;
        }
    }
    if (inside == hx_box_voxels(&work->cell)) {
        add_run(work, 0, work->found.count);
        *HX_APPEND(work->found.elements, work->found.count) = whole_box(work, &work->cell);
    } else if (inside) {
        split_cell(work);
    }
}

/* Chains the tile's sites by cell. An entry is one more than a site's index, or 0 at the end. The heads of
 * the chains follow the sites' own entries. */
static uint32_t *chain_sites(const search *work)
{
    const hx_sites *sites = &work->view->sites[work->region];
    const hx_box *cells = &work->found.cells;
    uint32_t *next = hx_allocate(sites->site_count + hx_box_voxels(cells), sizeof *next);
    for (uint32_t n = 0; n < sites->site_count; n++) {
        hx_voxel voxel = sites->sites[n].voxel;
        if (!hx_box_holds(&work->view->box, voxel))
            continue;
        uint32_t *head =
            &next[sites->site_count + hx_box_place(cells, hx_cuts_cell_of(&work->view->mesh->cuts, voxel))];
        next[n] = *head;
        *head = n + 1;
    }
    return next;
}

static void search_membrane(search *work, const uint32_t *next, size_t cell)
{
    const hx_sites *sites = &work->view->sites[work->region];
    if (!next[sites->site_count + cell])
        return;
    memset(work->marks, 0, hx_box_voxels(&work->cell) * sizeof *work->marks);
    for (uint32_t entry = next[sites->site_count + cell]; entry; entry = next[entry - 1]) {
        size_t place = hx_box_place(&work->cell, sites->sites[entry - 1].voxel);
        work->marks[place] = UNSEEN;
        work->sites[place] = &sites->sites[entry - 1];
    }
    split_cell(work);
}

hx_tile_elements hx_elements_find(const hx_tile_view *view, int region)
{
    const hx_mesh *mesh = view->mesh;
    size_t largest = 1, number = 0;
    for (int axis = 0; axis < 3; axis++) {
        int32_t edge = view->box.high[axis] - view->box.low[axis], longest = mesh->setup.cuts.edges[axis];
        largest *= (size_t)(edge < longest ? edge : longest);
    }
    bool membrane = mesh->setup.space->regions[region].membrane;
    search work = {view,
                   &mesh->setup.space->grid,
                   region,
                   .found.cells = hx_cuts_tile_cells(&mesh->cuts, view->tile),
                   .marks = hx_allocate(largest, sizeof(uint32_t)),
                   .sites = membrane ? hx_allocate(largest, sizeof(hx_site *)) : NULL,
                   .stack = hx_allocate(largest, sizeof(hx_voxel))};
    work.found.first_run = hx_allocate(hx_box_voxels(&work.found.cells) + 1, sizeof(uint32_t));
    uint32_t *next = membrane ? chain_sites(&work) : NULL;
    HX_EACH_VOXEL (cell, &work.found.cells) {
        work.cell = hx_cuts_cell_voxels(&mesh->cuts, cell);
        if (membrane)
            search_membrane(&work, next, number);
        else
            search_volume(&work);
        work.found.first_run[++number] = work.found.run_count;
    }
    free(next);
    free(work.marks);
    free(work.sites);
    free(work.stack);
    return work.found;
}

void hx_elements_free(hx_tile_elements *found)
{
    free(found->first_run);
    free(found->runs);
    free(found->elements);
    free(found->numbers);
}

uint32_t hx_elements_at(const hx_tile_elements *found, const hx_cuts *cuts, hx_voxel voxel)
{
    hx_voxel cell = hx_cuts_cell_of(cuts, voxel);
    const uint32_t *first = &found->first_run[hx_box_place(&found->cells, cell)];
    uint32_t low = first[0], high = first[1];
    if (high - low > 1) {
        hx_box box = hx_cuts_cell_voxels(cuts, cell);
        size_t place = hx_box_place(&box, voxel);
        while (high - low > 1) {
            uint32_t middle = (low + high) / 2;
            *(found->runs[middle].place <= place ? &low : &high) = middle;
        }
    }
    return low == high ? HX_NO_ELEMENT : found->runs[low].element;
}

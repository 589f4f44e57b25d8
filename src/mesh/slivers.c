#include "mesh/slivers.h"

#include "base/memory.h"
#include "mesh/links.h"

#include <math.h>
#include <stdlib.h>

/* An element is a sliver beside one that is more than this many times as large. */
enum { SLIVER = 4, MOST_HOSTS = 8 };

/* The elements that a sliver could join. */
typedef struct {
    uint32_t elements[MOST_HOSTS];
    double areas[MOST_HOSTS];
    int count;
} hosts;

typedef struct {
    const hx_tile_view *view;
    int region;
    const hx_tile_elements *found;
    hosts **hosts; /* by element; NULL for most */
} merger;

static bool crosses_plane(const hx_cuts *cuts, const hx_cell_link *link)
{
    for (int axis = 0; axis < 3; axis++) {
        int32_t from = link->from.at[axis], to = link->to.at[axis];
        for (int32_t index = (from < to ? from : to) + 1; index <= (from < to ? to : from); index++)
            if (cuts->axes[axis].on_plane[index])
                return true;
    }
    return false;
}

static void consider_link(void *context, const hx_cell_link *link)
{
    merger *work = context;
    const hx_mesh *mesh = work->view->mesh;
    if (!hx_box_holds(&work->view->box, link->to) || crosses_plane(&mesh->cuts, link))
        return;
    uint32_t own = hx_elements_at(work->found, &mesh->cuts, link->from),
             other = hx_elements_at(work->found, &mesh->cuts, link->to);
    if (other == HX_NO_ELEMENT ||
        work->found->elements[other].size <= SLIVER * work->found->elements[own].size)
        return;
    if (!work->hosts[own])
        work->hosts[own] = hx_allocate(1, sizeof(hosts));
    hosts *list = work->hosts[own];
    int n = 0;
    while (n < list->count && list->elements[n] != other)
        n++;
    if (n == MOST_HOSTS)
        return;
    list->count += n == list->count;
    list->elements[n] = other;
    for (int axis = 0; axis < 3; axis++)
        list->areas[n] +=
            fabs((double)link->area[axis]) * hx_link_unit(mesh->setup.space, work->region, axis);
}

/* Flags the cells that may hold a sliver. */
static bool *suspect_cells(const hx_tile_elements *found)
{
    double largest = 0;
    for (uint32_t n = 0; n < found->count; n++)
        largest = fmax(largest, found->elements[n].size);
    size_t cells = hx_box_voxels(&found->cells);
    bool *suspect = hx_allocate(cells, sizeof *suspect);
    for (size_t cell = 0; cell < cells; cell++)
        for (uint32_t run = found->first_run[cell]; run < found->first_run[cell + 1]; run++)
            suspect[cell] |= SLIVER * found->elements[found->runs[run].element].size < largest;
    return suspect;
}

/* A host is larger than its sliver, so the chain of hosts ends. */
static uint32_t final_host(hosts *const *all, uint32_t element)
{
    while (all[element]) {
        const hosts *list = all[element];
        int best = 0;
        for (int n = 1; n < list->count; n++)
            best = list->areas[n] > list->areas[best] ? n : best;
        element = list->elements[best];
    }
    return element;
}

void hx_slivers_merge(const hx_tile_view *view, int region, hx_tile_elements *found)
{
    merger work = {view, region, found, hx_allocate(found->count, sizeof(hosts *))};
    bool *suspect = suspect_cells(found);
    hx_tile_view_links(view, region, suspect, consider_link, &work);
    uint32_t *renumbered = hx_allocate(found->count, sizeof *renumbered), kept = 0;
    for (uint32_t n = 0; n < found->count; n++)
        renumbered[n] = work.hosts[n] ? 0 : kept++;
    hx_element *merged = hx_allocate(kept, sizeof *merged);
    for (uint32_t n = 0; n < found->count; n++) {
        renumbered[n] = renumbered[final_host(work.hosts, n)];
        hx_element_absorb(&merged[renumbered[n]], &found->elements[n]);
    }
    for (uint32_t run = 0; run < found->run_count; run++)
        found->runs[run].element = renumbered[found->runs[run].element];
    for (uint32_t n = 0; n < found->count; n++)
        free(work.hosts[n]);
    free(found->elements);
    found->elements = merged;
    found->count = kept;
    free(work.hosts);
    free(renumbered);
    free(suspect);
}

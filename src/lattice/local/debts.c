#include "lattice/local/debts.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { UNPAID, HELD, SUMS };

/* Molecules. Less is the integrator's error where a field is all but absent, and is not worth a search. */
static const double least_local_debt = 1e-3;

typedef struct {
    const hx_mesh_region *region;
    double *molecules;
    double *by_tile;
} payment;

/* A search outwards from a debtor, in rings of elements that touch. */
typedef struct {
    uint32_t first, count; /* the tile's elements */
    uint32_t *queue, length;
    bool *queued; /* by element of the tile */
} search;

static void enqueue(search *around, uint32_t element)
{
    uint32_t place = element - around->first;
    if (place >= around->count || around->queued[place])
        return;
    around->queued[place] = true;
    around->queue[around->length++] = element;
}

/* Returns what is left unpaid. */
static double pay(const payment *work, search *around, uint32_t debtor)
{
    const hx_mesh_region *region = work->region;
    double *molecules = work->molecules, debt = -molecules[debtor];
    molecules[debtor] = 0;
    enqueue(around, debtor);
    for (uint32_t start = 0, end; debt > 0 && start < around->length; start = end) {
        end = around->length;
        double held = 0;
        for (uint32_t n = start; n < end; n++)
            held += fmax(molecules[around->queue[n]], 0);
        double kept = held > debt ? 1 - debt / held : 0;
        debt -= held;
        for (uint32_t n = start; n < end; n++) {
            uint32_t element = around->queue[n];
            molecules[element] *= molecules[element] > 0 ? kept : 1;
            for (uint32_t face = region->first_face[element]; face < region->first_face[element + 1]; face++)
                enqueue(around, region->faces[face].other);
        }
    }
    while (around->length > 0)
        around->queued[around->queue[--around->length] - around->first] = false;
    return fmax(debt, 0);
}

static void pay_in_tile(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const payment *work = context;
    const uint32_t *first = &work->region->first_element[tile];
    double *sums = &work->by_tile[(size_t)tile * SUMS];
    search around = {first[0], .count = first[1] - first[0]};
    for (uint32_t element = first[0]; element < first[1]; element++) {
        if (work->molecules[element] >= 0)
            continue;
        if (!around.queue) {
            around.queue = hx_allocate(around.count, sizeof *around.queue);
            around.queued = hx_allocate(around.count, sizeof *around.queued);
        }
        if (work->molecules[element] > -least_local_debt) {
            sums[UNPAID] -= work->molecules[element];
            work->molecules[element] = 0;
        } else {
            sums[UNPAID] += pay(work, &around, element);
        }
    }
    for (uint32_t element = first[0]; element < first[1]; element++)
        sums[HELD] += work->molecules[element];
    free(around.queue);
    free(around.queued);
}

void hx_debts_pay(const hx_mesh *mesh, int region, double *molecules)
{
    payment work = {&mesh->regions[region], molecules,
                    hx_allocate((size_t)mesh->tile_count * SUMS, sizeof(double))};
    double sums[SUMS];
    hx_team_share(mesh->setup.team, pay_in_tile, &work, mesh->tile_count);
    hx_mesh_sum(mesh, work.by_tile, SUMS, sums);
    double kept = sums[HELD] > sums[UNPAID] ? 1 - sums[UNPAID] / sums[HELD] : 0;
    for (uint32_t element = 0; element < work.region->count && sums[UNPAID] > 0; element++)
        molecules[element] *= kept;
    free(work.by_tile);
}

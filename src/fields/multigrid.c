#include "fields/multigrid.h"

#include "base/memory.h"
#include "fields/bottom.h"
#include "fields/coarsening.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LEVELS = 22, SWEEPS = 2 };

/* In a step that is shorter than this many of an element's exchanges, the finest level is enough. */
static const double local_step = 1.5;

typedef struct {
    hx_layout own_layout;
    hx_matrix own_matrix;
    const hx_matrix *matrix;
    /* By region, of the level above: how it was coarsened, and by its own places, those here. */
    hx_coarsening *coarsenings;
    uint32_t **parents;
    const double *b;
    double *x, *sums;
} level;

struct hx_multigrid {
    hx_field_jacobian *jacobian;
    level levels[MOST_LEVELS];
    int count, used, threads;
    hx_bottom bottom;
    hx_dense singles;
    hx_lanes **work;      /* by thread */
    double exchange_rate; /* of the fastest unknown, in the mean over its elements; 0 until it is known */
    double gamma;
    const double *values;
    int current; /* the level that is being worked on */
};

/* A spare place takes a spare or else any parent, to which it adds nothing. */
static uint32_t *parents_by_place(const hx_arrangement *fine, const hx_arrangement *coarse,
                                  const uint32_t *parents, uint32_t tiles)
{
    uint32_t *places = hx_allocate(fine->own, sizeof *places);
    for (uint32_t tile = 0; tile < tiles; tile++)
        for (uint32_t place = fine->first_place[tile]; place < fine->first_place[tile + 1]; place++)
            places[place] = fine->elements[place] == HX_NO_ELEMENT
                                ? coarse->first_place[tile]
                                : coarse->places[parents[fine->elements[place]]];
    return places;
}

static void coarsen_coupling(level *coarse, const hx_matrix *fine, const hx_matrix_coupling *coupling)
{
    uint32_t count = hx_first_link(fine, coupling, fine->layout->mesh->tile_count);
    hx_element_link *links = hx_allocate(count, sizeof *links);
    for (uint32_t n = 0; n < count; n++) {
        links[n].element = coarse->coarsenings[coupling->to].parents[coupling->links[n].element];
        links[n].other = coarse->coarsenings[coupling->from].parents[coupling->links[n].other];
    }
    hx_matrix_couple(&coarse->own_matrix, *coupling, links, count);
    free(links);
}

static void add_level(hx_multigrid *multigrid)
{
    int index = multigrid->count++;
    const hx_matrix *fine = multigrid->levels[index - 1].matrix;
    const hx_layout *above = fine->layout;
    size_t regions = (size_t)above->unknowns->regions;
    level *coarse = &multigrid->levels[index];
    hx_arrangement *parts = hx_allocate(regions, sizeof *parts);
    coarse->coarsenings = hx_allocate(regions, sizeof *coarse->coarsenings);
    coarse->parents = hx_allocate(regions, sizeof *coarse->parents);
    for (size_t region = 0; region < regions; region++) {
        hx_coarsening *coarsening = &coarse->coarsenings[region];
        *coarsening = hx_coarsen(above->mesh, above->parts[region].region, index);
        parts[region] = hx_arrange(above->mesh, &coarsening->region, index, NULL);
        coarse->parents[region] = parents_by_place(&above->parts[region], &parts[region], coarsening->parents,
                                                   above->mesh->tile_count);
    }
    coarse->own_layout = hx_layout_make(above->mesh, above->unknowns, parts, above->traffic);
    coarse->own_matrix = hx_matrix_make(&coarse->own_layout, fine->patterns);
    coarse->matrix = &coarse->own_matrix;
    for (size_t region = 0; region < regions; region++)
        coarse->own_matrix.rates[region] = hx_face_rates_make(&coarse->own_layout, (int)region);
    for (int n = 0; n < fine->coupling_count; n++)
        coarsen_coupling(coarse, fine, &fine->couplings[n]);
    coarse->b = coarse->sums = hx_layout_vector(&coarse->own_layout);
    coarse->x = hx_layout_vector(&coarse->own_layout);
}

static int32_t most_cells_along_tile(const hx_mesh *mesh)
{
    int32_t most = 1;
    for (const hx_axis_cuts *axis = mesh->cuts.axes; axis != mesh->cuts.axes + 3; axis++)
        for (const int32_t *start = axis->tile_starts; start != axis->tile_starts + axis->tiles; start++)
            if (axis->cell_of[start[1] - 1] - axis->cell_of[start[0]] >= most)
                most = axis->cell_of[start[1] - 1] - axis->cell_of[start[0]] + 1;
    return most;
}

hx_multigrid *hx_multigrid_create(hx_field_jacobian *jacobian, int threads)
{
    const hx_system *system = jacobian->system;
    const hx_mesh *mesh = system->layout.mesh;
    hx_multigrid *multigrid = hx_allocate(1, sizeof *multigrid);
    multigrid->jacobian = jacobian;
    multigrid->threads = threads;
    multigrid->levels[multigrid->count++].matrix = &jacobian->matrix;
    while (1 << (multigrid->count - 1) < most_cells_along_tile(mesh))
        add_level(multigrid);
    uint64_t unknowns = 0;
    for (int n = 0; n < system->singles.first; n++)
        unknowns += mesh->regions[system->unknowns.items[n].region].count;
    hx_world_sum(mesh->setup.world, &unknowns, 1);
    multigrid->bottom = hx_bottom_make(multigrid->levels[multigrid->count - 1].matrix, (double)unknowns);
    multigrid->singles = hx_dense_make((size_t)system->singles.count);
    multigrid->work = hx_allocate((size_t)threads, sizeof(hx_lanes *));
    for (int thread = 0; thread < threads; thread++)
        multigrid->work[thread] = hx_allocate_aligned((size_t)system->unknowns.count + 2, sizeof(hx_lanes));
    return multigrid;
}

void hx_multigrid_free(hx_multigrid *multigrid)
{
    if (!multigrid)
        return;
    for (level *coarse = multigrid->levels + 1; coarse != multigrid->levels + multigrid->count; coarse++) {
        for (int region = 0; region < coarse->own_layout.unknowns->regions; region++) {
            hx_face_rates_free(&coarse->own_matrix.rates[region]);
            hx_coarsening_free(&coarse->coarsenings[region]);
            free(coarse->parents[region]);
        }
        hx_matrix_free(&coarse->own_matrix);
        hx_layout_free(&coarse->own_layout);
        free(coarse->coarsenings);
        free(coarse->parents);
        free(coarse->x);
        free(coarse->sums);
    }
    for (int thread = 0; thread < multigrid->threads; thread++)
        free(multigrid->work[thread]);
    hx_bottom_free(&multigrid->bottom);
    hx_dense_free(&multigrid->singles);
    free(multigrid->work);
    free(multigrid);
}

static void sum_blocks(const hx_matrix *fine, const level *coarse, int region, uint32_t tile)
{
    const uint32_t *first = &fine->layout->parts[region].first_place[tile];
    size_t end = (size_t)fine->patterns[region].count * HX_LANES;
    for (uint32_t place = first[0]; place < first[1] && end; place++) {
        const double *from = hx_matrix_entry(fine, region, place, 0);
        double *to = hx_matrix_entry(coarse->matrix, region, coarse->parents[region][place], 0);
        for (size_t n = 0; n < end; n += HX_LANES)
            to[n] += from[n];
    }
}

/* Only the part of a face's rates that goes both ways is weakened by the longer distance. */
static void sum_face_rates(const hx_matrix *fine, const level *coarse, int region, size_t uneven,
                           uint32_t tile)
{
    const hx_arrangement *above = &fine->layout->parts[region], *below = &coarse->own_layout.parts[region];
    const hx_coarsening *coarsening = &coarse->coarsenings[region];
    size_t start = uneven * hx_slot_count(below), fine_start = uneven * hx_slot_count(above);
    const hx_face_rates *from = &fine->rates[region], *to = &coarse->matrix->rates[region];
    for (size_t slot = (size_t)below->first_slot[below->first_place[tile] / HX_LANES] * HX_LANES;
         slot < (size_t)below->first_slot[below->first_place[tile + 1] / HX_LANES] * HX_LANES; slot++)
        to->in[start + slot] = to->out[start + slot] = 0;
    for (uint32_t element = above->region->first_element[tile];
         element < above->region->first_element[tile + 1]; element++)
        for (uint32_t face = above->region->first_face[element];
             face < above->region->first_face[element + 1]; face++) {
            if (coarsening->faces[face] == HX_NO_ELEMENT)
                continue;
            size_t slot = fine_start + hx_slot_of(above, element, face);
            size_t sum = start + hx_slot_of(below, coarsening->parents[element], coarsening->faces[face]);
            double in = from->in[slot], out = from->out[slot];
            double lost = (1 - coarsening->factors[face]) * (in < out ? in : out);
            to->in[sum] += in - lost;
            to->out[sum] += out - lost;
        }
}

static void sum_matrix(const hx_matrix *fine, const level *coarse, uint32_t tile)
{
    const hx_unknowns *unknowns = fine->layout->unknowns;
    hx_matrix_clear(coarse->matrix, tile);
    for (int region = 0; region < unknowns->regions; region++) {
        sum_blocks(fine, coarse, region, tile);
        for (int uneven = 0; uneven < unknowns->uneven_counts[region]; uneven++)
            sum_face_rates(fine, coarse, region, (size_t)uneven, tile);
    }
    for (int k = 0; k < fine->coupling_count; k++) {
        const hx_matrix_coupling *from = &fine->couplings[k], *to = &coarse->matrix->couplings[k];
        size_t count = (size_t)from->count;
        for (size_t n = hx_first_link(fine, from, tile); n < hx_first_link(fine, from, tile + 1); n++)
            for (size_t entry = 0; entry < count; entry++)
                to->values[to->merged[n] * count + entry] += from->values[n * count + entry];
    }
}

/* The coarsest level is factored once the bottom has read it. */
static void prepare_tile(void *context, int thread, uint32_t tile)
{
    const hx_multigrid *multigrid = context;
    hx_field_jacobian_fill(multigrid->jacobian, multigrid->values, thread, tile);
    for (int n = 1; n < multigrid->used; n++) {
        sum_matrix(multigrid->levels[n - 1].matrix, &multigrid->levels[n], tile);
        hx_matrix_factor(multigrid->levels[n - 1].matrix, tile, multigrid->gamma);
    }
}

static void factor_last(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const hx_multigrid *multigrid = context;
    hx_matrix_factor(multigrid->levels[multigrid->used - 1].matrix, tile, multigrid->gamma);
}

static void sum_leaving(void *context, int index, hx_span span, double *sums)
{
    const hx_matrix *matrix = context;
    const hx_unknown *unknown = &matrix->layout->unknowns->items[index];
    if (!unknown->mobile)
        return;
    const hx_arrangement *part = &matrix->layout->parts[unknown->region];
    const uint32_t *first = &part->first_slot[(span.start - matrix->layout->starts[index]) / HX_LANES];
    for (size_t slot = (size_t)first[0] * HX_LANES; slot < (size_t)first[span.length / HX_LANES] * HX_LANES;
         slot++)
        sums[0] +=
            unknown->uneven == HX_NONE
                ? unknown->diffusion * part->conductances[slot]
                : matrix->rates[unknown->region].out[(size_t)unknown->uneven * hx_slot_count(part) + slot];
}

static void measure_exchange(hx_multigrid *multigrid)
{
    const hx_system *system = multigrid->jacobian->system;
    bool known = multigrid->exchange_rate > 0;
    for (int region = 0; region < system->unknowns.regions; region++)
        known &= !system->transports[region].changes;
    if (known)
        return;
    double *rates = hx_allocate((size_t)system->unknowns.count, sizeof *rates);
    hx_each_span(&system->layout, sum_leaving, &multigrid->jacobian->matrix, 1, rates, NULL);
    multigrid->exchange_rate = 1e-300;
    for (int n = 0; n < system->unknowns.count; n++)
        multigrid->exchange_rate = fmax(multigrid->exchange_rate, rates[n]);
    free(rates);
}

static void prepare_singles(hx_multigrid *multigrid, const double *scales, double gamma)
{
    hx_singles *singles = &multigrid->jacobian->system->singles;
    size_t size = multigrid->singles.size;
    double *entries = multigrid->singles.entries;
    hx_singles_jacobian(singles, scales + singles->first, entries);
    for (size_t n = 0; n < size * size; n++)
        entries[n] = (n / size == n % size) - gamma * entries[n];
    hx_dense_factor(&multigrid->singles);
}

static bool is_local(const hx_multigrid *multigrid)
{
    return multigrid->gamma * multigrid->exchange_rate < local_step;
}

void hx_multigrid_prepare(hx_multigrid *multigrid, const double *values, const double *scales, double gamma)
{
    const hx_layout *layout = multigrid->jacobian->matrix.layout;
    if (!multigrid->jacobian->constant || gamma != multigrid->gamma) {
        multigrid->gamma = gamma;
        multigrid->values = values;
        measure_exchange(multigrid);
        multigrid->used = is_local(multigrid) ? 1 : multigrid->count;
        hx_field_jacobian_begin(multigrid->jacobian, values);
        hx_each_tile(layout, prepare_tile, multigrid);
        if (!is_local(multigrid))
            hx_bottom_factor(&multigrid->bottom, gamma);
        hx_each_tile(layout, factor_last, multigrid);
    }
    prepare_singles(multigrid, scales, gamma);
}

static void sum_down(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const hx_multigrid *multigrid = context;
    for (const level *coarse = multigrid->levels + 1; coarse != multigrid->levels + multigrid->used;
         coarse++) {
        const hx_layout *above = coarse[-1].matrix->layout;
        for (int n = 0; n < above->unknowns->first[above->unknowns->regions]; n++) {
            int region = above->unknowns->items[n].region;
            hx_span span = hx_span_of(&coarse->own_layout, tile, n);
            const uint32_t *parents = coarse->parents[region],
                           *first = &above->parts[region].first_place[tile];
            const double *from = coarse[-1].b + above->starts[n];
            double *to = coarse->sums + coarse->own_layout.starts[n];
            memset(coarse->sums + span.start, 0, span.length * sizeof *to);
            for (uint32_t place = first[0], end = first[1]; place < end; place++)
                to[parents[place]] += from[place];
        }
    }
}

HX_VECTORISED static void start_from_below(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const hx_multigrid *multigrid = context;
    const level *fine = &multigrid->levels[multigrid->current], *coarse = fine + 1;
    const hx_layout *layout = fine->matrix->layout;
    for (int n = 0; n < layout->unknowns->first[layout->unknowns->regions]; n++) {
        int region = layout->unknowns->items[n].region;
        const uint32_t *parents = coarse->parents[region], *first = &layout->parts[region].first_place[tile];
        const double *from = coarse->x + coarse->own_layout.starts[n];
        double *to = fine->x + layout->starts[n];
        for (uint32_t place = first[0], end = first[1]; place < end; place += HX_LANES)
            HX_AT(to + place) = HX_GATHER(from, parents + place);
    }
    hx_layout_mirror(layout, tile, fine->x);
}

static void sweep(void *context, int thread, uint32_t tile)
{
    const hx_multigrid *multigrid = context;
    const level *own = &multigrid->levels[multigrid->current];
    hx_matrix_sweep(own->matrix, tile, multigrid->gamma, own->b, own->x, multigrid->work[thread]);
}

static void mirror(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const hx_multigrid *multigrid = context;
    const level *own = &multigrid->levels[multigrid->current];
    hx_layout_mirror(own->matrix->layout, tile, own->x);
}

static void clear(void *x, int unknown, hx_span span, double *sums)
{
    (void)unknown;
    (void)sums;
    memset((double *)x + span.start, 0, span.length * sizeof(double));
}

static void solve_singles(const hx_multigrid *multigrid, const double *b, double *x)
{
    const hx_system *system = multigrid->jacobian->system;
    const size_t *starts = system->layout.starts + system->singles.first;
    double *values = (double *)multigrid->work[0];
    for (int n = 0; n < system->singles.count; n++)
        values[n] = b[starts[n]];
    hx_dense_solve(&multigrid->singles, values);
    for (int n = 0; n < system->singles.count; n++)
        x[starts[n]] = values[n];
}

void hx_multigrid_cycle(hx_multigrid *multigrid, const double *b, double *x)
{
    level *last = &multigrid->levels[multigrid->used - 1];
    multigrid->levels[0].b = b;
    multigrid->levels[0].x = x;
    if (is_local(multigrid)) {
        hx_each_span(last->matrix->layout, clear, x, 0, NULL, x);
    } else {
        hx_each_tile(last->matrix->layout, sum_down, multigrid);
        hx_bottom_solve(&multigrid->bottom, last->b, last->x);
    }
    for (multigrid->current = multigrid->used - 1; multigrid->current >= 0; multigrid->current--) {
        level *own = &multigrid->levels[multigrid->current];
        const hx_layout *layout = own->matrix->layout;
        for (int n = 0; n < SWEEPS; n++) {
            if (n > 0 || own != last) {
                hx_each_tile(layout, n ? mirror : start_from_below, multigrid);
                hx_layout_fill_ghosts(layout, &own->x, 1);
            }
            hx_each_tile(layout, sweep, multigrid);
        }
    }
    solve_singles(multigrid, b, x);
}

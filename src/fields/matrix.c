#include "fields/matrix.h"

#include "base/memory.h"
#include "fields/coarsening.h"

#include <stdlib.h>
#include <string.h>

hx_matrix hx_matrix_make(const hx_layout *layout, const hx_block_pattern *patterns)
{
    size_t regions = (size_t)layout->unknowns->regions;
    hx_matrix matrix = {layout, patterns, hx_allocate(regions, sizeof(hx_lanes *)),
                        .rates = hx_allocate(regions, sizeof(hx_face_rates))};
    for (size_t region = 0; region < regions; region++)
        matrix.blocks[region] = hx_allocate_aligned(
            (size_t)layout->parts[region].own * (size_t)patterns[region].count, sizeof(double));
    return matrix;
}

void hx_matrix_free(hx_matrix *matrix)
{
    for (int region = 0; region < matrix->layout->unknowns->regions; region++)
        free(matrix->blocks[region]);
    for (int n = 0; n < matrix->coupling_count; n++) {
        free(matrix->couplings[n].links);
        free(matrix->couplings[n].first_link);
        free(matrix->couplings[n].merged);
        free(matrix->couplings[n].values);
    }
    free(matrix->blocks);
    free(matrix->rates);
    free(matrix->couplings);
}

static uint32_t merge_link(const hx_matrix *matrix, hx_matrix_coupling *coupling, uint32_t group,
                           hx_element_link link)
{
    const hx_arrangement *to = &matrix->layout->parts[coupling->to];
    uint32_t *first = &coupling->first_link[group];
    if (link.other == HX_NO_ELEMENT)
        return HX_NO_ELEMENT;
    for (uint32_t n = first[0]; n < first[1]; n++)
        if (coupling->links[n].element == link.element && coupling->links[n].other == link.other)
            return n;
    link.lane = to->places[link.element] % HX_LANES;
    link.place = hx_place_seen_from(&matrix->layout->parts[coupling->from],
                                    to->region->elements[link.element].tile, link.other);
    *HX_APPEND(coupling->links, first[1]) = link;
    return first[1] - 1;
}

void hx_matrix_couple(hx_matrix *matrix, hx_matrix_coupling kind, const hx_element_link *links,
                      uint32_t count)
{
    const hx_arrangement *to = &matrix->layout->parts[kind.to];
    uint32_t groups = to->own / HX_LANES, *keys = hx_allocate(count, sizeof *keys), *first;
    for (uint32_t n = 0; n < count; n++)
        keys[n] = to->places[links[n].element] / HX_LANES;
    uint32_t *order = hx_sort_by_key(keys, count, groups, &first);
    hx_matrix_coupling coupling = {kind.to,
                                   kind.from,
                                   kind.entries,
                                   kind.count,
                                   .first_link = hx_allocate((size_t)groups + 1, sizeof(uint32_t)),
                                   .merged = keys};
    for (uint32_t group = 0; group < groups; group++) {
        coupling.first_link[group + 1] = coupling.first_link[group];
        for (uint32_t n = first[group]; n < first[group + 1]; n++)
            coupling.merged[order[n]] = merge_link(matrix, &coupling, group, links[order[n]]);
    }
    coupling.values = hx_allocate((size_t)coupling.first_link[groups] * (size_t)kind.count, sizeof(double));
    *HX_APPEND(matrix->couplings, matrix->coupling_count) = coupling;
    free(order);
    free(first);
}

void hx_matrix_clear(const hx_matrix *matrix, uint32_t tile)
{
    for (int region = 0; region < matrix->layout->unknowns->regions; region++) {
        const uint32_t *first = &matrix->layout->parts[region].first_place[tile];
        memset(hx_matrix_entry(matrix, region, first[0], 0), 0,
               (size_t)(first[1] - first[0]) * (size_t)matrix->patterns[region].count * sizeof(double));
    }
    for (int n = 0; n < matrix->coupling_count; n++) {
        const hx_matrix_coupling *coupling = &matrix->couplings[n];
        size_t first = hx_first_link(matrix, coupling, tile), end = hx_first_link(matrix, coupling, tile + 1);
        memset(coupling->values + first * (size_t)coupling->count, 0,
               (end - first) * (size_t)coupling->count * sizeof(double));
    }
}

HX_INLINE void sum_slots(const hx_arrangement *part, size_t group, const double *by_slot, hx_lanes *sum)
{
    *sum = (hx_lanes){0};
    for (size_t slot = part->first_slot[group]; slot < part->first_slot[group + 1]; slot++)
        *sum += HX_AT(by_slot + slot * HX_LANES);
}

/* A spare place gets a unit matrix. */
HX_VECTORISED static void factor_region(const hx_matrix *matrix, int region, uint32_t tile, double gamma)
{
    const hx_arrangement *part = &matrix->layout->parts[region];
    const hx_block_pattern *pattern = &matrix->patterns[region];
    const hx_unknown *unknowns = &matrix->layout->unknowns->items[matrix->layout->unknowns->first[region]];
    for (size_t group = part->first_place[tile] / HX_LANES; group < part->first_place[tile + 1] / HX_LANES;
         group++) {
        hx_lanes *block = matrix->blocks[region] + group * (size_t)pattern->count, conductance, leaving;
        hx_lanes shares = HX_AT(part->shares + group * HX_LANES), ones = (hx_lanes){0} + 1;
        shares += ones - HX_WHERE_POSITIVE(shares, ones);
        sum_slots(part, group, part->conductances, &conductance);
        for (int entry = 0; entry < pattern->count; entry++)
            block[entry] *= -gamma;
        for (int position = 0; position < pattern->size; position++) {
            const hx_unknown *unknown = &unknowns[pattern->order[position]];
            leaving = conductance * unknown->diffusion;
            if (unknown->uneven != HX_NONE)
                sum_slots(part, group,
                          matrix->rates[region].out + (size_t)unknown->uneven * hx_slot_count(part),
                          &leaving);
            block[pattern->diagonal[position]] += shares + gamma * leaving;
        }
        hx_block_factor(pattern, block);
    }
}

void hx_matrix_factor(const hx_matrix *matrix, uint32_t tile, double gamma)
{
    for (int region = 0; region < matrix->layout->unknowns->regions; region++)
        if (matrix->patterns[region].size)
            factor_region(matrix, region, tile, gamma);
}

HX_INLINE void add_links(const hx_matrix *matrix, const hx_matrix_coupling *coupling, size_t group,
                         const double *x, double *sums)
{
    size_t capacity = matrix->layout->parts[coupling->from].capacity;
    x += hx_region_start(matrix->layout, coupling->from);
    for (size_t n = coupling->first_link[group]; n < coupling->first_link[group + 1]; n++) {
        const double *values = coupling->values + n * (size_t)coupling->count,
                     *other = x + coupling->links[n].place;
        double *own = sums + coupling->links[n].lane;
        for (int entry = 0; entry < coupling->count; entry++)
            own[(size_t)coupling->entries[entry][0] * HX_LANES] +=
                values[entry] * other[(size_t)coupling->entries[entry][1] * capacity];
    }
}

HX_VECTORISED static void sweep_region(const hx_matrix *matrix, int region, uint32_t tile, double gamma,
                                       const double *b, double *x, hx_lanes *work)
{
    const hx_layout *layout = matrix->layout;
    const hx_arrangement *part = &layout->parts[region];
    const hx_block_pattern *pattern = &matrix->patterns[region];
    const hx_unknown *unknowns = &layout->unknowns->items[layout->unknowns->first[region]];
    const size_t *starts = &layout->starts[layout->unknowns->first[region]], slots = hx_slot_count(part);
    for (size_t group = part->first_place[tile] / HX_LANES; group < part->first_place[tile + 1] / HX_LANES;
         group++) {
        size_t first = (size_t)part->first_slot[group] * HX_LANES,
               end = (size_t)part->first_slot[group + 1] * HX_LANES;
        for (int row = 0; row < pattern->size; row++) {
            bool even = unknowns[row].uneven == HX_NONE;
            const double *in =
                even ? part->conductances : matrix->rates[region].in + (size_t)unknowns[row].uneven * slots;
            const double *values = x + starts[row];
            hx_lanes sum = {0};
            for (size_t slot = unknowns[row].mobile ? first : end; slot < end; slot += HX_LANES)
                sum += HX_AT(in + slot) * HX_GATHER(values, part->neighbours + slot);
            work[row] = sum * (even ? unknowns[row].diffusion : 1);
        }
        for (int n = 0; n < matrix->coupling_count; n++)
            if (matrix->couplings[n].to == region)
                add_links(matrix, &matrix->couplings[n], group, x, (double *)work);
        for (int row = 0; row < pattern->size; row++)
            work[row] = HX_AT(b + starts[row] + group * HX_LANES) + gamma * work[row];
        hx_block_solve(pattern, matrix->blocks[region] + group * (size_t)pattern->count, work);
        for (int row = 0; row < pattern->size; row++)
            HX_AT(x + starts[row] + group * HX_LANES) = work[row];
    }
}

void hx_matrix_sweep(const hx_matrix *matrix, uint32_t tile, double gamma, const double *b, double *x,
                     hx_lanes *work)
{
    for (int region = 0; region < matrix->layout->unknowns->regions; region++)
        if (matrix->patterns[region].size)
            sweep_region(matrix, region, tile, gamma, b, x, work);
}

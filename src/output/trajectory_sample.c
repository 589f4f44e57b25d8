#include "output/trajectory_sample.h"

#include "base/memory.h"
#include "base/random.h"

#include <math.h>
#include <stdlib.h>

/* Together about 2 MB. */
enum { MOST_FRAMES = 104, FRAME_MOLECULES = 5000, MOST_FRAME_BYTES = 32 * FRAME_MOLECULES };

/* The largest count to which all species can be cut, so that a frame stays within its budget. Rare
 * species are thus shown in full, however large the pools beside them. */
static double fair_count(const double *counts, int species_count)
{
    double low = 0, high = FRAME_MOLECULES;
    while (high - low > 1e-3) {
        double middle = (low + high) / 2, total = 0;
        for (int n = 0; n < species_count; n++)
            total += fmin(counts[n], middle);
        *(total > FRAME_MOLECULES ? &high : &low) = middle;
    }
    return high;
}

hx_trajectory_sample hx_trajectory_sample_start(const hx_plan *plan, hx_world *world)
{
    int count = plan->network->model->species_count;
    hx_trajectory_sample sample = {.plan = plan, .world = world, .stride = 1};
    sample.shares = hx_allocate((size_t)count, sizeof *sample.shares);
    for (int n = 0; n < count; n++)
        if (plan->choices->species[n].form == HX_FORM_FIELD)
            sample.shares[n] = FRAME_MOLECULES;
        else if (plan->solver == HX_SOLVER_LATTICE && plan->species[n].walk != HX_NONE)
            sample.shares[n] = fmax(1, fmax((double)plan->species[n].count, plan->peak_counts[n]));
    sample.dots = fair_count(sample.shares, count);
    for (int n = 0; n < count; n++)
        if (sample.shares[n] > 0)
            sample.shares[n] =
                plan->choices->species[n].form == HX_FORM_FIELD ? 0 : fmin(1, sample.dots / sample.shares[n]);
    return sample;
}

typedef struct {
    const hx_trajectory_sample *sample;
    double scale;    /* of all shares, for a frame with more molecules than were foreseen */
    hx_buffer marks; /* u64: species, then place */
} sampler;

/* Fills the fractions of the box, in 32 bits. */
static void place_in_box(const hx_grid *grid, const double position[3], uint32_t fractions[3])
{
    for (int axis = 0; axis < 3; axis++)
        fractions[axis] =
            (uint32_t)(fmin(fmax((position[axis] - grid->origin[axis]) / grid->extent[axis], 0), 1) *
                       UINT32_MAX);
}

static void add_mark(sampler *self, int species, const uint32_t fractions[3])
{
    uint64_t mark = (uint64_t)species << 32;
    for (int axis = 0; axis < 3; axis++)
        mark |= fractions[axis] >> (32 - HX_FRAME_AXIS_BITS) << (HX_FRAME_AXIS_BITS * axis);
    hx_buffer_add(&self->marks, &mark, sizeof mark);
}

/* The draw depends on the position, so a molecule that stays put stays in the picture. */
static void sample_molecule(void *context, uint32_t tile, int species, const double position[3])
{
    (void)tile;
    sampler *self = context;
    const hx_plan *plan = self->sample->plan;
    if (species >= plan->network->model->species_count)
        return;
    uint32_t counter[4] = {0}, words[4];
    place_in_box(&plan->space.grid, position, counter);
    hx_philox((hx_key){{HX_FOR_SAMPLING, 0}}, counter, words);
    if (words[0] < ldexp(self->scale * self->sample->shares[species], 32))
        add_mark(self, species, counter);
}

/* The draws depend on the element, so dots come and go but do not flicker. They keep near the centre of an
 * element that fills little of its bounds. */
static void add_dots(sampler *self, int species, const hx_element *element, double expected)
{
    const hx_grid *grid = &self->sample->plan->space.grid;
    double filled = element->voxels / (double)hx_box_voxels(&element->bounds);
    uint32_t counter[4] = {0}, words[4], fractions[3];
    place_in_box(grid, element->centre, counter);
    for (; counter[3] < expected; counter[3]++) {
        hx_philox((hx_key){{HX_FOR_SAMPLING, (uint32_t)species + 1}}, counter, words);
        if (counter[3] + ldexp(words[3], -32) >= expected)
            return;
        double position[3];
        for (int axis = 0; axis < 3; axis++)
            position[axis] =
                element->centre[axis] + (ldexp(words[axis], -32) - 0.5) * filled *
                                            (element->bounds.high[axis] - element->bounds.low[axis]) *
                                            grid->extent[axis] / grid->size[axis];
        place_in_box(grid, position, fractions);
        add_mark(self, species, fractions);
    }
}

static void sample_field(sampler *self, const hx_shown_field *field)
{
    const hx_mesh_region *region = &field->mesh->regions[field->region];
    double peak = fmax(self->sample->plan->choices->species[field->species].peak, field->molecules);
    double density = self->sample->dots * field->molecules / peak / (field->mean * region->size);
    for (uint32_t n = 0; n < region->count && field->mean > 0; n++)
        add_dots(self, field->species, &region->elements[n],
                 fmin(density * field->values[n] * region->elements[n].size, self->sample->dots));
}

static void gather(void *context, int rank, const char *bytes, size_t length)
{
    (void)rank;
    hx_buffer_add(context, bytes, length);
}

static int compare_marks(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static hx_buffer make_runs(const hx_buffer *gathered)
{
    size_t count = gathered->length / sizeof(uint64_t);
    uint64_t *marks = hx_copy(gathered->bytes, count, sizeof *marks);
    qsort(marks, count, sizeof *marks, compare_marks);
    hx_buffer runs = {0};
    for (size_t first = 0, end = 0; first < count;) {
        while (end < count && marks[end] >> 32 == marks[first] >> 32)
            end++;
        hx_buffer_put_u32(&runs, (uint32_t)(marks[first] >> 32));
        hx_buffer_put_u32(&runs, (uint32_t)(end - first));
        for (; first < end; first++)
            hx_buffer_put_u32(&runs, (uint32_t)marks[first]);
    }
    free(marks);
    return runs;
}

/* Frames are thinned as the run goes, so the sample does not depend on the planned end time. */
static void halve(hx_trajectory_sample *sample)
{
    sample->stride *= 2;
    int kept = 0;
    for (int n = 0; n < sample->frame_count; n++) {
        if (sample->frames[n].index % sample->stride)
            hx_buffer_free(&sample->frames[n].runs);
        else
            sample->frames[kept++] = sample->frames[n];
    }
    sample->frame_count = kept;
}

static void add_frame(hx_trajectory_sample *sample, hx_frame frame)
{
    if (!sample->frames)
        sample->frames = hx_allocate(MOST_FRAMES, sizeof *sample->frames);
    sample->frames[sample->frame_count++] = frame;
}

void hx_trajectory_sample_add(hx_trajectory_sample *sample, const hx_lattice *lattice,
                              const hx_shown_field *fields, int field_count, int index)
{
    while (index / sample->stride >= MOST_FRAMES)
        halve(sample);
    if (index % sample->stride)
        return;
    double expected = 0;
    for (int n = 0; n < sample->plan->network->model->species_count; n++)
        if (sample->shares[n] > 0)
            expected += sample->shares[n] * hx_lattice_count(lattice, n);
    sampler picked = {.sample = sample, .scale = fmin(1, 1.2 * FRAME_MOLECULES / fmax(expected, 1))};
    if (lattice)
        hx_lattice_visit(lattice, sample_molecule, &picked);
    for (int n = 0; n < field_count; n++)
        sample_field(&picked, &fields[n]);

    hx_buffer gathered = {0};
    hx_world_collect(sample->world, &picked.marks, gather, &gathered);
    if (hx_world_rank(sample->world) == 0 && sample->frame_count < MOST_FRAMES)
        add_frame(sample, (hx_frame){index, make_runs(&gathered)});
    hx_buffer_free(&gathered);
    hx_buffer_free(&picked.marks);
}

void hx_trajectory_sample_save(const hx_trajectory_sample *sample, hx_buffer *state)
{
    hx_buffer_put_u32(state, (uint32_t)sample->frame_count);
    for (const hx_frame *frame = sample->frames; frame < sample->frames + sample->frame_count; frame++) {
        hx_buffer_put_u32(state, (uint32_t)frame->index);
        hx_buffer_put_u32(state, (uint32_t)frame->runs.length);
        hx_buffer_add(state, frame->runs.bytes, frame->runs.length);
    }
}

bool hx_trajectory_sample_load(hx_trajectory_sample *sample, hx_cursor *state, hx_error *error)
{
    uint32_t count = hx_cursor_u32(state);
    for (uint32_t n = 0; n < count && n < MOST_FRAMES; n++) {
        hx_frame frame = {.index = (int)(hx_cursor_u32(state) & INT32_MAX)};
        uint32_t length = hx_cursor_u32(state);
        const char *runs = hx_cursor_take(state, length);
        if (state->overrun || length > MOST_FRAME_BYTES)
            break;
        hx_buffer_add(&frame.runs, runs, length);
        add_frame(sample, frame);
    }
    return (!state->overrun && (uint32_t)sample->frame_count == count) ||
           hx_fail(error, HX_INVALID, "the molecules saved for the report are damaged");
}

void hx_trajectory_sample_free(hx_trajectory_sample *sample)
{
    for (int n = 0; n < sample->frame_count; n++)
        hx_buffer_free(&sample->frames[n].runs);
    free(sample->frames);
    free(sample->shares);
    *sample = (hx_trajectory_sample){0};
}

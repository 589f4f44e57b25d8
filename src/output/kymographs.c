#include "output/kymographs.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FRAMES = 512, MOST_DOUBLINGS = 20 };

static const double CLIPPED_SHARE = 0.015;

static size_t frame_size(const hx_kymographs *self)
{
    return (size_t)self->bins * (size_t)self->species_count;
}

bool hx_kymographs_want(const hx_kymographs *self, int index)
{
    return self->species_count && index == self->frame_count << self->doublings;
}

double *hx_kymographs_add(hx_kymographs *self)
{
    size_t size = frame_size(self);
    if (!self->values)
        self->values = hx_allocate(MOST_FRAMES * size, sizeof *self->values);
    if (self->frame_count == MOST_FRAMES) {
        self->doublings++;
        self->frame_count /= 2;
        for (size_t n = 1; n < MOST_FRAMES / 2; n++)
            memcpy(self->values + n * size, self->values + 2 * n * size, size * sizeof *self->values);
    }
    return self->values + (size_t)self->frame_count++ * size;
}

static int compare(const void *one, const void *other)
{
    double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

static double find_top(const hx_kymographs *self, int n)
{
    size_t cells = (size_t)self->frame_count * (size_t)self->bins, count = 0;
    double *sorted = hx_allocate(cells + 1, sizeof *sorted);
    for (size_t cell = 0; cell < cells; cell++) {
        double value = self->values[cell * (size_t)self->species_count + (size_t)n];
        if (value > 0 && isfinite(value))
            sorted[count++] = value;
    }
    qsort(sorted, count, sizeof *sorted, compare);
    double top = sorted[(size_t)((double)count * (1 - CLIPPED_SHARE))];
    free(sorted);
    return top;
}

double hx_kymographs_picture(const hx_kymographs *self, int n, hx_buffer *levels)
{
    double top = find_top(self, n);
    for (size_t cell = 0; cell < (size_t)self->frame_count * (size_t)self->bins; cell++) {
        double value = self->values[cell * (size_t)self->species_count + (size_t)n];
        double share = value > 0 && top > 0 ? fmin(value / top, 1) : 0;
        uint8_t level = isnan(value) ? HX_NO_LEVEL : (uint8_t)lround(share * HX_TOP_LEVEL);
        hx_buffer_add(levels, &level, 1);
    }
    return top;
}

void hx_kymographs_save(const hx_kymographs *self, hx_buffer *state)
{
    hx_buffer_put_u32(state, (uint32_t)self->doublings);
    hx_buffer_put_u32(state, (uint32_t)self->frame_count);
    for (size_t n = 0; n < (size_t)self->frame_count * frame_size(self); n++)
        hx_buffer_put_double(state, self->values[n]);
}

void hx_kymographs_load(hx_kymographs *self, hx_cursor *state)
{
    uint32_t doublings = hx_cursor_u32(state), frames = hx_cursor_u32(state);
    state->overrun |= doublings > MOST_DOUBLINGS || frames > MOST_FRAMES;
    for (uint32_t frame = 0; frame < frames && !state->overrun; frame++) {
        double *values = hx_kymographs_add(self);
        for (size_t n = 0; n < frame_size(self); n++)
            values[n] = hx_cursor_double(state);
    }
    self->doublings = state->overrun ? 0 : (int)doublings;
}

void hx_kymographs_free(hx_kymographs *self)
{
    for (int n = 0; n < self->species_count; n++)
        free(self->units[n]);
    free(self->values);
    *self = (hx_kymographs){0};
}

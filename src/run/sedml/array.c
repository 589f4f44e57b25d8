#include "run/sedml/array.h"

#include <math.h>

/* Goes through the runs of a series in the order in which its task made them. */
typedef struct {
    const hx_series *series;
    size_t run;
    hx_array_shape *measured; /* grows to hold them, unless it is NULL */
    double *array;            /* gets their values, unless it is NULL */
    size_t strides[HX_ARRAY_MOST_RANK];
} walker;

static void reach(hx_array_shape *shape, int depth, size_t length)
{
    if (!shape)
        return;
    shape->rank = depth < shape->rank ? shape->rank : depth + 1;
    shape->lengths[depth] = length > shape->lengths[depth] ? length : shape->lengths[depth];
}

static void take_runs(walker *self, size_t runs, int depth, size_t offset)
{
    const hx_series *series = self->series;
    size_t first = self->run ? series->ends[self->run - 1] : 0;
    self->run += runs;
    size_t length = series->ends[self->run - 1] - first;
    reach(self->measured, depth, length);
    for (size_t n = 0; self->array && n < length; n++)
        self->array[offset + n * self->strides[depth]] = series->values[first + n];
}

static void walk_task(walker *self, const hx_sed_task *task, int depth, size_t offset)
{
    if (!task->subtask_count || task->concatenates) {
        take_runs(self, (size_t)task->runs, depth, offset);
        return;
    }
    reach(self->measured, depth, (size_t)task->repeats);
    reach(self->measured, depth + 1, (size_t)task->subtask_count);
    for (size_t repeat = 0; repeat < (size_t)task->repeats; repeat++)
        for (size_t n = 0; n < (size_t)task->subtask_count; n++)
            walk_task(self, task->subtasks[n].task, depth + 2,
                      offset + repeat * self->strides[depth] + n * self->strides[depth + 1]);
}

static void walk(walker *self)
{
    const hx_series *series = self->series;
    if (series->task && (double)series->run_count == series->task->runs)
        walk_task(self, series->task, 0, 0);
    else if (series->run_count)
        take_runs(self, series->run_count, 0, 0);
}

hx_array_shape hx_array_shape_of(const hx_series *series)
{
    hx_array_shape shape = {0};
    walk(&(walker){.series = series, .measured = &shape});
    return shape;
}

void hx_array_shape_widen(hx_array_shape *shape, const hx_array_shape *other)
{
    for (int depth = 0; depth < other->rank; depth++)
        reach(shape, depth, other->lengths[depth]);
}

double hx_array_size(const hx_array_shape *shape)
{
    double size = 1;
    for (int depth = 0; depth < shape->rank; depth++)
        size *= (double)shape->lengths[depth];
    return size;
}

void hx_array_fill(const hx_series *series, const hx_array_shape *shape, double *array)
{
    walker self = {.series = series, .array = array};
    size_t size = 1;
    for (int depth = shape->rank - 1; depth >= 0; depth--) {
        self.strides[depth] = size;
        size *= shape->lengths[depth];
    }
    for (size_t n = 0; n < size; n++)
        array[n] = NAN;
    walk(&self);
}

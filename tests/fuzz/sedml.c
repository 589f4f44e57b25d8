/* A SED-ML file or an archive, from its bytes to its reports and plots, with made-up simulations. */
#include "fuzz/harness.h"

#include "base/memory.h"
#include "run/sedml/array.h"
#include "run/sedml/files.h"

#include <math.h>
#include <unistd.h>

enum { MOST_ROWS = 2000 };

static bool simulate(void *context, const hx_experiment_run *run, hx_error *error)
{
    double *rows = context;
    *rows += (double)run->repeats * run->time_count + 20;
    if (*rows > MOST_ROWS)
        return hx_fail(error, HX_REFUSED, "too long for fuzzing");
    double *values = hx_allocate((size_t)run->symbol_count, sizeof *values);
    for (int row = 0; row < run->repeats * run->time_count; row++) {
        int index = row % run->time_count;
        REQUIRE(isfinite(run->times[index]) && run->times[index] >= (index ? run->times[index - 1] : 0));
        for (int n = 0; n < run->symbol_count; n++) {
            REQUIRE(run->symbols[n] >= HX_FIRST_SYMBOL && run->symbols[n] < run->model->symbol_count);
            values[n] = row * n - 1;
        }
        run->row(run->sink, values);
    }
    free(values);
    return !run->final_values || hx_model_initial_values(run->model, run->final_values, error);
}

static void write_outputs(const hx_experiment *experiment)
{
    hx_experiment_files files = {0};
    hx_experiment_files_add(&files, experiment, true);
    hx_experiment_files_write(&files, experiment, ".");
    for (int n = 0; n < experiment->sedml->generator_count; n++) {
        hx_array_shape shape = hx_array_shape_of(&experiment->results[n]);
        if (hx_array_size(&shape) > 1e6)
            continue;
        double *array = hx_allocate((size_t)hx_array_size(&shape), sizeof *array);
        hx_array_fill(&experiment->results[n], &shape, array);
        free(array);
    }
    for (int n = 0; n < files.count; n++)
        unlink(files.items[n].name);
    hx_experiment_files_free(&files);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!hx_bundle_recognise((const char *)data, size))
        return 0;
    hx_notes notes = {0};
    hx_error error = {0};
    hx_bundle *bundle = hx_bundle_open((const char *)data, size, ".", &notes, &error);
    REQUIRE_EXPLAINED(bundle, error);
    for (int n = 0; bundle && n < bundle->document_count; n++) {
        double rows = 0;
        hx_experiment *experiment =
            hx_experiment_open(bundle, &bundle->documents[n], &(hx_overrides){0}, &notes, &error);
        bool fine = experiment &&
                    hx_experiment_perform(experiment, &(hx_simulator){.simulate = simulate, .context = &rows},
                                          &error);
        if (fine)
            write_outputs(experiment);
        REQUIRE_EXPLAINED(fine, error);
        hx_experiment_free(experiment);
    }
    hx_bundle_free(bundle);
    hx_notes_free(&notes);
    return 0;
}

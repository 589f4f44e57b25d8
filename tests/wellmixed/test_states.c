/* What the lattice, checkpoints and the planner ask of the solvers. */
#include "support/unit.h"

#include "base/input.h"
#include "base/memory.h"
#include "network/compile.h"
#include "sbml/read.h"
#include "wellmixed/gillespie.h"
#include "wellmixed/hybrid.h"
#include "wellmixed/ode.h"
#include "wellmixed/prerun.h"

#include <stdlib.h>

enum { A, B, C, END = 20 };

static int read_network(void **state)
{
    hx_buffer path = {0}, content = {0};
    hx_notes notes = {0};
    hx_error error;
    const char *root = getenv("srcdir");
    hx_buffer_print(&path, "%s/tests/wellmixed/busy.xml", root ? root : "..");
    hx_model *model = NULL;
    if (hx_input_read(path.bytes, &content, &error))
        model = hx_sbml_read(content.bytes, content.length, &notes, &error);
    *state = model ? hx_network_compile(model, &notes, &error) : NULL;
    hx_buffer_free(&path);
    hx_buffer_free(&content);
    hx_notes_free(&notes);
    return *state == NULL;
}

static int free_network(void **state)
{
    hx_model *model = (hx_model *)((hx_network *)*state)->model;
    hx_network_free(*state);
    hx_model_free(model);
    return 0;
}

static size_t row_bytes(const hx_network *network)
{
    return (size_t)network->model->symbol_count * sizeof(double);
}

static hx_gillespie *new_gillespie(const hx_network *network, const bool *active)
{
    hx_error error;
    hx_gillespie_setup setup = {network, network->initial_values, 1, active, 7, 0};
    hx_gillespie *gillespie = hx_gillespie_create(&setup, &error);
    assert_non_null(gillespie);
    return gillespie;
}

static hx_ode *new_ode(const hx_network *network)
{
    hx_error error;
    hx_ode *ode = hx_ode_create(
        &(hx_ode_setup){.model = network->model, .initial_values = network->initial_values}, &error);
    assert_non_null(ode);
    return ode;
}

static void advance(hx_gillespie *gillespie, double until, uint64_t budget)
{
    hx_error error;
    assert_true(hx_gillespie_advance(gillespie, until, budget, &error));
}

static hx_gillespie *reload(const hx_network *network, hx_gillespie *old)
{
    hx_error error;
    hx_buffer saved = {0};
    hx_gillespie_save(old, &saved);
    hx_gillespie_free(old);
    hx_gillespie *fresh = new_gillespie(network, NULL);
    assert_false(hx_gillespie_load(fresh, &(hx_cursor){saved.bytes, saved.length - 1, false}, &error));
    assert_true(hx_gillespie_load(fresh, &(hx_cursor){saved.bytes, saved.length, false}, &error));
    hx_buffer_free(&saved);
    return fresh;
}

static void gillespie_goes_on_alike_after_stops_and_loads(void **state)
{
    hx_gillespie *whole = new_gillespie(*state, NULL);
    hx_gillespie *broken = new_gillespie(*state, NULL);
    for (int time = 1; time <= END; time++) {
        advance(whole, time, UINT64_MAX);
        advance(broken, time - 0.37, UINT64_MAX);
        while (hx_gillespie_time(broken) < time) {
            broken = reload(*state, broken);
            advance(broken, time, 3);
        }
        assert_memory_equal(hx_gillespie_values(whole), hx_gillespie_values(broken), row_bytes(*state));
        hx_gillespie_set_count(whole, C, time % 12);
        hx_gillespie_set_count(broken, C, time % 12);
        broken = reload(*state, broken);
    }
    hx_gillespie_free(whole);
    hx_gillespie_free(broken);
}

static void ode_goes_on_alike_after_loads(void **state)
{
    hx_error error;
    hx_ode *whole = new_ode(*state), *broken = new_ode(*state);
    assert_true(hx_ode_advance(whole, END, UINT64_MAX, &error));
    while (hx_ode_time(broken) < END) {
        hx_buffer saved = {0};
        hx_ode_save(broken, &saved);
        hx_ode_free(broken);
        broken = new_ode(*state);
        assert_true(hx_ode_load(broken, &(hx_cursor){saved.bytes, saved.length, false}, &error));
        assert_true(hx_ode_advance(broken, END, 37, &error));
        hx_buffer_free(&saved);
    }
    assert_memory_equal(hx_ode_values(whole), hx_ode_values(broken), row_bytes(*state));
    hx_ode_free(whole);
    hx_ode_free(broken);
}

/* The first reaction is continuous, so that the counts that it changes have remainders. */
static hx_hybrid *new_hybrid(const hx_network *network)
{
    bool *continuous = hx_allocate((size_t)network->channel_count, sizeof *continuous);
    bool *active = hx_allocate((size_t)network->channel_count, sizeof *active);
    for (int c = 0; c < network->channel_count; c++) {
        continuous[c] = network->channels[c].reaction == 0;
        active[c] = !continuous[c];
    }
    hx_error error;
    hx_hybrid *hybrid = hx_hybrid_create(
        &(hx_hybrid_setup){network, network->initial_values, 10, (bool[3]){0}, continuous, active,
                           (double[]){600, 600, 600}, (double[]){0, 0, 70}, 0.1, 7, 0},
        &error);
    assert_non_null(hybrid);
    free(continuous);
    free(active);
    return hybrid;
}

static void hybrid_goes_on_alike_after_loads_and_looks(void **state)
{
    hx_error error;
    hx_hybrid *whole = new_hybrid(*state), *broken = new_hybrid(*state);
    assert_true(hx_hybrid_advance(whole, END, UINT64_MAX, &error));
    for (int n = 1; hx_hybrid_time(broken) < END; n++) {
        hx_buffer saved = {0};
        hx_hybrid_values(broken);
        hx_hybrid_save(broken, &saved);
        hx_hybrid_free(broken);
        broken = new_hybrid(*state);
        assert_true(hx_hybrid_load(broken, &(hx_cursor){saved.bytes, saved.length, false}, &error));
        assert_true(hx_hybrid_advance(broken, n < 100 * END ? n / 100.0 : END, 437, &error));
        hx_buffer_free(&saved);
    }
    assert_true(hx_hybrid_firings(whole) > 100);
    assert_memory_equal(hx_hybrid_values(whole), hx_hybrid_values(broken), row_bytes(*state));
    hx_hybrid_free(whole);
    hx_hybrid_free(broken);
}

static void a_count_from_outside_triggers_events_and_idle_channels_rest(void **state)
{
    const hx_network *network = *state;
    bool *none = hx_allocate((size_t)network->channel_count, sizeof *none);
    hx_gillespie *gillespie = new_gillespie(network, none);
    advance(gillespie, 1, UINT64_MAX);
    hx_gillespie_set_count(gillespie, C, 10);
    advance(gillespie, 2.499, UINT64_MAX);
    assert_true(hx_gillespie_count(gillespie, A) == 60);
    advance(gillespie, 2.5, UINT64_MAX);
    assert_true(hx_gillespie_count(gillespie, A) == 63);
    hx_gillespie_free(gillespie);
    free(none);
}

static void the_forecast_sees_peaks_between_its_rows(void **state)
{
    const hx_network *network = *state;
    double peaks[3], highest = 0, *rows = hx_allocate(2, row_bytes(network));
    hx_prerun forecast = {network->initial_values, (double[]){0, END}, 2, 1e-6, 3e7, rows,
                          .peak_amounts = peaks};
    hx_prerun_integrate(network->model, &forecast);
    assert_int_equal(forecast.reached, 2);
    hx_error error;
    hx_ode *ode = new_ode(network);
    for (int n = 0; n <= 1000 * END; n++) {
        assert_true(hx_ode_advance(ode, n / 1000.0, UINT64_MAX, &error));
        highest = hx_ode_amount(ode, C) > highest ? hx_ode_amount(ode, C) : highest;
    }
    double last = rows[network->model->symbol_count + network->model->species[C].symbol];
    assert_float_equal((float)last, (float)hx_ode_amount(ode, C), 1e-3F);
    assert_float_equal((float)peaks[C], (float)highest, 1e-2F);
    assert_true(highest > last + 0.5);
    hx_ode_free(ode);
    free(rows);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gillespie_goes_on_alike_after_stops_and_loads),
        cmocka_unit_test(ode_goes_on_alike_after_loads),
        cmocka_unit_test(hybrid_goes_on_alike_after_loads_and_looks),
        cmocka_unit_test(a_count_from_outside_triggers_events_and_idle_channels_rest),
        cmocka_unit_test(the_forecast_sees_peaks_between_its_rows)};
    return cmocka_run_group_tests(tests, read_network, free_network);
}

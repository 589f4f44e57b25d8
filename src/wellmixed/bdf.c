#include "wellmixed/bdf.h"

#include "base/memory.h"

#include <cvode/cvode.h>
#include <float.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunmatrix/sunmatrix_dense.h>

enum {
    MOST_DENSE_VARIABLES = 2000,
    KRYLOV_DIMENSION = 30,
    MOST_RELAXATIONS = 4,
    MOST_RETRIES = 25,
    STEPS_BEFORE_JUDGING = 1000
};

/* A variable's absolute tolerance is the relative one times the greater of PEAK_SHARE of its own peak
 * and FLOOR_SHARE of the model's least scale. Each relaxation multiplies the latter by RELAXATION. */
#define PEAK_SHARE 1e-6
#define FLOOR_SHARE 1e-10
#define RELAXATION 1e3

struct hx_bdf {
    const hx_equations *equations;
    int count; /* CVODE needs a variable, so a model with none gets an idle one */
    double tolerance, least_scale, *peaks;
    int relaxations;
    /* CVODE's time starts from 0 at each restart, where the steps are far below the spacing of doubles
     * near `origin`. The last step runs from `start`, with the variables `at_start`, to `end`. */
    double origin, start, end, *at_start;
    double latest; /* the last time at which laws may be evaluated */
    bool restarted;
    hx_error undefined; /* its status is set if the last evaluation failed */
    SUNContext context;
    N_Vector state, scratch;
    SUNMatrix matrix;
    SUNLinearSolver solver;
    void *cvode;
};

static double allowed_error(const hx_bdf *bdf, int variable, double value, double floor)
{
    return bdf->tolerance * (fabs(value) + fmax(PEAK_SHARE * bdf->peaks[variable], floor)) + DBL_MIN;
}

static double scale_floor(const hx_bdf *bdf)
{
    return FLOOR_SHARE * bdf->least_scale * pow(RELAXATION, bdf->relaxations);
}

static int weigh(N_Vector state, N_Vector weights, void *context)
{
    const hx_bdf *bdf = context;
    const double *values = NV_DATA_S(state);
    double floor = scale_floor(bdf), *results = NV_DATA_S(weights);
    for (int n = 0; n < bdf->count; n++)
        results[n] = 1 / allowed_error(bdf, n, values[n], floor);
    return 0;
}

/* A variable that decays to 0 strays below it by its tolerance, where a root of it is NaN. */
static void clip_strays(const hx_bdf *bdf, const double *state)
{
    const double margin = 1e4;
    double floor = scale_floor(bdf);
    for (int n = 0; n < bdf->equations->variable_count; n++)
        if (state[n] < 0 && -state[n] < margin * allowed_error(bdf, n, 0, floor))
            bdf->equations->rules->values[bdf->equations->variables[n]] = 0;
}

/* Returning 1 asks CVODE to try a shorter step. */
static int derive(double elapsed, N_Vector state, N_Vector derivatives, void *context)
{
    hx_bdf *bdf = context;
    double *results = NV_DATA_S(derivatives);
    results[0] = 0;
    hx_equations_place(bdf->equations, fmin(bdf->origin + elapsed, bdf->latest), NV_DATA_S(state));
    if (hx_equations_derive(bdf->equations, results))
        return 0;
    clip_strays(bdf, NV_DATA_S(state));
    if (hx_equations_derive(bdf->equations, results))
        return 0;
    hx_equations_blame(bdf->equations, results, &bdf->undefined);
    return 1;
}

static bool start_cvode(hx_bdf *bdf)
{
    if (SUNContext_Create(NULL, &bdf->context) != 0)
        return false;
    bdf->state = N_VNew_Serial(bdf->count, bdf->context);
    bdf->scratch = N_VNew_Serial(bdf->count, bdf->context);
    bdf->cvode = CVodeCreate(CV_BDF, bdf->context);
    if (!bdf->state || !bdf->scratch || !bdf->cvode)
        return false;
    N_VConst(0, bdf->state);
    if (bdf->count > MOST_DENSE_VARIABLES)
        bdf->solver = SUNLinSol_SPGMR(bdf->state, SUN_PREC_NONE, KRYLOV_DIMENSION, bdf->context);
    else if ((bdf->matrix = SUNDenseMatrix(bdf->count, bdf->count, bdf->context)))
        bdf->solver = SUNLinSol_Dense(bdf->state, bdf->matrix, bdf->context);
    /* CVODE hands the user data to the weight function only if that was set first. */
    return bdf->solver && CVodeSetErrFile(bdf->cvode, NULL) == CV_SUCCESS &&
           CVodeInit(bdf->cvode, derive, 0, bdf->state) == CV_SUCCESS &&
           CVodeSetUserData(bdf->cvode, bdf) == CV_SUCCESS &&
           CVodeWFtolerances(bdf->cvode, weigh) == CV_SUCCESS &&
           CVodeSetLinearSolver(bdf->cvode, bdf->solver, bdf->matrix) == CVLS_SUCCESS &&
           CVodeSetMaxErrTestFails(bdf->cvode, MOST_RETRIES) == CV_SUCCESS &&
           CVodeSetMaxConvFails(bdf->cvode, MOST_RETRIES) == CV_SUCCESS;
}

hx_bdf *hx_bdf_create(const hx_equations *equations, double tolerance, hx_error *error)
{
    hx_bdf *bdf = hx_allocate(1, sizeof *bdf);
    bdf->equations = equations;
    bdf->count = equations->variable_count ? equations->variable_count : 1;
    bdf->tolerance = tolerance;
    bdf->least_scale = hx_equations_least_scale(equations);
    bdf->peaks = hx_allocate((size_t)bdf->count, sizeof *bdf->peaks);
    bdf->at_start = hx_allocate((size_t)bdf->count, sizeof *bdf->at_start);
    if (start_cvode(bdf))
        return bdf;
    hx_error_set(error, HX_FAILED, "CVODE found no memory for %d equations", bdf->count);
    hx_bdf_free(bdf);
    return NULL;
}

void hx_bdf_free(hx_bdf *bdf)
{
    if (!bdf)
        return;
    CVodeFree(&bdf->cvode);
    SUNLinSolFree(bdf->solver);
    SUNMatDestroy(bdf->matrix);
    N_VDestroy(bdf->state);
    N_VDestroy(bdf->scratch);
    if (bdf->context)
        SUNContext_Free(&bdf->context);
    free(bdf->peaks);
    free(bdf->at_start);
    free(bdf);
}

void hx_bdf_restart(hx_bdf *bdf)
{
    bdf->origin = bdf->start = bdf->end = bdf->equations->rules->values[HX_SLOT_TIME];
    hx_equations_gather(bdf->equations, bdf->at_start);
    bdf->restarted = true;
}

/* Bounds the first step, whose length CVODE estimates. */
static double first_span(const hx_bdf *bdf)
{
    return bdf->origin > 1e-6 ? 1e-3 * bdf->origin : 1e-6;
}

double hx_bdf_reach(const hx_bdf *bdf)
{
    double step = first_span(bdf);
    if (!bdf->restarted)
        CVodeGetCurrentStep(bdf->cvode, &step);
    return nextafter(bdf->end + 2 * step, INFINITY);
}

/* The interpolant at `time` within the last step, or its derivative, in `scratch`. */
static const double *interpolate(hx_bdf *bdf, double time, int derivative)
{
    double elapsed, step;
    CVodeGetCurrentTime(bdf->cvode, &elapsed);
    CVodeGetLastStep(bdf->cvode, &step);
    CVodeGetDky(bdf->cvode, fmax(elapsed - step, fmin(elapsed, time - bdf->origin)), derivative,
                bdf->scratch);
    return NV_DATA_S(bdf->scratch);
}

void hx_bdf_place(void *context, double time)
{
    hx_bdf *bdf = context;
    /* The interpolant's rounding at the start could flip back a switch that has only just flipped. */
    bool still = bdf->restarted || time <= bdf->start;
    hx_equations_place(bdf->equations, time, still ? bdf->at_start : interpolate(bdf, time, 0));
}

const char *hx_bdf_fastest(hx_bdf *bdf)
{
    if (bdf->equations->variable_count == 0)
        return "time";
    int fastest = 0;
    double highest = 0, floor = scale_floor(bdf);
    const double *rates = bdf->restarted ? NULL : interpolate(bdf, bdf->end, 1);
    for (int n = 0; rates && n < bdf->count; n++) {
        double speed = fabs(rates[n]) / allowed_error(bdf, n, bdf->at_start[n], floor);
        if (speed > highest) {
            highest = speed;
            fastest = n;
        }
    }
    return hx_equations_name(bdf->equations, fastest);
}

static void begin_step(hx_bdf *bdf)
{
    if (!bdf->restarted && bdf->end > bdf->start)
        memcpy(bdf->at_start, interpolate(bdf, bdf->end, 0), (size_t)bdf->count * sizeof *bdf->at_start);
    bdf->start = bdf->end;
    for (int n = 0; n < bdf->count; n++)
        bdf->peaks[n] = fmax(bdf->peaks[n], fabs(bdf->at_start[n]));
    bdf->undefined.status = HX_OK;
}

static bool explain(hx_bdf *bdf, int flag, hx_error *error)
{
    if (bdf->undefined.status != HX_OK) {
        *error = bdf->undefined;
        return false;
    }
    char *name = CVodeGetReturnFlagName(flag);
    hx_error_set(
        error, HX_FAILED,
        "the equations cannot be integrated past time %g, where '%s' changes fastest (%s); look for a "
        "value that grows without bound, or a law that jumps",
        bdf->end, hx_bdf_fastest(bdf), name ? name : "CVODE failed");
    free(name);
    return false;
}

bool hx_bdf_step(hx_bdf *bdf, double longest, double limit, double *end, hx_error *error)
{
    begin_step(bdf);
    bdf->latest = nextafter(limit, 0);
    if (bdf->restarted) {
        /* Nothing can change in so short a span, and CVODE cannot divide it. */
        if (limit - bdf->origin < 1e-150) {
            *end = limit;
            return true;
        }
        memcpy(NV_DATA_S(bdf->state), bdf->at_start, (size_t)bdf->count * sizeof *bdf->at_start);
        CVodeReInit(bdf->cvode, 0, bdf->state);
    }
    /* A stop time cannot be cleared, so one far away stands for none. */
    CVodeSetMaxStep(bdf->cvode, longest < INFINITY ? longest : 0);
    int flag = CVodeSetStopTime(bdf->cvode, fmin(limit - bdf->origin, DBL_MAX / 4));
    double elapsed = 0;
    if (flag == CV_SUCCESS)
        flag = CVode(bdf->cvode, first_span(bdf), bdf->state, &elapsed, CV_ONE_STEP);
    if (flag < 0)
        return explain(bdf, flag, error);
    bdf->restarted = false;
    *end = bdf->end = flag == CV_TSTOP_RETURN ? limit : fmin(bdf->origin + elapsed, limit);
    return true;
}

bool hx_bdf_struggles(const hx_bdf *bdf)
{
    long steps, inaccurate, unconverged;
    if (bdf->restarted || CVodeGetNumSteps(bdf->cvode, &steps) != CV_SUCCESS || steps < STEPS_BEFORE_JUDGING)
        return false;
    CVodeGetNumErrTestFails(bdf->cvode, &inaccurate);
    CVodeGetNumNonlinSolvConvFails(bdf->cvode, &unconverged);
    return bdf->relaxations < MOST_RELAXATIONS && 6 * (inaccurate + unconverged) > steps;
}

bool hx_bdf_relax(hx_bdf *bdf)
{
    if (bdf->relaxations == MOST_RELAXATIONS)
        return false;
    bdf->relaxations++;
    return true;
}

void hx_bdf_archive(hx_bdf *bdf, hx_archive archive)
{
    hx_archive_doubles(archive, bdf->peaks, bdf->count);
    hx_archive_int(archive, &bdf->relaxations, MOST_RELAXATIONS);
}

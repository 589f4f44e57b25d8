#include "wellmixed/bdf.h"

#include "base/memory.h"
#include "wellmixed/algebra.h"

#include <cvode/cvode.h>
#include <float.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdlib.h>
#include <string.h>

enum { FLOOR_RELAXATIONS = 4, MOST_RETRIES = 25, STEPS_BEFORE_JUDGING = 1000 };

/* A variable's absolute tolerance is the relative one times the greater of PEAK_SHARE of its own peak
 * and FLOOR_SHARE of the model's least scale. The first relaxations multiply the latter by RELAXATION. */
#define PEAK_SHARE 1e-6
#define FLOOR_SHARE 1e-10
#define RELAXATION 1e3

/* A given absolute tolerance is cut to this share of a variable's scale. Otherwise the customary 1e-12 would
 * leave a model in moles without any control of its error. */
#define LOOSEST_SHARE 1e-6

/* Where a law jumps back and forth at a threshold that holds the solution, each step is as short as the
 * tolerance. One more relaxation then brings the relative tolerance to this, until the next restart. */
#define SLIDING_TOLERANCE 1e-7

struct hx_bdf {
    const hx_equations *equations;
    int count; /* CVODE needs a variable, so a model with none gets an idle one */
    double tolerance, absolute, least_scale, *peaks;
    int relaxations;
    bool sliding, will_slide;
    /* CVODE's time starts from 0 at each restart, where the steps are far below the spacing of doubles
     * near `origin`. The last step runs from `start`, with the variables `at_start`, to `end`. */
    double origin, start, end, *at_start;
    double latest; /* the last time at which laws may be evaluated */
    bool restarted;
    hx_error undefined; /* its status is set if the last evaluation failed */
    SUNContext context;
    N_Vector state, scratch;
    hx_algebra algebra;
    void *cvode;
};

static double absolute_tolerance(const hx_bdf *bdf, int variable, double floor)
{
    double peak = bdf->peaks[variable], own = PEAK_SHARE * peak;
    if (bdf->absolute == 0)
        return bdf->tolerance * (own > floor ? own : floor);
    double given = fmin(bdf->absolute, LOOSEST_SHARE * fmax(fmax(peak, bdf->least_scale), floor));
    return bdf->relaxations ? fmax(given, bdf->tolerance * floor) : given;
}

static double allowed_error(const hx_bdf *bdf, int variable, double value, double floor)
{
    double relative = bdf->sliding ? SLIDING_TOLERANCE : bdf->tolerance;
    return relative * fabs(value) + absolute_tolerance(bdf, variable, floor) + DBL_MIN;
}

static double scale_floor(const hx_bdf *bdf)
{
    double floor = FLOOR_SHARE * (bdf->least_scale > 0 ? bdf->least_scale : HX_SCALE_OF_LAST_RESORT);
    for (int n = 0; n < bdf->relaxations; n++)
        floor *= RELAXATION;
    return floor;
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

static int build_system(double elapsed, N_Vector state, N_Vector derivatives, SUNMatrix matrix,
                        sunbooleantype may_reuse, sunbooleantype *renewed, double gamma, void *context,
                        N_Vector work, N_Vector more_work, N_Vector unused)
{
    (void)derivatives, (void)matrix, (void)unused;
    hx_bdf *bdf = context;
    *renewed = !may_reuse;
    if (!may_reuse) {
        double *distances = NV_DATA_S(more_work), floor = scale_floor(bdf);
        for (int n = 0; n < bdf->count; n++)
            distances[n] =
                fmax(sqrt(DBL_EPSILON) * fabs(NV_Ith_S(state, n)), allowed_error(bdf, n, 0, floor));
        if (derive(elapsed, state, work, bdf) != 0)
            return 1;
        hx_algebra_renew(&bdf->algebra, distances);
    }
    hx_algebra_fill(&bdf->algebra, gamma);
    return 0;
}

/* Failures are told in the model's terms, from the flag that CVODE returns. SUNDIALS itself must print
 * nothing: version 7 would put its warnings on standard output, among the rows. */
#if SUNDIALS_VERSION_MAJOR >= 7
static bool create_quiet_cvode(hx_bdf *bdf)
{
    SUNLogger logger;
    if (SUNContext_Create(SUN_COMM_NULL, &bdf->context) != SUN_SUCCESS ||
        SUNContext_ClearErrHandlers(bdf->context) != SUN_SUCCESS ||
        SUNContext_GetLogger(bdf->context, &logger) != SUN_SUCCESS)
        return false;
    if (logger && (SUNLogger_SetWarningFilename(logger, "/dev/null") != SUN_SUCCESS ||
                   SUNLogger_SetErrorFilename(logger, "/dev/null") != SUN_SUCCESS))
        return false;
    bdf->cvode = CVodeCreate(CV_BDF, bdf->context);
    return bdf->cvode != NULL;
}
#else
static void keep_quiet(int code, const char *module, const char *function, char *message, void *context)
{
    (void)code, (void)module, (void)function, (void)message, (void)context;
}

static bool create_quiet_cvode(hx_bdf *bdf)
{
    if (SUNContext_Create(NULL, &bdf->context) != 0)
        return false;
    bdf->cvode = CVodeCreate(CV_BDF, bdf->context);
    return bdf->cvode && CVodeSetErrHandlerFn(bdf->cvode, keep_quiet, NULL) == CV_SUCCESS;
}
#endif

static bool start_cvode(hx_bdf *bdf)
{
    if (!create_quiet_cvode(bdf))
        return false;
    bdf->state = hx_vector_create(bdf->count, bdf->context);
    bdf->scratch = hx_vector_create(bdf->count, bdf->context);
    void *cvode = bdf->cvode;
    hx_algebra *algebra = &bdf->algebra;
    /* The user data must be set before the functions that are to get it. */
    return bdf->state && bdf->scratch && hx_algebra_init(algebra, bdf->equations, bdf->state, bdf->context) &&
           CVodeInit(cvode, derive, 0, bdf->state) == CV_SUCCESS &&
           CVodeSetUserData(cvode, bdf) == CV_SUCCESS && CVodeWFtolerances(cvode, weigh) == CV_SUCCESS &&
           CVodeSetLinearSolver(cvode, algebra->solver, algebra->matrix) == CVLS_SUCCESS &&
           (!algebra->matrix || CVodeSetLinSysFn(cvode, build_system) == CVLS_SUCCESS) &&
           CVodeSetMaxErrTestFails(cvode, MOST_RETRIES) == CV_SUCCESS &&
           CVodeSetMaxConvFails(cvode, MOST_RETRIES) == CV_SUCCESS;
}

hx_bdf *hx_bdf_create(const hx_equations *equations, double tolerance, double absolute, hx_error *error)
{
    hx_bdf *bdf = hx_allocate(1, sizeof *bdf);
    bdf->equations = equations;
    bdf->count = equations->variable_count ? equations->variable_count : 1;
    bdf->tolerance = tolerance;
    bdf->absolute = absolute;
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
    hx_algebra_free(&bdf->algebra);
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
    bdf->sliding = bdf->will_slide;
    if (bdf->least_scale == 0)
        bdf->least_scale = hx_equations_least_scale(bdf->equations);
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
    bdf->restarted = bdf->will_slide = false;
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
    return 6 * (inaccurate + unconverged) > steps;
}

bool hx_bdf_relax(hx_bdf *bdf, bool laws_jump)
{
    if (bdf->relaxations < FLOOR_RELAXATIONS) {
        bdf->relaxations++;
        return true;
    }
    bdf->will_slide = laws_jump && bdf->tolerance < SLIDING_TOLERANCE;
    return bdf->will_slide && !bdf->sliding;
}

void hx_bdf_serialize(hx_bdf *bdf, hx_serializer serializer)
{
    hx_serialize_doubles(serializer, bdf->peaks, bdf->count);
    hx_serialize_doubles(serializer, &bdf->least_scale, 1);
    hx_serialize_int(serializer, &bdf->relaxations, FLOOR_RELAXATIONS);
    hx_serialize_flag(serializer, &bdf->will_slide);
}

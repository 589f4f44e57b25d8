/* What the files that implement fields.h share. */
#ifndef HX_FIELDS_STATE_H
#define HX_FIELDS_STATE_H

#include "fields/integrator.h"
#include "geometry/rois.h"

/* The evaluator of some formulas in one region, and what each output is for. */
typedef struct {
    hx_zone_program evaluator;
    int *targets, count;
    double *results; /* by output, then by own place */
} hx_region_formulas;

/* A place's share of its region that lies in an ROI. */
typedef struct {
    uint32_t place;
    int roi;
    double share;
} hx_overlap;

typedef struct {
    hx_overlap *items;
    size_t count;
} hx_overlaps;

typedef struct {
    const hx_rois *rois;
    int region;
    hx_overlaps *by_tile;
} hx_roi_overlaps;

struct hx_fields {
    hx_system system;
    hx_field_jacobian jacobian;
    hx_multigrid *multigrid;
    hx_integrator integrator;
    /* The moment that observers and events see, within the latest step. If it is `shown`, the iteration's
     * values and the gradients are those of that moment. */
    double time;
    bool shown;
    double *earlier;             /* by single value: before the last advance */
    hx_region_formulas *events;  /* by event, then by region */
    hx_region_formulas *means;   /* by region; NULL until they are first asked for */
    hx_region_formulas *symbols; /* by region, then by symbol; each is made when first asked for */
    hx_roi_overlaps *overlaps;   /* likewise */
    int overlap_count;
};

/* Takes over the targets. */
hx_region_formulas hx_region_formulas_make(hx_scope *scope, int *vertices, int *targets, int count);
void hx_region_formulas_free(hx_region_formulas *formulas);

/* Fills the results for the present moment. Collective. */
void hx_region_formulas_run(struct hx_fields *fields, hx_region_formulas *formulas, const double *uniform);

/* The values of the present moment. Collective. */
const double *hx_shown_values(struct hx_fields *fields);

#endif

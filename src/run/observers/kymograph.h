/* Measures the concentrations along the profile's axis, for the kymographs of the report. */
#ifndef HX_RUN_OBSERVERS_KYMOGRAPH_H
#define HX_RUN_OBSERVERS_KYMOGRAPH_H

#include "output/kymographs.h"
#include "run/job.h"

/* Zero stands for none. */
typedef struct {
    hx_kymographs kymographs;
    hx_surveyed_rois bins;
    double factors[HX_MOST_KYMOGRAPHS]; /* from the model's concentrations to the units shown */
} hx_kymograph_recorder;

/* These two are collective. The job's solver must have positions. */
hx_kymograph_recorder hx_kymograph_recorder_start(const hx_job *job);
void hx_kymograph_recorder_take(hx_kymograph_recorder *recorder, const hx_moment *moment, int index);

void hx_kymograph_recorder_free(hx_kymograph_recorder *recorder);

#endif

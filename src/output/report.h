/* One HTML page about a run, which needs no other file and no network. */
#ifndef HX_OUTPUT_REPORT_H
#define HX_OUTPUT_REPORT_H

#include "base/notes.h"
#include "output/curves.h"
#include "output/kymographs.h"
#include "output/trajectory_sample.h"

typedef struct {
    const char *title, *method, *command;
    uint64_t seed;
    bool complete, log_time;
    const hx_plan *plan;
    const hx_notes *notes;
    const double *times; /* of the output */
    int time_count;
    const hx_curves *curves;
    const hx_curves *reference; /* with the same series, or NULL */
    const char *reference_name;
    double count_scale;                 /* converts the reference's amounts to the run's scale */
    const hx_trajectory_sample *sample; /* NULL without positions */
    double peak_occupancy;              /* of a patch of membrane, or NAN */
    const hx_view *view;
    const hx_kymographs *kymographs; /* may have no frames */
} hx_report;

void hx_report_write(const hx_report *report, hx_buffer *page);

#endif

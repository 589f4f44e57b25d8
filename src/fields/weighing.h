/* How large an error each unknown may have. It is relative to the unknown's own magnitude, whatever its unit.
 */
#ifndef HX_FIELDS_WEIGHING_H
#define HX_FIELDS_WEIGHING_H

#include "fields/layout.h"
#include "model/tolerances.h"
#include "wellmixed/serializer.h"

/* The arrays are by unknown. */
typedef struct {
    const hx_unknowns *unknowns;
    /* Its usual magnitude now, the largest so far, and a stand-in while it is all but zero. */
    double *scales, *peaks, *floors;
    /* Among particles: the elements of its region, and the value of one molecule in all of it. Firings keep
     * stirring a field there, and errors below that noise need not be resolved. */
    double *elements, *molecules;
    const double *means; /* borrowed */
} hx_weighing;

/* An absolute tolerance, unless 0, can only lower the stand-ins. Collective. */
hx_weighing hx_weighing_make(const hx_layout *layout, const double *means, double absolute, bool noisy);
void hx_weighing_free(hx_weighing *weighing);

/* Takes note of an unknown's root mean square. */
void hx_weighing_follow(hx_weighing *weighing, int unknown, double magnitude, bool at_start);

/* What is added to the magnitude of an element's value, before the tolerance is applied to a step. */
double hx_scale_in_element(const hx_weighing *weighing, int unknown, double step, double time);

/* The square of a difference of the mean, in tolerances. It guards what the noise in the elements would hide.
 */
double hx_error_of_mean(const hx_weighing *weighing, int unknown, double difference);

/* Whether a field whose negative part has this root mean square is below zero by more than its errors. */
bool hx_is_negative(const hx_weighing *weighing, int unknown, double magnitude);

void hx_weighing_serialize(hx_weighing *weighing, hx_serializer serializer);

#endif

/* What a job observes, and the columns that it makes of it. */
#ifndef HX_RUN_SELECTION_H
#define HX_RUN_SELECTION_H

#include "run/job.h"

/* Fills the job's symbols, tracked and located species, bins and columns. */
bool hx_selection_make(hx_job *job, const hx_job_setup *setup, hx_error *error) HX_MUST_USE;

/* Finds the sizes of the regions and bins once the job is compiled, and refuses an empty region and the
 * tracks of a species without positions. Collective.
 */
bool hx_selection_survey(hx_job *job, hx_error *error) HX_MUST_USE;

/* Appends the unit of a symbol's column, or nothing if it is unknown. */
void hx_selection_name_unit(const hx_model *model, int symbol, hx_units units, hx_buffer *unit);

#endif

/* The models of a task while it is performed. */
#ifndef HX_EXPERIMENT_STATES_H
#define HX_EXPERIMENT_STATES_H

#include "experiment/sources.h"
#include "experiment/target.h"

/* A model as the runs and changes so far have left it. */
typedef struct {
    const hx_source *source;
    hx_model *model;
    double time;
    bool goes_on;   /* a run starts from where another one ended */
    xmlDoc *edited; /* a copy of the source's XML, if a change had to be made there */
    bool stale;     /* the model has not been read from it yet */
} hx_model_state;

/* Starts with only `sources` given. */
typedef struct {
    const hx_sources *sources;
    hx_model_state *items; /* by source; one without a model is as the document defines it */
} hx_model_states;

hx_model_state *hx_model_state_of(hx_model_states *states, const hx_source *source);

/* The present value of a quantity. */
bool hx_model_state_value(const hx_model_state *state, hx_probe probe, double *value,
                          hx_error *error) HX_MUST_USE;

/* Sets an attribute that is no quantity of the model, such as a plain stoichiometry or the scale of a unit.
 */
bool hx_model_state_edit(hx_model_state *state, const xmlNode *change, double value,
                         hx_error *error) HX_MUST_USE;

/* Brings the model up to date with such edits. Its quantities keep their values. */
bool hx_model_state_refresh(hx_model_state *state, hx_error *error) HX_MUST_USE;

/* Makes every model as the document defines it, and frees all that the states hold. */
void hx_model_states_reset(hx_model_states *states);

#endif

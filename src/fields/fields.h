/* Fields: the reaction-diffusion equations of a spatial model, by finite volumes on a mesh.
 *
 * The unknowns are the species of the form HX_FORM_FIELD and the symbols that elements store, and the
 * reactions are those whose channels are all treated as HX_TREAT_FIELD. Species that are particles keep the
 * numbers that the caller sets. All functions are collective unless they say otherwise, give the same bytes
 * on any layout, and use the mesh's team if they are called within hx_team_lead(). Elements are numbered as
 * in the mesh, without ghosts. */
#ifndef HX_FIELDS_FIELDS_H
#define HX_FIELDS_FIELDS_H

#include "mesh/mesh.h"
#include "mesh/variation.h"
#include "model/tolerances.h"
#include "plan/plan.h"

typedef struct hx_fields hx_fields;

typedef struct {
    const hx_plan *plan; /* it and the mesh must outlive the fields */
    const hx_mesh *mesh; /* with faces */
    int threads;         /* of the mesh's team */
    hx_tolerances tolerances;
    /* The fields also integrate all that has one value, as the `pde` solver needs; see fields/pde.h. */
    bool alone;
} hx_fields_setup;

/* Bytes over all ranks, roughly. Not collective. */
double hx_fields_memory(const hx_plan *plan);

/* At time 0, with the model's initial values; particles are absent. Returns NULL on failure. */
hx_fields *hx_fields_create(const hx_fields_setup *setup, hx_error *error);
void hx_fields_free(hx_fields *fields);

/* Fields and particles are HX_HELD in it. Not collective. */
const hx_variation *hx_fields_variation(const hx_fields *fields);

/* By element: the molecules of a species that is HX_HELD, or the value of a symbol that is HX_STORED. A field
 * may be below 0 by as much as its tolerance. Setting keeps the step size and the order, so it is cheap. If
 * one rank sets a symbol, all must. */
void hx_fields_get(const hx_fields *fields, int region, int symbol, double *values);
void hx_fields_set(hx_fields *fields, int region, int symbol, const double *values);

/* Runs to exactly `until`. `uniform` holds, by symbol, the values of all that does not vary in space, and the
 * means of the rest; they stay as they are, but for the time. A law that jumps in time should do so at the
 * end of a call, and hx_fields_restart() should follow. */
bool hx_fields_advance(hx_fields *fields, double until, const double *uniform, hx_error *error) HX_MUST_USE;
void hx_fields_restart(hx_fields *fields);

/* Takes over values by symbol, as an advance does. Not collective. */
void hx_fields_adopt(hx_fields *fields, const double *uniform);

/* The molecules of a well-mixed species that the last advance made, or took if negative. Not collective. */
double hx_fields_made(const hx_fields *fields, int species);

/* An event's assignments to fields and stored symbols. The first works out the new values, and the second
 * puts them in place and restarts. */
void hx_fields_prepare_event(hx_fields *fields, int event, const double *uniform);
bool hx_fields_execute_event(hx_fields *fields, int event, hx_error *error) HX_MUST_USE;

/* The head is the same on all ranks, and `tile` counts this rank's tiles. Damage marks the cursor as overrun.
 * Particles are not saved. None of these is collective. */
void hx_fields_save_head(const hx_fields *fields, hx_buffer *head);
void hx_fields_load_head(hx_fields *fields, hx_cursor *head);
void hx_fields_save_tile(const hx_fields *fields, uint32_t tile, hx_buffer *record);
void hx_fields_load_tile(hx_fields *fields, uint32_t tile, hx_cursor *record);

#endif

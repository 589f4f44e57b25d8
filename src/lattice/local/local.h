/* All of a spatial model that holds at each point and that tiles cannot do molecule by molecule: local laws,
 * rate rules, fields, events' assignments, and the means of rules. It runs on the mesh, at each census, after
 * the well-mixed solver has run the uniform part of the model over the same time. An hx_local may be NULL. */
#ifndef HX_LATTICE_LOCAL_LOCAL_H
#define HX_LATTICE_LOCAL_LOCAL_H

#include "fields/fields.h"
#include "lattice/engine.h"

/* Bytes over all ranks, roughly. */
double hx_local_memory(const hx_plan *plan);

/* NULL for a model without a geometry. It makes a mesh only if something needs one. Collective. */
hx_local *hx_local_create(hx_lattice *lattice, const hx_lattice_setup *setup);
void hx_local_free(hx_local *local);

/* Starts the fields, once there is a well-mixed solver. Collective. */
bool hx_local_start(hx_local *local, const hx_lattice_setup *setup, hx_error *error) HX_MUST_USE;

/* What the well-mixed solver is to run: the uniform part of the plan's network. */
const hx_network *hx_local_uniform_part(const hx_lattice *lattice);

/* Whether it changes the run, and is not just there for the outputs. */
bool hx_local_acts(const hx_local *local);

/* Of a census, in hops; the same on all ranks. */
uint64_t hx_local_work(const hx_local *local);

/* At the start of a census, before the well-mixed solver moves on. */
void hx_local_begin(hx_local *local);

/* Catches up with the well-mixed solver, through all the events that it has had. Sets `changed` if any count
 * may have changed; the halo has then been exchanged. Collective. */
bool hx_local_advance(hx_local *local, bool *changed, hx_error *error) HX_MUST_USE;

/* Works out the means of the observed symbols. Collective. */
void hx_local_observe(hx_local *local);

/* By symbol, as of the latest observation; NULL if the well-mixed solver's values are the same. */
const double *hx_local_values(const hx_local *local);

/* See hx_local_means_locate(). */
void hx_local_locate(hx_local *local, const hx_rois *rois, int species, double *amounts);

/* Each is NULL if there is none. */
hx_fields *hx_local_fields(const hx_local *local);
const hx_mesh *hx_local_mesh(const hx_local *local);

void hx_local_save_head(const hx_local *local, hx_buffer *head);
void hx_local_load_head(hx_local *local, hx_cursor *head);

/* What the elements of one of this rank's tiles store. */
void hx_local_save_tile(const hx_local *local, uint32_t tile, hx_buffer *record);
void hx_local_load_tile(hx_local *local, uint32_t tile, hx_cursor *record);

#endif

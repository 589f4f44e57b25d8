/* Particles among fields (Schaff et al., PLoS Comput Biol 12:e1005236). The solver of the fields integrates
 * the reactions that change no whole number, and reads the particles' counts. The other local laws fire on
 * the rows of the elements, which mirror the fields, and move whole molecules in and out of them. The
 * well-mixed solver has each field's total. All functions are collective, but for those that read and save.
 */
#ifndef HX_LATTICE_LOCAL_COUPLING_H
#define HX_LATTICE_LOCAL_COUPLING_H

#include "fields/fields.h"
#include "lattice/local/table.h"

typedef struct hx_coupled_fields hx_coupled_fields;

/* NULL if the plan has no fields. The table must not be open yet. In the uniform part of the network, which
 * must not be used after they are freed, all that is not whole becomes a real number. */
hx_coupled_fields *hx_coupled_fields_create(hx_element_table *table, hx_network *uniform_part);
void hx_coupled_fields_free(hx_coupled_fields *coupled);

/* Once the table is open and the lattice has its well-mixed solver. */
bool hx_coupled_fields_start(hx_coupled_fields *coupled, hx_tolerances tolerances,
                             hx_error *error) HX_MUST_USE;

hx_fields *hx_coupled_fields_solver(const hx_coupled_fields *coupled);

/* Of one span, in hops. */
uint64_t hx_coupled_fields_work(const hx_coupled_fields *coupled);

/* A digest of which way the model's uniform comparisons go. */
uint64_t hx_coupled_fields_switches(const hx_coupled_fields *coupled, const double *uniform);

/* Brings the rows' copies of the fields and stored values up to date. */
void hx_coupled_fields_fetch(hx_coupled_fields *coupled);

/* Some rank's rows have booked firings. They count in the totals at once, but reach the fields only when
 * those next change. So a law never reads the hole or the heap of a firing before diffusion has smoothed it.
 */
void hx_coupled_fields_note_firings(hx_coupled_fields *coupled);

/* With the particles as the rows have them. No uniform comparison may switch before `until`. */
bool hx_coupled_fields_advance(hx_coupled_fields *coupled, double span, double until, const double *uniform,
                               hx_error *error) HX_MUST_USE;

/* Before the well-mixed solver runs, and after: what it has added to a total is spread evenly, and what it
 * has taken is taken in proportion. */
void hx_coupled_fields_note_totals(hx_coupled_fields *coupled);
void hx_coupled_fields_follow_totals(hx_coupled_fields *coupled);

/* An event's assignments at each point, as in fields/fields.h. */
bool hx_coupled_fields_are_assigned(const hx_coupled_fields *coupled, int event);
void hx_coupled_fields_prepare_event(hx_coupled_fields *coupled, int event, const double *uniform);
bool hx_coupled_fields_execute_event(hx_coupled_fields *coupled, int event, hx_error *error) HX_MUST_USE;

void hx_coupled_fields_save_head(const hx_coupled_fields *coupled, hx_buffer *head);
void hx_coupled_fields_load_head(hx_coupled_fields *coupled, hx_cursor *head);

#endif

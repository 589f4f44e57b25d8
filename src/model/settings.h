/* What a user may choose about a run. Zero always means "not given", and quantities are SI. */
#ifndef HX_MODEL_SETTINGS_H
#define HX_MODEL_SETTINGS_H

#include "model/view.h"

#include <stdbool.h>

typedef enum { HX_SOLVER_LATTICE = 1, HX_SOLVER_SSA, HX_SOLVER_ODE, HX_SOLVER_PDE } hx_solver_kind;
typedef enum { HX_RATES_EFFECTIVE = 1, HX_RATES_INTRINSIC } hx_rates_kind;
typedef enum { HX_LATTICE_HCP = 1, HX_LATTICE_FCC } hx_lattice_kind;
typedef enum { HX_BOUNDARY_REFLECT = 1, HX_BOUNDARY_PERIODIC } hx_boundary_kind;

static inline bool hx_solver_is_spatial(hx_solver_kind solver)
{
    return solver == HX_SOLVER_LATTICE || solver == HX_SOLVER_PDE;
}

typedef struct {
    char *id; /* a species, "crowder", or NULL for all species */
    double value;
} hx_diffusion_setting;

typedef struct {
    char **ids;
    int count;
} hx_id_list;

typedef struct {
    hx_solver_kind solver;
    hx_rates_kind rates;
    hx_lattice_kind lattice;
    hx_boundary_kind boundary;
    double end_time; /* in the model's unit */
    double volume, radius, thickness, mesh;
    int size[3];
    int cells[3]; /* of the mesh on each axis, as SED-ML asks for them; `mesh` wins */
    double molecules;
    double crowding;
    hx_diffusion_setting *diffusion; /* a named species wins over NULL, a later one over an earlier */
    int diffusion_count;
    hx_id_list well_mixed, tracked;
    hx_id_list fields, particles; /* species whose form the user has fixed */
    hx_view view;
    bool scans_crowding;  /* a crowding of 0 is then to be planned like the other values */
    bool shows_positions; /* an output shows where molecules are */
} hx_settings;

static inline bool hx_solver_is_deterministic(hx_solver_kind solver)
{
    return solver == HX_SOLVER_ODE || solver == HX_SOLVER_PDE;
}

bool hx_id_list_has(const hx_id_list *list, const char *id);

/* Copies into `settings` whatever it does not give and `fallback` does. */
void hx_settings_fill(hx_settings *settings, const hx_settings *fallback);

/* The coefficient given for the species with this id, or for all species if `id` is NULL; else NAN. */
double hx_settings_diffusion(const hx_settings *settings, const char *id);

void hx_settings_free(hx_settings *settings);

#endif

/* From the geometry of a spatial model to a lattice. Every function needs `model->spatial`. */
#ifndef HX_GEOMETRY_GEOMETRY_H
#define HX_GEOMETRY_GEOMETRY_H

#include "base/notes.h"
#include "geometry/space.h"
#include "model/spatial.h"

/* Fills in the size, surface and faces of every domain. */
void hx_geometry_measure(hx_spatial *spatial);

/* Gives a 1D or 2D model this depth in metres, and its compartments the sizes that follow. */
bool hx_geometry_set_thickness(hx_model *model, double thickness, hx_error *error) HX_MUST_USE;

/* Whether one volume fills the whole box. */
bool hx_geometry_is_box(const hx_spatial *spatial);

typedef struct {
    double mean, peak;
} hx_pattern_mean;

/* Over a domain, of a formula that reads only the coordinates. */
hx_pattern_mean hx_geometry_mean(const hx_spatial *spatial, const hx_expr *formula, int domain);

/* Like hx_model_initial_values(), but a species whose value depends on position gets its mean over its
 * compartment, and any other symbol its value at the centre of the box. `peaks`, unless NULL, gets each
 * species' largest value, by species. */
bool hx_geometry_initial_values(const hx_model *model, double *values, double *peaks,
                                hx_error *error) HX_MUST_USE;

/* Whether a symbol is the parameter that stands for a coordinate. */
bool hx_symbol_is_coordinate(const hx_model *model, int symbol);

/* How well a lattice is to resolve a geometry, and what that may cost. */
typedef struct {
    double radii_of_depth;                       /* a compartment's volume over its surface, at least */
    double voxels_along_box, voxels_across_slab; /* on a side of the box, and on a thin side, at least */
    double most_voxels, most_surface;            /* the second in squared radii */
    double finest_tuning; /* the least share of the coarsest radius that tuning may take */
    double good_fit;      /* the relative error in sizes at which tuning stops */
    double most_surveys;  /* of trial radii */
} hx_resolution;

/* The coarsest voxel radius that resolves the box and every compartment. */
double hx_geometry_coarsest_radius(const hx_model *model, const hx_resolution *wanted);

/* A radius a little below the given one, at which whole voxels best fit the box and the
 * compartments' volumes. For a radius that the user did not choose. */
double hx_geometry_tune_radius(const hx_model *model, const hx_resolution *wanted, hx_lattice_kind kind,
                               double radius);

/* The largest relative error of a volume on the lattice of this radius. */
double hx_geometry_volume_misfit(const hx_model *model, hx_lattice_kind kind, double radius);

/* The grid that spans the box. Without `size`, each axis gets the nearest even number of voxels. */
hx_grid hx_geometry_grid(const hx_spatial *spatial, hx_lattice_kind kind, bool periodic, double radius,
                         const int32_t *size);

/* The share of diffusion along a slab that is left when its walls turn back the hops that would leave it; 1
 * in three dimensions. A 1D or 2D model has no such walls, so its molecules must hop that much more often. */
double hx_geometry_slab_mobility(const hx_spatial *spatial, const hx_grid *grid);

/* One region for each domain that holds a compartment and is not empty; compartments that share a domain
 * share its region. Fills `compartment_regions`, with HX_NONE for the others. The space is not yet
 * surveyed; the model must outlive it, and the caller frees its `regions`. */
hx_space hx_geometry_space(const hx_model *model, const hx_grid *grid, int *compartment_regions);

/* Whether a symbol keeps one value everywhere and throughout. */
bool hx_symbol_is_steady(const hx_model *model, int symbol);

/* Warns of compartments and necks that are too thin for a surveyed space, and of a stretched axis. */
void hx_geometry_warn(const hx_model *model, const hx_space *space, hx_notes *notes);

#endif

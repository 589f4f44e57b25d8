/* Regions of interest (ROIs): the parts of the box in which amounts are measured. The user's named regions
 * come first, and then the bins of a profile. */
#ifndef HX_GEOMETRY_ROIS_H
#define HX_GEOMETRY_ROIS_H

#include "geometry/space.h"
#include "model/view.h"

typedef struct {
    hx_grid grid;         /* the space's, in the coordinates that the user sees */
    hx_expr **conditions; /* of the named regions, over the coordinate slots */
    int named, bins;      /* either may be 0 */
    hx_along along;
    double start, width; /* of the first bin, and of each, m */
    double middle[3];    /* of the box, m */
    int dimensions;      /* the axes that count towards r */
} hx_rois;

/* The lattice of a geometry that is one evenly filled box has its volume, but only roughly its sides. Unless
 * the user chose another volume, it is stretched to that box, so that x < 1 is the share that it should be.
 */
hx_grid hx_users_grid(const hx_space *space, const hx_spatial *spatial);

/* The view's regions, and its profile if `with_profile`, in the box of `space`. `spatial` is the model's
 * geometry, or NULL. */
hx_rois hx_rois_make(const hx_space *space, const hx_spatial *spatial, const hx_view *view,
                     bool with_profile);
void hx_rois_free(hx_rois *rois);

static inline int hx_rois_count(const hx_rois *rois)
{
    return rois->named + rois->bins;
}

/* How many bins a view's profile has. */
int hx_view_bins(const hx_view *view);

/* The position of a bin's middle, in micrometres. */
double hx_rois_bin_middle(const hx_rois *rois, int bin);

/* The position is in metres. */
bool hx_rois_holds(const hx_rois *rois, int named, const double position[3]);

/* The bin of a voxel or, unless NULL, of its membrane site. The outermost bins also hold what lies beyond
 * them. */
int hx_rois_bin(const hx_rois *rois, hx_voxel voxel, const hx_site *site);

/* Adds `weight` to the entries of `sums`, by ROI, in which a voxel or, unless NULL, its membrane site lies.
 */
void hx_rois_add(const hx_rois *rois, hx_voxel voxel, const hx_site *site, uint64_t weight, uint64_t *sums);

/* The share of each region of the space that lies in each ROI, by region and then by ROI. One more row
 * follows, for the whole box. The result is the same on any number of ranks, and the caller frees it. */
double *hx_rois_survey(const hx_rois *rois, const hx_space *space, const hx_sharing *sharing);

#endif

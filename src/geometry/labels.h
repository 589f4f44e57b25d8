/* Labelling voxels with their domains. Only the files that implement space.h and rois.h use this. */
#ifndef HX_GEOMETRY_LABELS_H
#define HX_GEOMETRY_LABELS_H

#include "geometry/scene.h"
#include "geometry/space.h"

#include <stddef.h>

/* A voxel's place in an array over `box`, i fastest. */
static inline size_t hx_box_place(const hx_box *box, hx_voxel voxel)
{
    size_t place = 0;
    for (int axis = 2; axis >= 0; axis--)
        place =
            place * (size_t)(box->high[axis] - box->low[axis]) + (size_t)(voxel.at[axis] - box->low[axis]);
    return place;
}

/* The distances in such an array from a voxel of this parity to its neighbours. */
void hx_box_strides(const hx_box *box, const hx_grid *grid, int parity, ptrdiff_t strides[HX_NEIGHBOURS]);

/* Visits the voxels of a box, i fastest. A `break` in the body does not end the visit. */
#define HX_EACH_VOXEL(voxel, box)                                                                            \
    for (hx_voxel voxel = {{0, 0, (box)->low[2]}}; (voxel).at[2] < (box)->high[2]; (voxel).at[2]++)          \
        for ((voxel).at[1] = (box)->low[1]; (voxel).at[1] < (box)->high[1]; (voxel).at[1]++)                 \
            for ((voxel).at[0] = (box)->low[0]; (voxel).at[0] < (box)->high[0]; (voxel).at[0]++)

/* Cuts a box across its longest side, unless no side is longer than `most`. */
bool hx_box_halve(const hx_box *box, int32_t most, hx_box halves[2]);

/* In a uniform box, voxels differ only by their parity and by whether they lie on a face. So four kinds on
 * each axis represent all: the first, two in between and the last. Gives one voxel of a kind, and returns how
 * many voxels are of that kind. */
uint64_t hx_box_representative(const hx_box *box, hx_voxel kind, hx_voxel *voxel);

/* The centre of a voxel; on a periodic grid, of its image. */
hx_vector hx_voxel_centre(const hx_grid *grid, hx_voxel voxel);

/* The volume that each voxel stands for, stretched or not. */
double hx_grid_voxel_volume(const hx_grid *grid);

/* The part of a scene that holds the voxels of a box. */
hx_scene hx_scene_of_voxels(const hx_scene *scene, const hx_grid *grid, const hx_box *box);

/* The domain of each voxel of `box`, i fastest. Beyond the grid it is what the scene has there. */
void hx_label_domains(const hx_scene *scene, const hx_grid *grid, const hx_box *box, uint8_t *domains);

/* Like hx_space_label(), but with domains, and HX_NO_DOMAIN beyond the grid. The space must have shapes. */
void hx_space_label_domains(const hx_space *space, const hx_box *box, uint8_t *domains);

/* The same, but what lies beyond the grid is told from the space that no shape fills. */
enum { HX_BEYOND_WALLS = HX_MOST_DOMAINS };
void hx_space_label_walls(const hx_space *space, const hx_box *box, uint8_t *domains);

/* The copies of the grid that a box overlaps. The grid itself is (0, 0, 0), and the only one unless periodic.
 */
hx_box hx_grid_images(const hx_grid *grid, const hx_box *box);

/* The volume region of each domain, or HX_NOWHERE. */
void hx_regions_by_domain(const hx_space *space, uint8_t regions[HX_NO_DOMAIN + 1]);

#endif

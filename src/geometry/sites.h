/* Working out the sites of a surface. Others get them through geometry/space.h. */
#ifndef HX_GEOMETRY_SITES_H
#define HX_GEOMETRY_SITES_H

#include "geometry/space.h"

/* As hx_space_sites_between(), without the memo. */
hx_sites hx_sites_find(const hx_space *space, const int sides[2], const hx_box *box);

#endif

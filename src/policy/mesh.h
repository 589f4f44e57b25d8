/* The size of the mesh's cells. */
#ifndef HX_POLICY_MESH_H
#define HX_POLICY_MESH_H

#include "policy/context.h"

/* Leaves the choice at zero if nothing needs a mesh. The plan must have its treatments and peak counts. */
void hx_choose_mesh(hx_policy *policy);

#endif

/* The size of the mesh's cells. Small cells resolve more, but hold fewer molecules, which biases a law that
 * is no polynomial. So they are as small as that bias and their number allow. */
#ifndef HX_POLICY_MESH_H
#define HX_POLICY_MESH_H

#include "policy/context.h"

/* Leaves the choice at zero without a geometry. The plan must have its treatments and peak counts, and the
 * tiles be chosen. Fails if the model asks for something that cannot hold at each point. */
bool hx_choose_mesh(hx_policy *policy) HX_MUST_USE;

#endif

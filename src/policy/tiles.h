/* How many tiles the lattice is cut into. That depends on the plan alone, never on the ranks or threads. */
#ifndef HX_POLICY_TILES_H
#define HX_POLICY_TILES_H

#include "plan/plan.h"

void hx_choose_tiles(const hx_plan *plan, int32_t tiles[3]);

/* With enough tiles to share out so many values of fields, too. */
void hx_choose_tiles_among_fields(const hx_plan *plan, double unknowns, int32_t tiles[3]);

/* Where to cut a row of four tiles, so that two cores have equal work in both of its colours. */
hx_tile_row hx_choose_tile_row(const hx_plan *plan, const int32_t tiles[3]);

#endif

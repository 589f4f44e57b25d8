/* Counts the tiles' molecules into the rows of the elements. Local laws change the rows, and the tiles are
 * then made to agree with them. */
#ifndef HX_LATTICE_LOCAL_INVENTORY_H
#define HX_LATTICE_LOCAL_INVENTORY_H

#include "lattice/local/table.h"

typedef struct hx_inventory hx_inventory;

/* The table must be open. hx_inventory_free() accepts NULL. */
hx_inventory *hx_inventory_create(hx_element_table *table);
void hx_inventory_free(hx_inventory *inventory);

void hx_inventory_take(hx_inventory *inventory);

/* Takes random molecules out of each element that has too many, and puts new ones in their voxels or
 * elsewhere in their element. It exchanges no halo. The inventory must then be taken again. */
void hx_inventory_apply(hx_inventory *inventory);

/* Puts a new molecule in an element of the worker's tile: at `place`, unless that is HX_DEAD or taken. If the
 * element is full it goes nearby, and if the tile is, it is left to the census. */
void hx_inventory_add(const hx_element_table *table, hx_worker *worker, int species, uint32_t element,
                      hx_place place);

#endif

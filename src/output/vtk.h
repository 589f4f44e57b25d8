/* VTK XML files with raw appended arrays of 32-bit items. Lengths in them are in µm. */
#ifndef HX_OUTPUT_VTK_H
#define HX_OUTPUT_VTK_H

#include "base/buffer.h"
#include "output/surfaces.h"

/* Each array is its length in bytes, as a u64, and then its items; this ends the file. */
#define HX_VTK_END "\n</AppendedData>\n</VTKFile>\n"

/* Both append an item. */
void hx_vtk_put_number(hx_buffer *items, double number);
void hx_vtk_put_length(hx_buffer *items, double metres);

/* The start of a file of `count` molecules. Four arrays must follow: their positions, their species,
 * the numbers from 0 below `count`, and the numbers from 1 to `count`. */
void hx_vtk_start_molecules(const hx_model *model, bool crowders, double time, uint64_t count,
                            hx_buffer *file);

/* The start of an image of the grid's box. An array for each name must follow. The names must need no
 * escaping. */
void hx_vtk_start_fields(const hx_grid *grid, const int32_t size[3], const char *const *names, int count,
                         double time, hx_buffer *file);

/* Whole files: the compartment of each cell as ImageData, and the surfaces as PolyData. */
void hx_vtk_write_cells(const hx_model *model, const hx_compartment_surfaces *surfaces, hx_buffer *file);
void hx_vtk_write_surfaces(const hx_model *model, const hx_compartment_surfaces *surfaces, hx_buffer *file);

#endif

/* A spatial model is read, and its shapes and fields are looked up on a coarse lattice. */
#include "fuzz/harness.h"

#include "base/memory.h"
#include "geometry/geometry.h"
#include "sbml/read.h"

enum { SIDE = 6 };

/* The linker puts this in place of hx_geometry_measure(), which would take nearly all the time. */
void hx_fuzz_measure(hx_spatial *spatial) __asm__("__wrap_hx_geometry_measure");

void hx_fuzz_measure(hx_spatial *spatial)
{
    for (int n = 0; n < spatial->domain_count; n++) {
        spatial->domains[n].size = spatial->domains[n].membrane ? 1e-12 : 1e-18;
        spatial->domains[n].faces = (1 << HX_FACES) - 1;
    }
}

static void look_up(const hx_model *model)
{
    hx_grid grid =
        hx_geometry_grid(model->spatial, HX_LATTICE_HCP, false, 1e-8, (const int32_t[]){SIDE, SIDE, SIDE});
    int *regions = hx_allocate((size_t)model->compartment_count, sizeof *regions);
    hx_space space = hx_geometry_space(model, &grid, regions);
    hx_box box = hx_grid_box(&grid);
    uint8_t labels[SIDE * SIDE * SIDE];
    hx_space_label(&space, &box, labels);
    for (size_t n = 0; n < HX_LENGTH(labels); n++)
        REQUIRE(labels[n] == HX_NOWHERE || labels[n] < space.region_count);

    double *values = hx_allocate((size_t)model->symbol_count, sizeof *values);
    for (int32_t n = -1; n <= SIDE; n++) {
        hx_error error = {0};
        hx_grid_position(&grid, (hx_voxel){{n, SIDE - 1 - n, n}}, values + HX_SLOT_X);
        REQUIRE_EXPLAINED(hx_model_initial_values(model, values, &error), error);
    }
    free(values);
    free(space.regions);
    free(regions);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hx_notes notes = {0};
    hx_error error = {0};
    hx_model *model = hx_sbml_read((const char *)data, size, &notes, &error);
    REQUIRE_EXPLAINED(model, error);
    if (model && model->spatial) {
        hx_model *copy = hx_model_copy(model);
        look_up(copy);
        hx_model_free(copy);
    }
    hx_model_free(model);
    hx_notes_free(&notes);
    return 0;
}

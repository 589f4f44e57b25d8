#include "model/spatial.h"

#include "base/memory.h"

#include <stdlib.h>

static hx_triangulation copy_triangulation(const hx_triangulation *surface)
{
    hx_triangulation copy = *surface;
    size_t columns = (size_t)surface->columns * (size_t)surface->columns;
    copy.triangles = hx_copy(surface->triangles, (size_t)surface->triangle_count, sizeof *surface->triangles);
    copy.column_starts = hx_copy(surface->column_starts, columns + 1, sizeof(int));
    copy.members =
        hx_copy(surface->members, (size_t)surface->column_starts[columns], sizeof *surface->members);
    copy.layers = hx_copy(surface->layers, (size_t)surface->layer_count, sizeof *surface->layers);
    return copy;
}

static hx_shape copy_shape(const hx_shape *shape)
{
    hx_shape copy = *shape;
    if (shape->test)
        copy.test = hx_expr_copy(shape->test);
    if (shape->solids)
        copy.solids = hx_copy(shape->solids, (size_t)shape->solids->nodes, sizeof(hx_solid));
    copy.image = hx_field_share(shape->image);
    if (shape->surface.triangles)
        copy.surface = copy_triangulation(&shape->surface);
    return copy;
}

hx_spatial *hx_spatial_copy(const hx_spatial *spatial)
{
    if (!spatial)
        return NULL;
    hx_spatial *copy = hx_copy(spatial, 1, sizeof *spatial);
    copy->domains = hx_copy(spatial->domains, (size_t)spatial->domain_count, sizeof(hx_domain));
    for (int n = 0; n < spatial->domain_count; n++)
        copy->domains[n].id = hx_copy_text(spatial->domains[n].id);
    copy->shapes = hx_allocate((size_t)spatial->shape_count, sizeof(hx_shape));
    for (int n = 0; n < spatial->shape_count; n++)
        copy->shapes[n] = copy_shape(&spatial->shapes[n]);
    copy->mappings = hx_copy(spatial->mappings, (size_t)spatial->mapping_count, sizeof(hx_mapping));
    copy->conditions = hx_copy(spatial->conditions, (size_t)spatial->condition_count, sizeof(hx_condition));
    copy->built_in = hx_copy(spatial->built_in, (size_t)spatial->built_in_count, sizeof(int));
    return copy;
}

void hx_shape_free(hx_shape *shape)
{
    if (shape->test)
        hx_expr_free(shape->test);
    free(shape->solids);
    hx_field_release(shape->image);
    free(shape->surface.triangles);
    free(shape->surface.column_starts);
    free(shape->surface.members);
    free(shape->surface.layers);
}

void hx_spatial_free(hx_spatial *spatial)
{
    if (!spatial)
        return;
    for (int n = 0; n < spatial->domain_count; n++)
        free(spatial->domains[n].id);
    for (int n = 0; n < spatial->shape_count; n++)
        hx_shape_free(&spatial->shapes[n]);
    free(spatial->domains);
    free(spatial->shapes);
    free(spatial->mappings);
    free(spatial->conditions);
    free(spatial->built_in);
    free(spatial);
}

bool hx_spatial_fixes(const hx_spatial *spatial, int symbol)
{
    for (int n = 0; spatial && n < spatial->built_in_count; n++)
        if (spatial->built_in[n] == symbol)
            return true;
    return false;
}

double hx_spatial_depth(const hx_spatial *spatial)
{
    double depth = 1;
    for (int axis = spatial->dimensions; axis < 3; axis++)
        depth *= spatial->high[axis];
    return depth;
}

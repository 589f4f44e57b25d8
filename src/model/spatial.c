#include "model/spatial.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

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
    copy->memo = hx_memo_share(spatial->memo);
    return copy;
}

static bool same_numbers(const double *a, const double *b, size_t count)
{
    return count == 0 || memcmp(a, b, count * sizeof *a) == 0;
}

static bool same_field(const hx_field *a, const hx_field *b)
{
    return memcmp(a->size, b->size, sizeof a->size) == 0 && a->linear == b->linear &&
           same_numbers(a->first, b->first, 3) && same_numbers(a->spacing, b->spacing, 3) &&
           same_numbers(a->samples, b->samples, hx_field_index(a, 0, 0, a->size[2]));
}

static bool same_test(const hx_expr *first, const hx_expr *second)
{
    int count, other_count;
    const hx_node *a = hx_expr_nodes(first, &count), *b = hx_expr_nodes(second, &other_count);
    bool same = count == other_count;
    for (const hx_node *end = a + count; same && a != end; a++, b++)
        same = a->op == b->op && (a->op != HX_OP_NUMBER || a->number == b->number) &&
               (a->op != HX_OP_SLOT || a->slot == b->slot) &&
               (a->op != HX_OP_FIELD || same_field(a->field, b->field));
    return same;
}

static bool same_solids(const hx_solid *a, const hx_solid *b)
{
    bool same = true;
    for (int n = 0; same && n < a->nodes; n++)
        same = a[n].kind == b[n].kind && a[n].nodes == b[n].nodes &&
               same_numbers((const double *)a[n].to_local, (const double *)b[n].to_local, 12);
    return same;
}

static bool same_shape(const hx_shape *a, const hx_shape *b)
{
    if (a->kind != b->kind || a->domain != b->domain)
        return false;
    if (a->kind == HX_SHAPE_TRIANGLES)
        return a->surface.triangle_count == b->surface.triangle_count && a->surface.flat == b->surface.flat &&
               same_numbers((const double *)a->surface.triangles, (const double *)b->surface.triangles,
                            9 * (size_t)a->surface.triangle_count);
    return a->kind == HX_SHAPE_ANALYTIC ? same_test(a->test, b->test)
           : a->kind == HX_SHAPE_SOLID  ? same_solids(a->solids, b->solids)
                                        : same_field(a->image, b->image);
}

bool hx_spatial_same_geometry(const hx_spatial *spatial, const hx_spatial *other)
{
    bool same = spatial->dimensions == other->dimensions && spatial->shape_count == other->shape_count &&
                spatial->domain_count == other->domain_count && spatial->as_in_0_2 == other->as_in_0_2 &&
                same_numbers(spatial->low, other->low, 3) && same_numbers(spatial->high, other->high, 3);
    for (int n = 0; same && n < spatial->domain_count; n++) {
        const hx_domain *a = &spatial->domains[n], *b = &other->domains[n];
        same = a->membrane == b->membrane && a->sides[0] == b->sides[0] && a->sides[1] == b->sides[1];
    }
    for (int n = 0; same && n < spatial->shape_count; n++)
        same = same_shape(&spatial->shapes[n], &other->shapes[n]);
    return same;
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
    hx_memo_release(spatial->memo);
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

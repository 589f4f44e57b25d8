#include "shape/assembly.h"

#include "base/memory.h"
#include "geometry/geometry.h"
#include "geometry/measure.h"
#include "geometry/triangulation.h"
#include "model/tree.h"

#include <stdlib.h>
#include <string.h>

/* Of a slab's shortest side, as the reader of SBML sets it. */
static const double slab_depth = 1.0 / 20;

static bool has_size(const hx_body *body)
{
    return hx_bounds_longest(&body->bounds) > 0;
}

hx_bounds hx_assembly_bounds(const hx_assembly *assembly, int volume)
{
    hx_bounds bounds = hx_bounds_empty();
    for (const hx_body *body = assembly->bodies; body < assembly->bodies + assembly->body_count; body++) {
        if (has_size(body) && (volume == HX_NONE || body->volume == volume)) {
            hx_bounds_include(&bounds, body->bounds.low);
            hx_bounds_include(&bounds, body->bounds.high);
        }
    }
    return bounds;
}

int hx_assembly_surface(const hx_assembly *assembly, int volume, int other)
{
    int count = assembly->volume_count;
    int high = other == HX_NO_DOMAIN ? count : other > volume ? other : volume;
    return count + high * (high - 1) / 2 + (volume < other ? volume : other);
}

static void add_domains(const hx_assembly *assembly, hx_spatial *spatial)
{
    int count = assembly->volume_count;
    for (int n = 0; n < count; n++)
        *HX_APPEND(spatial->domains, spatial->domain_count) = (hx_domain){.id = hx_copy_text("")};
    for (int high = 1; high <= count; high++)
        for (int low = 0; low < high; low++)
            *HX_APPEND(spatial->domains, spatial->domain_count) =
                (hx_domain){hx_copy_text(""), true, .sides = {low, high < count ? high : HX_NO_DOMAIN}};
}

/* SBML has an image's outermost samples on the faces of the box. So the box reaches to the middle of a sample
 * beyond the bodies, and every pixel of a label keeps its full size. */
static bool lay_grid(const hx_body *image, hx_spatial *spatial, hx_field *grid, hx_error *error)
{
    double samples = 1;
    for (int axis = 0; axis < spatial->dimensions; axis++) {
        double pixel = image->stack.pixel[axis], middle = image->option->shift.at[axis] + pixel / 2;
        double first = floor((spatial->low[axis] - middle) / pixel - 0.25);
        double count = ceil((spatial->high[axis] - middle) / pixel + 0.25) - first + 1;
        /* A box that is as many units long as it has samples would be taken for one of XitoSBML's. */
        count += fabs((count - 1) * pixel / HX_MICROMETRE / count - 1) < 1e-6;
        samples *= count;
        if (!(samples <= HX_MOST_STACK_SAMPLES))
            return hx_fail(error, HX_REFUSED,
                           "the shapes together span more than the limit of %d samples of %s; bin or crop it",
                           HX_MOST_STACK_SAMPLES, image->option->path);
        grid->size[axis] = (int)count;
        grid->spacing[axis] = pixel;
        grid->first[axis] = spatial->low[axis] = middle + first * pixel;
        spatial->high[axis] = spatial->low[axis] + (count - 1) * pixel;
    }
    return true;
}

/* A membrane needs voxels on both sides. By default 24 of them lie along the box, and 8 across a thin one. */
static double margin_around(const hx_bounds *bounds, int dimensions)
{
    double margin = hx_bounds_longest(bounds) / 22;
    for (int axis = 0; axis < dimensions; axis++)
        margin = fmin(margin, hx_bounds_extent(bounds).at[axis] / 6);
    return margin;
}

static bool choose_box(const hx_assembly *assembly, hx_spatial *spatial, hx_field *grid, hx_error *error)
{
    hx_bounds bounds = hx_assembly_bounds(assembly, HX_NONE);
    const hx_body *finest = NULL;
    for (const hx_body *body = assembly->bodies; body < assembly->bodies + assembly->body_count; body++)
        if (hx_body_is_image(body) && (!finest || body->stack.pixel[0] < finest->stack.pixel[0]))
            finest = body;
    spatial->dimensions = hx_body_is_flat(assembly->bodies) ? 2 : 3;
    double spare = assembly->needs_margin ? margin_around(&bounds, spatial->dimensions) : 0;
    for (int axis = 0; axis < spatial->dimensions; axis++) {
        spatial->low[axis] = bounds.low.at[axis] - spare;
        spatial->high[axis] = bounds.high.at[axis] + spare;
    }
    if (finest && !lay_grid(finest, spatial, grid, error))
        return false;
    if (spatial->dimensions == 2) {
        spatial->high[2] =
            slab_depth * fmin(spatial->high[0] - spatial->low[0], spatial->high[1] - spatial->low[1]);
        grid->size[2] = 1;
        grid->spacing[2] = spatial->high[2];
        grid->first[2] = spatial->high[2] / 2;
    }
    return true;
}

static hx_field *blank_image(const hx_field *grid)
{
    hx_field *image = hx_allocate(1, sizeof *image);
    memcpy(image->size, grid->size, sizeof grid->size);
    memcpy(image->first, grid->first, sizeof grid->first);
    memcpy(image->spacing, grid->spacing, sizeof grid->spacing);
    size_t count = hx_field_index(image, 0, 0, image->size[2]);
    image->samples = hx_resize(NULL, count, sizeof *image->samples);
    for (size_t n = 0; n < count; n++)
        image->samples[n] = HX_NO_DOMAIN;
    return hx_field_share(image);
}

/* For each sample of the image along an axis, the pixel of the body's stack that holds it, or HX_NONE. */
static int *pixels_along(const hx_field *image, const hx_body *body, int axis)
{
    int *pixels = hx_allocate((size_t)image->size[axis], sizeof *pixels);
    for (int n = 0; n < image->size[axis] && !(axis == 2 && hx_body_is_flat(body)); n++) {
        double at = image->first[axis] + n * image->spacing[axis] - body->option->shift.at[axis];
        double place = floor(at / body->stack.pixel[axis] + 1e-6);
        pixels[n] = place >= 0 && place < body->stack.size[axis] ? (int)place : HX_NONE;
    }
    return pixels;
}

/* Bodies are painted from the last to the first, so a sample keeps the volume that it has. */
static void paint(hx_field *image, const hx_body *body)
{
    int *x = pixels_along(image, body, 0), *y = pixels_along(image, body, 1),
        *z = pixels_along(image, body, 2);
    const hx_stack *stack = &body->stack;
    for (int k = 0; k < image->size[2]; k++) {
        for (int j = 0; j < image->size[1]; j++) {
            if (z[k] == HX_NONE || y[j] == HX_NONE)
                continue;
            const uint16_t *labels =
                stack->labels + (size_t)(z[k] * stack->size[1] + y[j]) * (size_t)stack->size[0];
            double *row = &image->samples[hx_field_index(image, 0, j, k)];
            for (int i = 0; i < image->size[0]; i++)
                if (x[i] != HX_NONE && labels[x[i]] == body->label && row[i] == HX_NO_DOMAIN)
                    row[i] = body->volume;
        }
    }
    free(x);
    free(y);
    free(z);
}

static const hx_expr *in_micrometres(void *coordinates, int slot)
{
    return ((hx_expr **)coordinates)[slot - HX_SLOT_X];
}

static hx_shape solid_shape(const hx_body *body)
{
    hx_expr *formula = hx_body_formula(body), *coordinates[3];
    for (int axis = 0; axis < 3; axis++)
        coordinates[axis] =
            hx_expr_binary(HX_OP_DIVIDE, hx_expr_slot(HX_SLOT_X + axis), hx_expr_number(HX_MICROMETRE));
    hx_shape shape = {HX_SHAPE_ANALYTIC, body->volume,
                      .test = hx_expr_substitute(formula, in_micrometres, coordinates)};
    for (int axis = 0; axis < 3; axis++)
        hx_expr_free(coordinates[axis]);
    hx_expr_free(formula);
    return shape;
}

static hx_shape mesh_shape(const hx_body *body)
{
    const hx_polyhedron *mesh = &body->mesh;
    hx_triangulation surface = {.triangle_count = mesh->facet_count};
    surface.triangles = hx_resize(NULL, (size_t)mesh->facet_count, sizeof *surface.triangles);
    for (int n = 0; n < mesh->facet_count; n++)
        for (int corner = 0; corner < 3; corner++)
            memcpy(surface.triangles[n][corner], mesh->vertices[mesh->facets[n].corners[corner]].at,
                   sizeof(hx_vector));
    hx_triangulation_index(&surface);
    return (hx_shape){HX_SHAPE_TRIANGLES, body->volume, .surface = surface};
}

/* A point belongs to the first shape that holds it, so the last body comes first. */
static void add_shapes(hx_assembly *assembly, hx_spatial *spatial, const hx_field *grid)
{
    hx_field *image = NULL;
    for (int n = assembly->body_count - 1; n >= 0; n--) {
        const hx_body *body = &assembly->bodies[n];
        if (!has_size(body))
            continue;
        if (!hx_body_is_image(body) || !image) {
            image = hx_body_is_image(body) ? blank_image(grid) : NULL;
            assembly->shape_bodies[spatial->shape_count] = n;
            *HX_APPEND(spatial->shapes, spatial->shape_count) =
                image                    ? (hx_shape){HX_SHAPE_IMAGE, HX_NO_DOMAIN, .image = image}
                : hx_body_is_solid(body) ? solid_shape(body)
                                         : mesh_shape(body);
        }
        if (image)
            paint(image, body);
    }
}

bool hx_assembly_measure(hx_assembly *assembly, hx_error *error)
{
    hx_spatial_free(assembly->spatial);
    hx_spatial *spatial = assembly->spatial = hx_allocate(1, sizeof *spatial);
    assembly->shape_bodies = hx_resize(assembly->shape_bodies, (size_t)assembly->body_count, sizeof(int));
    hx_field grid = {0};
    if (!choose_box(assembly, spatial, &grid, error))
        return false;
    add_domains(assembly, spatial);
    add_shapes(assembly, spatial, &grid);
    hx_geometry_measure(spatial);
    return true;
}

hx_field *hx_assembly_raster(const hx_assembly *assembly, int most)
{
    hx_bounds box = hx_spatial_bounds(assembly->spatial);
    hx_field grid = {0};
    for (int axis = 0; axis < 3; axis++) {
        double extent = hx_bounds_extent(&box).at[axis];
        grid.size[axis] = (int)fmax(round(most * extent / hx_bounds_longest(&box)), 2);
        grid.spacing[axis] = extent / grid.size[axis];
        grid.first[axis] = box.low.at[axis] + grid.spacing[axis] / 2;
    }
    hx_field *image = blank_image(&grid);
    hx_scene scene = hx_scene_whole(assembly->spatial, false);
    double *sample = image->samples;
    for (int k = 0; k < grid.size[2]; k++)
        for (int j = 0; j < grid.size[1]; j++)
            for (int i = 0; i < grid.size[0]; i++)
                *sample++ = hx_scene_domain(&scene, (hx_vector){{grid.first[0] + i * grid.spacing[0],
                                                                 grid.first[1] + j * grid.spacing[1],
                                                                 grid.first[2] + k * grid.spacing[2]}});
    return image;
}

void hx_assembly_free(hx_assembly *assembly)
{
    for (int n = 0; n < assembly->body_count; n++)
        hx_body_free(&assembly->bodies[n]);
    free(assembly->bodies);
    free(assembly->shape_bodies);
    hx_spatial_free(assembly->spatial);
}

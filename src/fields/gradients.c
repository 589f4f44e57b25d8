#include "fields/gradients.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A face is square if no more than this share of its area lies across the line between the centres. */
static const double least_skew = 1e-6;
/* Neighbours tell nothing of a direction in which they spread less than this, against the widest. */
static const double least_spread = 0.04;
static const double most_skewed_work = 0.9;
enum { JACOBI_SWEEPS = 4 };

static double skew_of(const hx_mesh_face *face, int axis)
{
    return face->area[axis] - face->conductance * face->offset[axis];
}

static bool is_skewed(const hx_mesh_face *face, int axes)
{
    double across = 0, whole = 0;
    for (int axis = 0; axis < axes; axis++) {
        across += fabs(skew_of(face, axis));
        whole += fabs(face->area[axis]);
    }
    return across > least_skew * whole;
}

/* Bit HX_FACES stands for the surfaces within the box. */
static unsigned faces_with_fluxes(const hx_unknowns *unknowns)
{
    const hx_spatial *spatial = unknowns->model->spatial;
    unsigned faces = 0;
    for (int n = 0; n < spatial->condition_count; n++) {
        const hx_condition *condition = &spatial->conditions[n];
        if (condition->kind == HX_CONDITION_FLUX && unknowns->plan->network->varies[condition->symbol])
            faces |= 1U << (condition->face == HX_NONE ? HX_FACES : condition->face);
    }
    return faces;
}

/* Whether the faces and walls of an element of a volume leave some of it to a surface. */
static bool has_surface(const hx_mesh_region *region, uint32_t element)
{
    double open[3] = {0}, whole = 0;
    for (uint32_t n = region->first_face[element]; n < region->first_face[element + 1]; n++)
        for (int axis = 0; axis < 3; axis++) {
            open[axis] += region->faces[n].area[axis];
            whole += fabs(region->faces[n].area[axis]);
        }
    for (uint32_t n = region->first_wall[element]; n < region->first_wall[element + 1]; n++)
        open[region->walls[n].face / 2] += (region->walls[n].face % 2 ? 1 : -1) * region->walls[n].area;
    return fabs(open[0]) + fabs(open[1]) + fabs(open[2]) > least_skew * whole;
}

static bool is_reactive(const hx_unknowns *unknowns, int membrane)
{
    bool reactive = hx_unknowns_in(unknowns, membrane) > 0;
    for (int r = 0; r < unknowns->model->reaction_count; r++)
        reactive |= unknowns->reaction_regions[r] == membrane;
    return reactive;
}

bool *hx_find_fitted(const hx_mesh *mesh, const hx_unknowns *unknowns, int index)
{
    const hx_mesh_region *region = &mesh->regions[index];
    bool *fitted = hx_allocate(region->count, sizeof *fitted), mobile = false, reactive[HX_NOWHERE];
    bool membrane = mesh->setup.space->regions[index].membrane;
    int axes = unknowns->model->spatial->dimensions;
    unsigned walls = faces_with_fluxes(unknowns);
    for (int n = unknowns->first[index]; n < unknowns->first[index + 1]; n++)
        mobile |= unknowns->items[n].mobile;
    for (int other = 0; other < unknowns->regions; other++)
        reactive[other] = !membrane && is_reactive(unknowns, other);
    for (uint32_t element = 0; element < region->count && mobile; element++) {
        for (uint32_t n = region->first_face[element]; n < region->first_face[element + 1]; n++)
            fitted[element] |= is_skewed(&region->faces[n], axes);
        for (uint32_t n = region->first_wall[element]; n < region->first_wall[element + 1]; n++)
            fitted[element] |= walls >> region->walls[n].face & 1;
        for (uint32_t n = region->first_contact[element]; n < region->first_contact[element + 1]; n++)
            fitted[element] |= reactive[region->contacts[n].region];
        fitted[element] |= walls >> HX_FACES && !membrane && has_surface(region, element);
    }
    return fitted;
}

static void rotate(double *first, double *second, double cosine, double sine)
{
    double old = *first;
    *first = cosine * old - sine * *second;
    *second = sine * old + cosine * *second;
}

/* Jacobi's method: leaves the eigenvalues on the diagonal, and the eigenvectors in the rows of `vectors`. */
static void diagonalise(double matrix[3][3], double vectors[3][3])
{
    for (int n = 0; n < 3 * JACOBI_SWEEPS; n++) {
        int p = n % 3, q = (n + 1) % 3;
        if (fabs(matrix[p][q]) <= 1e-12 * (matrix[p][p] + matrix[q][q]))
            continue;
        double ratio = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]);
        double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(ratio * ratio + 1));
        double cosine = 1 / sqrt(tangent * tangent + 1), sine = tangent * cosine;
        for (int k = 0; k < 3; k++)
            rotate(&matrix[k][p], &matrix[k][q], cosine, sine);
        for (int k = 0; k < 3; k++) {
            rotate(&matrix[p][k], &matrix[q][k], cosine, sine);
            rotate(&vectors[p][k], &vectors[q][k], cosine, sine);
        }
    }
}

/* The inverse within the directions that the neighbours span, of which a membrane has two. */
static void invert(double moments[3][3], bool membrane, double inverse[3][3])
{
    double vectors[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    diagonalise(moments, vectors);
    double most = fmax(moments[0][0], fmax(moments[1][1], moments[2][2]));
    double least = fmin(moments[0][0], fmin(moments[1][1], moments[2][2]));
    for (int n = 0; n < 3; n++) {
        if (moments[n][n] <= least_spread * most || (membrane && moments[n][n] == least))
            continue;
        for (int k = 0; k < 9; k++)
            inverse[k / 3][k % 3] += vectors[n][k / 3] * vectors[n][k % 3] / moments[n][n];
    }
}

/* From the point at which an element's value holds to that of a neighbour. */
static hx_vector step_across(const hx_arrangement *part, uint32_t element, const hx_mesh_face *face)
{
    hx_vector step = {{face->offset[0], face->offset[1], face->offset[2]}};
    const hx_vector *moved = part->displacements;
    return moved ? hx_vector_add(step, 1, hx_vector_add(moved[face->other], -1, moved[element])) : step;
}

/* The root of the sum of the squared eigenvalues of a product of symmetric matrices, which bounds them. */
static double norm_of_product(double left[3][3], double right[3][3])
{
    double product[3][3] = {{0}}, squares = 0;
    for (int k = 0; k < 27; k++)
        product[k / 9][k % 3] += left[k / 9][k / 3 % 3] * right[k / 3 % 3][k % 3];
    for (int k = 0; k < 9; k++)
        squares += product[k / 3][k % 3] * product[k % 3][k / 3];
    return sqrt(fmax(squares, 0));
}

/* Let M be the moments of the steps and S those of the skews, each weighted as its face conducts, and B the
 * symmetric part of the sum of step times skew. The skewed fluxes do at most (s + b) / 2 times the work of
 * the square ones, where s = sqrt(|M^-1 S|) and b = |M^-1 B| <= s. If that were 1, a mode could grow. So in a
 * ragged element the gradient counts for less. */
static double stable_share(const hx_arrangement *part, uint32_t element, double inverse[3][3])
{
    const hx_mesh_region *region = part->region;
    double skews[3][3] = {{0}}, mixed[3][3] = {{0}};
    for (uint32_t n = region->first_face[element]; n < region->first_face[element + 1]; n++) {
        const hx_mesh_face *face = &region->faces[n];
        hx_vector step = step_across(part, element, face),
                  skew = {{skew_of(face, 0), skew_of(face, 1), skew_of(face, 2)}};
        for (int k = 0; k < 9; k++) {
            skews[k / 3][k % 3] += skew.at[k / 3] * skew.at[k % 3] / face->conductance;
            mixed[k / 3][k % 3] += (step.at[k / 3] * skew.at[k % 3] + skew.at[k / 3] * step.at[k % 3]) / 2;
        }
    }
    double most = sqrt(norm_of_product(inverse, skews));
    return most > 0 ? fmin(2 * most_skewed_work / (most + fmin(norm_of_product(inverse, mixed), most)), 1)
                    : 1;
}

static void fit_element(const hx_gradients *gradients, int index, uint32_t element)
{
    const hx_arrangement *part = &gradients->layout->parts[index];
    const hx_mesh_region *region = part->region;
    const hx_mesh_face *first = &region->faces[region->first_face[element]],
                       *end = &region->faces[region->first_face[element + 1]];
    int axes = gradients->axes;
    double moments[3][3] = {{0}}, inverse[3][3] = {{0}};
    for (const hx_mesh_face *face = first; face != end; face++) {
        hx_vector step = step_across(part, element, face);
        for (int k = 0; k < axes * axes; k++)
            moments[k / axes][k % axes] += face->conductance * (step.at[k / axes] * step.at[k % axes]);
    }
    invert(moments, gradients->layout->mesh->setup.space->regions[index].membrane, inverse);
    double share = stable_share(part, element, inverse);
    uint32_t place = part->places[element], lane = place % HX_LANES;
    hx_fitted_slot *slot = &gradients->fits[index].slots[gradients->fits[index].first_slot[place / HX_LANES]];
    for (const hx_mesh_face *face = first; face != end; face++, slot++) {
        hx_vector step = step_across(part, element, face);
        for (int axis = 0; axis < axes; axis++) {
            for (int k = 0; k < axes; k++)
                slot->weights[axis][lane] += share * inverse[axis][k] * face->conductance * step.at[k];
            if (is_skewed(face, axes))
                slot->skews[axis][lane] = skew_of(face, axis) / region->size;
        }
    }
}

static hx_fit make_room(const hx_arrangement *part, const bool *fitted)
{
    uint32_t groups = part->own / HX_LANES, *first = hx_allocate((size_t)groups + 1, sizeof *first);
    for (uint32_t group = 0; group < groups; group++) {
        bool any = false;
        for (uint32_t place = group * HX_LANES; place < (group + 1) * HX_LANES; place++)
            any |= part->elements[place] != HX_NO_ELEMENT && fitted[part->elements[place]];
        first[group + 1] = first[group] + (any ? part->first_slot[group + 1] - part->first_slot[group] : 0);
    }
    return (hx_fit){hx_allocate_aligned(first[groups], sizeof(hx_fitted_slot)), first};
}

typedef struct {
    const hx_gradients *gradients;
    bool *const *fitted;
    const double *values;
} task;

static void fit_tile(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const task *work = context;
    const hx_layout *layout = work->gradients->layout;
    for (int region = 0; region < layout->unknowns->regions; region++) {
        const uint32_t *first = &layout->mesh->regions[region].first_element[tile];
        for (uint32_t element = first[0]; element < first[1]; element++)
            if (work->fitted[region][element] && layout->mesh->regions[region].first_face[element] <
                                                     layout->mesh->regions[region].first_face[element + 1])
                fit_element(work->gradients, region, element);
    }
}

hx_gradients hx_gradients_make(const hx_layout *layout, bool *const *fitted)
{
    hx_gradients gradients = {layout, .fits = hx_allocate((size_t)layout->unknowns->regions, sizeof(hx_fit))};
    uint64_t slots = 0;
    for (int region = 0; region < layout->unknowns->regions; region++) {
        gradients.fits[region] = make_room(&layout->parts[region], fitted[region]);
        slots += gradients.fits[region].first_slot[layout->parts[region].own / HX_LANES];
    }
    hx_world_maximum(layout->mesh->setup.world, &slots, 1);
    gradients.axes = slots ? layout->unknowns->model->spatial->dimensions : 0;
    for (int axis = 0; axis < gradients.axes; axis++)
        gradients.components[axis] = hx_layout_vector(layout);
    hx_each_tile(layout, fit_tile, &(task){&gradients, .fitted = fitted});
    return gradients;
}

void hx_gradients_free(hx_gradients *gradients)
{
    for (int region = 0; gradients->fits && region < gradients->layout->unknowns->regions; region++) {
        free(gradients->fits[region].slots);
        free(gradients->fits[region].first_slot);
    }
    for (int axis = 0; axis < 3; axis++)
        free(gradients->components[axis]);
    free(gradients->fits);
}

HX_VECTORISED static void fit_row(const hx_gradients *gradients, uint32_t tile, int unknown,
                                  const double *vector)
{
    const hx_layout *layout = gradients->layout;
    int region = layout->unknowns->items[unknown].region;
    const hx_arrangement *part = &layout->parts[region];
    const hx_fit *fit = &gradients->fits[region];
    size_t start = layout->starts[unknown];
    const double *values = vector + start;
    for (uint32_t place = part->first_place[tile]; place < part->first_place[tile + 1]; place += HX_LANES) {
        const uint32_t *first = &fit->first_slot[place / HX_LANES];
        if (first[0] == first[1])
            continue;
        const uint32_t *neighbours = &part->neighbours[(size_t)part->first_slot[place / HX_LANES] * HX_LANES];
        hx_lanes own = HX_AT(values + place), x = {0}, y = {0}, z = {0};
        for (uint32_t slot = first[0]; slot < first[1]; slot++, neighbours += HX_LANES) {
            hx_lanes difference = HX_GATHER(values, neighbours) - own;
            x += fit->slots[slot].weights[0] * difference;
            y += fit->slots[slot].weights[1] * difference;
            if (gradients->axes == 3)
                z += fit->slots[slot].weights[2] * difference;
        }
        HX_AT(gradients->components[0] + start + place) = x;
        if (gradients->axes > 1)
            HX_AT(gradients->components[1] + start + place) = y;
        if (gradients->axes > 2)
            HX_AT(gradients->components[2] + start + place) = z;
    }
    for (int axis = 0; axis < gradients->axes; axis++)
        hx_mirror(part, tile, gradients->components[axis] + start, 1);
}

static void update_tile(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const task *work = context;
    const hx_unknowns *unknowns = work->gradients->layout->unknowns;
    for (int n = 0; n < unknowns->count; n++)
        if (unknowns->items[n].mobile)
            fit_row(work->gradients, tile, n, work->values);
}

void hx_gradients_update(hx_gradients *gradients, const double *values)
{
    if (gradients->axes == 0)
        return;
    hx_each_tile(gradients->layout, update_tile, &(task){gradients, .values = values});
    hx_layout_fill_ghosts(gradients->layout, gradients->components, gradients->axes);
}

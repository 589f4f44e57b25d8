/* The bodies that have a size are measured first. Each of their volumes is then shared with the spheres that
 * are cut from it. A body is taken to lie within the last one before it whose bounds hold its middle. */
#include "shape/fit.h"

#include "model/model.h"

/* Spheres off one another's centres are seen to nest only once they have a size. */
enum { PASSES = 3 };

typedef struct {
    hx_assembly *assembly;
    const double *stated;
    double room[HX_MOST_VOLUMES];                        /* m^3 of each volume, without the spheres */
    int bodies[HX_MOST_VOLUMES], sized[HX_MOST_VOLUMES]; /* how many each has in all, and with a size */
    int parents[HX_MOST_BODIES];
} fitting;

static bool is_fitted(const hx_body *body)
{
    return body->option->kind == HX_BODY_FITTED_SPHERE;
}

static int parent_of(const hx_body *bodies, int index)
{
    hx_vector middle = hx_bounds_middle(&bodies[index].bounds);
    hx_bounds point = {middle, middle};
    int parent = index - 1;
    while (parent >= 0 && !hx_bounds_hold(&bodies[parent].bounds, &point))
        parent--;
    return parent < 0 ? HX_NONE : parent;
}

/* The volume of the nearest body with a size of its own that a body is or lies in, or HX_NONE. */
static int host_of(const fitting *self, int index)
{
    while (index != HX_NONE && is_fitted(&self->assembly->bodies[index]))
        index = self->parents[index];
    return index == HX_NONE ? HX_NONE : self->assembly->bodies[index].volume;
}

static double stated_share(const fitting *self, int index)
{
    int volume = self->assembly->bodies[index].volume;
    return self->stated[volume] / self->bodies[volume];
}

/* New volume over stated volume. Spheres in no host follow the first body that has a size. */
static double growth_in(const fitting *self, int host)
{
    for (int n = 0; n < self->assembly->body_count && host == HX_NONE; n++)
        host = host_of(self, n);
    if (host == HX_NONE)
        return 1;
    double stated = 0;
    for (int n = 0; n < self->assembly->body_count; n++)
        stated += host_of(self, n) == host ? stated_share(self, n) : 0;
    return self->room[host] / stated;
}

static double enclosed_by(const fitting *self, int sphere)
{
    int host = host_of(self, sphere);
    double growth = growth_in(self, host), total = 0;
    for (int n = sphere; n < self->assembly->body_count; n++) {
        const hx_body *body = &self->assembly->bodies[n];
        int above = n;
        while (above > sphere)
            above = self->parents[above];
        if (above == sphere && !is_fitted(body))
            total += self->room[body->volume] / self->sized[body->volume];
        else if (above == sphere && host_of(self, n) == host)
            total += growth * stated_share(self, n);
    }
    return total;
}

static void size_spheres(fitting *self)
{
    hx_body *bodies = self->assembly->bodies;
    for (int n = 0; n < self->assembly->body_count; n++)
        self->parents[n] = parent_of(bodies, n);
    for (int n = 0; n < self->assembly->body_count; n++) {
        if (!is_fitted(&bodies[n]))
            continue;
        double radius = cbrt(enclosed_by(self, n) * 3 / (4 * M_PI));
        hx_vector centre = bodies[n].option->shift, half = {{radius, radius, radius}};
        bodies[n].bounds = (hx_bounds){hx_vector_add(centre, -1, half), hx_vector_add(centre, 1, half)};
    }
}

static bool refuse_position(const hx_body *host, const char *fault, hx_error *error)
{
    hx_vector middle = hx_vector_scaled(hx_bounds_middle(&host->bounds), 1 / HX_MICROMETRE);
    return hx_fail(error, HX_USAGE, "%s %s, whose middle is @%.4g,%.4g,%.4g; move it, or give it a radius",
                   fault, host->option->text, middle.at[0], middle.at[1], middle.at[2]);
}

static bool check_sphere(const fitting *self, int index, hx_error *error)
{
    const hx_body *bodies = self->assembly->bodies;
    if (index > 0 && self->parents[index] == HX_NONE && !bodies[index].option->moved)
        return refuse_position(&bodies[index - 1], "it is centred on the origin, outside", error);
    return hx_body_check_size(&bodies[index], error);
}

/* A sphere that sticks out of the cell would not keep the ratio, and is hardly what was meant. */
static bool check_inside(const fitting *self, int index, hx_error *error)
{
    const hx_assembly *assembly = self->assembly;
    const hx_body *body = &assembly->bodies[index];
    if (self->parents[index] == HX_NONE || self->sized[body->volume] > 0)
        return true;
    const hx_body *parent = &assembly->bodies[self->parents[index]];
    double outside = hx_assembly_size(assembly, hx_assembly_surface(assembly, body->volume, HX_NO_DOMAIN));
    if (outside <= 0.01 * assembly->spatial->domains[body->volume].surface)
        return true;
    hx_buffer fault = {0};
    hx_buffer_print(
        &fault, "with the radius of %.3g um that keeps the model's ratio of volumes, it does not fit into",
        hx_bounds_longest(&body->bounds) / 2 / HX_MICROMETRE);
    refuse_position(parent, fault.bytes, error);
    hx_buffer_free(&fault);
    return false;
}

static bool check_each(const fitting *self, bool (*check)(const fitting *, int, hx_error *), hx_error *error)
{
    for (int n = 0; n < self->assembly->body_count; n++)
        if (is_fitted(&self->assembly->bodies[n]) && !check(self, n, error))
            return hx_body_blame(&self->assembly->bodies[n], error);
    return true;
}

bool hx_assembly_fit(hx_assembly *assembly, const double *stated, hx_error *error)
{
    fitting self = {assembly, .stated = stated};
    int sized = 0;
    for (const hx_body *body = assembly->bodies; body < assembly->bodies + assembly->body_count; body++) {
        self.bodies[body->volume]++;
        self.sized[body->volume] += !is_fitted(body);
        sized += !is_fitted(body);
    }
    if (sized > 0 && !hx_assembly_measure(assembly, error))
        return false;
    if (sized == assembly->body_count)
        return true;
    for (int n = 0; n < assembly->volume_count && sized > 0; n++)
        self.room[n] = hx_assembly_size(assembly, n);
    for (int pass = 0; pass < PASSES; pass++)
        size_spheres(&self);
    return check_each(&self, check_sphere, error) && hx_assembly_measure(assembly, error) &&
           check_each(&self, check_inside, error);
}

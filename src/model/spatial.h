/* The geometry of a spatial model, in metres. It is always three-dimensional: a 1D or 2D model is a
 * slab, whose shapes do not change along the axes that it lacks. */
#ifndef HX_MODEL_SPATIAL_H
#define HX_MODEL_SPATIAL_H

#include "base/memo.h"
#include "model/expr.h"
#include "model/field.h"

#include <stdint.h>

enum { HX_MOST_DOMAINS = 250, HX_NO_DOMAIN = 255 };

/* An SBML domain type: a volume, or the membrane where two volumes meet. */
typedef struct {
    char *id;
    bool membrane;
    int sides[2]; /* membrane: its volumes; the second may be HX_NO_DOMAIN, the space that no shape fills */

    /* Measured by hx_geometry_measure(), on no particular lattice. */
    double size;    /* m^3, or m^2; 0 if it is empty */
    double surface; /* volume: the area that it shares with the rest of the box, m^2 */
    uint8_t faces;  /* bit 2 * axis + (1 on the high side) is set if it touches that face of the box */
} hx_domain;

typedef enum {
    HX_SOLID_SPHERE, /* each primitive fills -1 .. 1 */
    HX_SOLID_CUBE,
    HX_SOLID_CYLINDER, /* along z */
    HX_SOLID_CONE,     /* with its tip at z = 1 */
    HX_SOLID_UNION,
    HX_SOLID_INTERSECTION,
    HX_SOLID_DIFFERENCE /* the first child less the others */
} hx_solid_kind;

/* A node of a CSG tree, which is stored parent first. */
typedef struct {
    hx_solid_kind kind;
    int nodes;             /* in its subtree, itself included */
    double to_local[3][4]; /* primitive: the affine map from a position to its own coordinates */
} hx_solid;

typedef struct {
    int triangle;
    uint16_t low, high; /* it lies within these of 65536 levels in z */
} hx_column_member;

/* A closed surface. Its triangles are sorted into square columns along z, so that a point is tested
 * against few of them. */
typedef struct {
    double (*triangles)[3][3];
    int triangle_count;
    bool flat; /* in two dimensions the triangles fill the shape instead */
    double low[3], high[3];
    int columns;        /* on each of x and y */
    int *column_starts; /* columns^2 + 1 places in `members` */
    hx_column_member *members;
    /* For each column, and then for each block of columns, a bit for each of 64 layers in z that its
     * triangles may reach. */
    uint64_t *layers;
    int layer_count;
} hx_triangulation;

typedef enum { HX_SHAPE_ANALYTIC, HX_SHAPE_SOLID, HX_SHAPE_IMAGE, HX_SHAPE_TRIANGLES } hx_shape_kind;

typedef struct {
    hx_shape_kind kind;
    int domain;       /* not for an image, whose samples are domains or HX_NO_DOMAIN */
    hx_expr *test;    /* analytic: reads the coordinate slots alone, and is not zero inside */
    hx_solid *solids; /* the root comes first */
    hx_field *image;
    hx_triangulation surface;
} hx_shape;

/* Where a compartment lies. */
typedef struct {
    int domain;       /* HX_NONE if it is outside the geometry, and so well mixed */
    double unit_size; /* its size over its domain's `size`, in SI units */
} hx_mapping;

typedef enum {
    HX_CONDITION_VALUE,     /* Dirichlet: the species' concentration on a boundary */
    HX_CONDITION_FLUX,      /* Neumann: the inward flux, as concentration * length / time */
    HX_CONDITION_VELOCITY,  /* advection along one axis */
    HX_CONDITION_DIFFUSION, /* the coefficient along one or more axes */
    HX_CONDITION_SHEAR      /* a diffusion coefficient off the diagonal, which is refused unless it is zero */
} hx_condition_kind;

/* A parameter that says how a species moves. Only those that can act are listed. */
typedef struct {
    hx_condition_kind kind;
    int species;
    int symbol;
    double unit; /* a velocity's in m/s, and a diffusion coefficient's in m^2/s; a flux's length in m */
    int axes;    /* velocity and diffusion: a bit for each axis */
    /* Value and flux: a face of the box, 2 * axis + (1 on the high side). Or else HX_NONE, for the surface
     * that the species' domain shares with the domain `beyond`; if that is its own, with all others. */
    int face, beyond;
} hx_condition;

typedef struct {
    int dimensions;
    double low[3], high[3];   /* an axis that the model lacks runs from 0 to the slab's thickness */
    double metres_per_length; /* of the coordinates */
    /* Read for a run that release 0.2 began. All its species diffuse evenly, whatever the conditions say. */
    bool as_in_0_2;
    bool
        sized_as_slab; /* compartments have the dimensions of the slab, so their sizes follow its thickness */
    hx_domain *domains;
    hx_shape *shapes;     /* a point belongs to the first that holds it */
    hx_mapping *mappings; /* by compartment */
    hx_condition *conditions;
    int *built_in; /* symbols whose values went into the shapes, and so can no longer be set */
    hx_memo
        *memo; /* of what follows from the shapes, shared among copies: see geometry/memo.h. May be NULL */
    int domain_count, shape_count, mapping_count, condition_count, built_in_count;
} hx_spatial;

/* Both accept NULL. */
hx_spatial *hx_spatial_copy(const hx_spatial *spatial);
void hx_spatial_free(hx_spatial *spatial);

/* Whether two geometries have the same box, domains and shapes, whatever compartments they hold. */
bool hx_spatial_same_geometry(const hx_spatial *spatial, const hx_spatial *other);

void hx_shape_free(hx_shape *shape);

/* The product of the box's sides on the axes that the model lacks; 1 in three dimensions. */
double hx_spatial_depth(const hx_spatial *spatial);

/* Whether the geometry fixes this symbol's value. Accepts NULL. */
bool hx_spatial_fixes(const hx_spatial *spatial, int symbol);

#endif

/* Constructive solid geometry. While a tree is read, each primitive's `to_local` holds the map the other
 * way, from its own coordinates to the model's; it is inverted at the end. */
#include "sbml/spatial/reader.h"

#include "base/memory.h"
#include "geometry/extent.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    double at[3][4];
} affine;

static const affine identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
static const hx_solid nothing = {HX_SOLID_UNION, 1, {{0}}};

typedef struct {
    hx_spatial_reader *reader;
    hx_solid *solids;
    int count;
} tree;

static void transform(tree *work, int first, const affine *map)
{
    for (hx_solid *solid = work->solids + first; solid < work->solids + work->count; solid++) {
        affine product;
        for (int row = 0; row < 3; row++) {
            for (int column = 0; column < 4; column++) {
                product.at[row][column] = column == 3 ? map->at[row][3] : 0;
                for (int n = 0; n < 3; n++)
                    product.at[row][column] += map->at[row][n] * solid->to_local[n][column];
            }
        }
        memcpy(solid->to_local, product.at, sizeof product.at);
    }
}

/* How far a solid reaches along an axis (`sign` 1), or against it (`sign` -1). For an intersection or a
 * difference it is only a bound. */
static double reach(const hx_solid *solid, int axis, double sign)
{
    const double *row = solid->to_local[axis];
    double across = hypot(row[0], row[1]), centre = sign * row[3];
    if (solid->kind == HX_SOLID_SPHERE)
        return centre + hypot(across, row[2]);
    if (solid->kind == HX_SOLID_CONE)
        return centre + fmax(sign * row[2], across - sign * row[2]);
    if (solid->kind < HX_SOLID_UNION)
        return centre + (solid->kind == HX_SOLID_CUBE ? fabs(row[0]) + fabs(row[1]) : across) + fabs(row[2]);
    if (solid->nodes == 1)
        return -INFINITY;
    const hx_solid *child = solid + 1;
    double result = reach(child, axis, sign);
    while (solid->kind != HX_SOLID_DIFFERENCE && (child += child->nodes) < solid + solid->nodes)
        result = (solid->kind == HX_SOLID_UNION ? fmax : fmin)(result, reach(child, axis, sign));
    return result;
}

/* The result takes metres, and ignores the axes that the geometry lacks. */
static bool invert(const hx_spatial_reader *reader, double map[3][4])
{
    hx_vector columns[4];
    for (int n = 0; n < 4; n++)
        columns[n] = (hx_vector){{map[0][n], map[1][n], map[2][n]}};
    double determinant = hx_vector_dot(columns[0], hx_vector_cross(columns[1], columns[2])), check = 0;
    for (int row = 0; row < 3; row++) {
        hx_vector inverse = hx_vector_cross(columns[(row + 1) % 3], columns[(row + 2) % 3]);
        inverse = hx_vector_scaled(inverse, 1 / determinant);
        for (int axis = 0; axis < 3; axis++)
            map[row][axis] = axis < reader->spatial->dimensions ? inverse.at[axis] / reader->length : 0;
        map[row][3] = -hx_vector_dot(inverse, columns[3]);
        check += map[row][3] + hx_vector_length(inverse);
    }
    return isfinite(check);
}

/* Narrows the bounds of the subtree that was read last to the points that it really holds. */
static bool tighten(tree *work, int first, const xmlNode *element, hx_bounds *bounds)
{
    hx_spatial_reader *reader = work->reader;
    int count = work->count - first;
    hx_solid *copy = hx_copy(work->solids + first, (size_t)count, sizeof *copy);
    bool cut = false, whole = isfinite(hx_vector_length(hx_bounds_extent(bounds)));
    for (int n = 0; n < count; n++) {
        cut |= copy[n].kind > HX_SOLID_UNION;
        whole = whole && (copy[n].kind >= HX_SOLID_UNION || invert(reader, copy[n].to_local));
    }
    bool affordable = !cut || (reader->searched_nodes += count) <= HX_MOST_SEARCHED_NODES;
    if (cut && whole && affordable) {
        hx_bounds metres = {hx_vector_scaled(bounds->low, reader->length),
                            hx_vector_scaled(bounds->high, reader->length)};
        metres = hx_solid_extent(copy, &metres, reader->spatial->dimensions);
        *bounds = (hx_bounds){hx_vector_scaled(metres.low, 1 / reader->length),
                              hx_vector_scaled(metres.high, 1 / reader->length)};
    }
    free(copy);
    return affordable || hx_xml_fail(reader->error, HX_REFUSED, element,
                                     "the limit is %d CSG nodes in intersections and differences that are "
                                     "scaled; use a csgHomogeneousTransformation",
                                     HX_MOST_SEARCHED_NODES);
}

/* Reads the attributes STEMX, STEMY and STEMZ that are present. */
static bool read_triple(hx_spatial_reader *reader, const xmlNode *element, const char *stem,
                        hx_vector *triple)
{
    for (int axis = 0; axis < reader->spatial->dimensions; axis++) {
        char name[16];
        snprintf(name, sizeof name, "%s%c", stem, "XYZ"[axis]);
        if (!hx_spatial_number(reader, element, name, &triple->at[axis]))
            return false;
    }
    return true;
}

/* Makes a linear map leave `point` where it is. */
static void pivot_on(affine *map, hx_vector point)
{
    for (int row = 0; row < 3; row++) {
        const double *at = map->at[row];
        map->at[row][3] = point.at[row] - hx_vector_dot((hx_vector){{at[0], at[1], at[2]}}, point);
    }
}

static bool read_translation(hx_spatial_reader *reader, const xmlNode *element, affine *map)
{
    hx_vector shift = {{0}};
    bool fine = read_triple(reader, element, "translate", &shift);
    for (int axis = 0; axis < 3; axis++)
        map->at[axis][3] = shift.at[axis];
    return fine;
}

/* The specification scales about the centre of the child's bounding box, and VCell about the origin. */
static bool read_scale(tree *work, const xmlNode *element, int first, affine *map)
{
    hx_spatial_reader *reader = work->reader;
    hx_vector factors = {{1, 1, 1}};
    if (!read_triple(reader, element, "scale", &factors))
        return false;
    hx_bounds bounds;
    for (int axis = 0; axis < 3; axis++) {
        map->at[axis][axis] = factors.at[axis];
        bounds.low.at[axis] = -reach(&work->solids[first], axis, -1);
        bounds.high.at[axis] = reach(&work->solids[first], axis, 1);
    }
    if (factors.at[0] == 0 || factors.at[1] == 0 || factors.at[2] == 0) {
        work->solids[first] = nothing;
        work->count = first + 1;
        return true;
    }
    if (reader->writer == HX_WRITER_VCELL || isinf(bounds.low.at[0]))
        return true;
    if (!reader->as_in_0_2 && !tighten(work, first, element, &bounds))
        return false;
    pivot_on(map, hx_vector_scaled(hx_vector_add(bounds.high, 1, bounds.low), 0.5));
    return true;
}

/* Right-handed, by Rodrigues' formula. */
static void set_rotation(affine *map, hx_vector axis, double angle)
{
    for (int column = 0; column < 3; column++) {
        hx_vector unit = {{column == 0, column == 1, column == 2}};
        hx_vector turned =
            hx_vector_add(hx_vector_scaled(unit, cos(angle)), sin(angle), hx_vector_cross(axis, unit));
        turned = hx_vector_add(turned, (1 - cos(angle)) * axis.at[column], axis);
        for (int row = 0; row < 3; row++)
            map->at[row][column] = turned.at[row];
    }
}

static bool read_rotation(hx_spatial_reader *reader, const xmlNode *element, affine *map)
{
    hx_vector triple = {{0}};
    double angle = NAN;
    if (!read_triple(reader, element, "rotate", &triple) ||
        !hx_spatial_number(reader, element, "rotateAngleInRadians", &angle))
        return false;
    if (angle == 0)
        return true;
    bool flat = reader->spatial->dimensions < 3;
    if (reader->spatial->dimensions == 1 && !reader->as_in_0_2)
        return hx_xml_fail(reader->error, HX_INVALID, element, "nothing can be rotated in one dimension");
    if (!flat && hx_vector_length(triple) == 0)
        return hx_xml_fail(reader->error, HX_INVALID, element, "its axis has no direction");
    bool right_handed = reader->writer == HX_WRITER_VCELL || (flat && reader->as_in_0_2);
    set_rotation(map, flat ? (hx_vector){{0, 0, 1}} : hx_vector_unit(triple), right_handed ? angle : -angle);
    if (flat)
        pivot_on(map, triple);
    hx_notes_add(reader->notes,
                 "a csgRotation turns %s, seen from the origin along its axis; writers may differ",
                 right_handed ? "clockwise" : "anticlockwise");
    return true;
}

/* The order of the 16 numbers is not laid down; an affine map has 0 0 0 1 as its last row. */
static bool read_matrix(hx_spatial_reader *reader, const xmlNode *element, affine *map)
{
    const xmlNode *forward = hx_xml_child(element, "forwardTransformation");
    const char *text = hx_xml_attribute(forward, "components");
    size_t count;
    double *m = hx_spatial_numbers(reader, element, text ? text : "", 0, &count);
    if (!m)
        return false;
    bool by_rows = count == 16 && m[12] == 0 && m[13] == 0 && m[14] == 0;
    bool is_affine = count == 16 && m[15] != 0 && (by_rows || (m[3] == 0 && m[7] == 0 && m[11] == 0));
    for (int n = 0; n < 12 && is_affine; n++)
        map->at[n / 4][n % 4] = m[by_rows ? n : n % 4 * 4 + n / 4] / m[15];
    free(m);
    return is_affine || hx_xml_fail(reader->error, count == 16 ? HX_REFUSED : HX_INVALID, element,
                                    "its forwardTransformation must be the 16 numbers of an affine map");
}

static bool read_node(tree *work, const xmlNode *element);

static bool read_only_child(tree *work, const xmlNode *parent)
{
    HX_XML_EACH (child, parent, NULL)
        if (strncmp(hx_xml_name(child), "csg", 3) == 0)
            return read_node(work, child);
    return hx_xml_fail(work->reader->error, HX_INVALID, parent, "it holds no CSG node");
}

static bool read_transformation(tree *work, const xmlNode *element)
{
    hx_spatial_reader *reader = work->reader;
    int first = work->count;
    affine map = identity;
    if (!read_only_child(work, element))
        return false;
    bool fine = hx_xml_is(element, "csgTranslation") ? read_translation(reader, element, &map)
                : hx_xml_is(element, "csgScale")     ? read_scale(work, element, first, &map)
                : hx_xml_is(element, "csgRotation")  ? read_rotation(reader, element, &map)
                                                     : read_matrix(reader, element, &map);
    transform(work, first, &map);
    return fine;
}

static bool read_primitive(tree *work, const xmlNode *element)
{
    static const struct {
        const char *name;
        hx_solid_kind kind;
    } primitives[] = {{"sphere", HX_SOLID_SPHERE}, {"circle", HX_SOLID_SPHERE},     {"cube", HX_SOLID_CUBE},
                      {"square", HX_SOLID_CUBE},   {"cylinder", HX_SOLID_CYLINDER}, {"cone", HX_SOLID_CONE}};
    /* VCell's cylinder and cone lie along x. */
    static const affine z_to_x = {{{0, 0, 1, 0}, {1, 0, 0, 0}, {0, 1, 0, 0}}};
    for (size_t n = 0; n < HX_LENGTH(primitives); n++) {
        if (!hx_spatial_says(element, "primitiveType", primitives[n].name))
            continue;
        hx_solid *solid = HX_APPEND(work->solids, work->count);
        *solid = (hx_solid){primitives[n].kind, 1, {{0}}};
        bool turned = work->reader->writer == HX_WRITER_VCELL && solid->kind >= HX_SOLID_CYLINDER;
        memcpy(solid->to_local, (turned ? &z_to_x : &identity)->at, sizeof identity.at);
        return true;
    }
    return hx_xml_fail(work->reader->error, HX_INVALID, element,
                       "its primitiveType must be sphere, cube, cylinder, cone, circle or square");
}

/* A difference is complementB less complementA; without them, the first child less the others. */
static const xmlNode *leading_child(const xmlNode *element, const xmlNode *list)
{
    const char *kept = hx_xml_attribute(element, "complementB"),
               *taken = hx_xml_attribute(element, "complementA");
    HX_XML_EACH (child, list, NULL) {
        const char *id = hx_xml_attribute(child, "id");
        if (kept ? id && strcmp(id, kept) == 0 : !taken || !id || strcmp(id, taken) != 0)
            return child;
    }
    return NULL;
}

static bool read_operator(tree *work, const xmlNode *element)
{
    static const char *const names[] = {"union", "intersection", "difference"};
    int kind = 0, root = work->count;
    while (kind < 3 && !hx_spatial_says(element, "operationType", names[kind]))
        kind++;
    if (kind == 3)
        return hx_xml_fail(work->reader->error, HX_INVALID, element,
                           "its operationType must be union, intersection or difference");
    const xmlNode *list = hx_xml_child(element, "listOfCSGNodes"), *leading = leading_child(element, list);
    if (HX_SOLID_UNION + kind != HX_SOLID_DIFFERENCE && hx_xml_count(list, NULL) == 0) {
        *HX_APPEND(work->solids, work->count) = nothing;
        return true;
    }
    if (!leading)
        return hx_xml_fail(work->reader->error, HX_INVALID, element,
                           "it has no CSG nodes, or not the one that complementB names");
    HX_APPEND(work->solids, work->count)->kind = (hx_solid_kind)(HX_SOLID_UNION + kind);
    if (!read_node(work, leading))
        return false;
    HX_XML_EACH (child, list, NULL)
        if (child != leading && !read_node(work, child))
            return false;
    work->solids[root].nodes = work->count - root;
    return true;
}

static bool read_node(tree *work, const xmlNode *element)
{
    if (work->count >= HX_MOST_SHAPES)
        return hx_xml_fail(work->reader->error, HX_REFUSED, element, "the limit is %d CSG nodes",
                           HX_MOST_SHAPES);
    if (hx_xml_is(element, "csgPrimitive"))
        return read_primitive(work, element);
    return (hx_xml_is(element, "csgSetOperator") ? read_operator : read_transformation)(work, element);
}

bool hx_read_solid(hx_spatial_reader *reader, const xmlNode *object, int domain)
{
    tree work = {.reader = reader};
    bool fine = read_only_child(&work, object);
    *HX_APPEND(reader->spatial->shapes, reader->spatial->shape_count) =
        (hx_shape){HX_SHAPE_SOLID, domain, .solids = work.solids};
    for (int n = 0; n < work.count && fine; n++)
        if (work.solids[n].kind < HX_SOLID_UNION && !invert(reader, work.solids[n].to_local))
            return hx_xml_fail(reader->error, HX_INVALID, object, "its transformations flatten a primitive");
    return fine;
}

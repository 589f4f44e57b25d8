/* What the parts of the spatial reader share. */
#ifndef HX_SBML_SPATIAL_READER_H
#define HX_SBML_SPATIAL_READER_H

#include "base/notes.h"
#include "model/model.h"
#include "sbml/document.h"
#include "sbml/mathml.h"
#include "sbml/xml.h"

#define HX_VCELL_URI "http://sourceforge.net/projects/vcell"

enum { HX_MOST_SAMPLES = 1 << 27, HX_MOST_SHAPES = 100000, HX_MOST_TRIANGLES = 10000000 };
enum { HX_MOST_SEARCHED_NODES = 2000 };

/* Programs whose files mean something other than the specification says. */
typedef enum { HX_WRITER_OTHER, HX_WRITER_VCELL, HX_WRITER_SME, HX_WRITER_CELLORGANIZER } hx_writer;

typedef struct {
    const xmlNode *element, *geometry; /* the `model`, and its geometry or NULL */
    hx_model *model;
    hx_spatial *spatial; /* the model's; NULL without a geometry */
    hx_writer writer;
    bool as_in_0_2;         /* see hx_sbml_read_as_0_2() */
    double length;          /* metres in the unit of the coordinates */
    xmlHashTable *elements; /* of the package, by id and name */
    xmlHashTable *fields;   /* the sampled fields that parameters stand for, by id */
    long samples;           /* read so far */
    int searched_nodes;     /* of CSG trees, for their bounding boxes */
    const hx_math_scope *scope;
    hx_notes *notes;
    hx_error *error;
} hx_spatial_reader;

/* The element of the package with this name and id, or NULL. `id` may be NULL. */
const xmlNode *hx_spatial_find(const hx_spatial_reader *reader, const char *name, const char *id);

/* The core symbol with this id, or HX_NONE. `id` may be NULL. */
int hx_spatial_symbol(const hx_spatial_reader *reader, const char *id);

/* Whether an element has this text, in any case, as an attribute. */
bool hx_spatial_says(const xmlNode *element, const char *attribute, const char *text);

/* Reads an attribute that must be a finite number. If it is absent, `*value` must be one already. */
bool hx_spatial_number(hx_spatial_reader *reader, const xmlNode *element, const char *attribute,
                       double *value) HX_MUST_USE;

/* 0, 1 or 2 for the text cartesianX, Y or Z, or else HX_NONE. */
int hx_spatial_axis(const char *type);

/* The face of the box that has this id, or HX_NONE. */
int hx_spatial_face(const hx_spatial_reader *reader, const char *id);

/* The domain that an element's `domainType` names. Returns HX_NONE on failure. */
int hx_spatial_domain(hx_spatial_reader *reader, const xmlNode *element);

/* As hx_spatial_domain(), but it must be a volume. */
int hx_spatial_volume(hx_spatial_reader *reader, const xmlNode *element);

/* Gives a symbol a value, or a rule (which it takes over), that the user can no longer set. */
void hx_spatial_fix(hx_spatial_reader *reader, int symbol, double value, hx_expr *rule);

/* m^dimensions in the model's unit of length, area or volume. Without one, the coordinates' unit serves. */
double hx_spatial_model_unit(const hx_spatial_reader *reader, int dimensions);

/* Whether a symbol is anything but a parameter that no rate rule or event changes. */
bool hx_spatial_can_change(const hx_model *model, int symbol);

/* Replaces the parameters in a formula by what they stand for, until it reads the coordinates alone. The user
 * can no longer set them. Errors blame `element`. */
bool hx_spatial_inline(hx_spatial_reader *reader, const xmlNode *element, hx_expr **formula) HX_MUST_USE;

/* Reads the attribute of a boundary or a mapping that a parameter may stand for, and may have overridden. */
bool hx_spatial_bound_number(hx_spatial_reader *reader, const xmlNode *element, const char *attribute,
                             double *value) HX_MUST_USE;

/* The numbers in a text, inflated if the element's `compression` says so. With `expected` above 0, bytes
 * that inflate to just that many are the numbers themselves. Returns NULL on failure. */
double *hx_spatial_numbers(hx_spatial_reader *reader, const xmlNode *element, const char *text,
                           size_t expected, size_t *count);

/* A new field from a `sampledField`. Returns NULL on failure. */
hx_field *hx_read_field(hx_spatial_reader *reader, const xmlNode *element);

/* Adds the shape of a `csgObject`. */
bool hx_read_solid(hx_spatial_reader *reader, const xmlNode *object, int domain) HX_MUST_USE;

/* Adds a shape for each object of a `parametricGeometry`, the inner ones first. */
bool hx_read_parametric(hx_spatial_reader *reader, const xmlNode *definition) HX_MUST_USE;

/* The steps of reading, in order. Only the last is for a model that has no geometry. */
bool hx_read_overrides(hx_spatial_reader *reader) HX_MUST_USE;
bool hx_read_box_and_domains(hx_spatial_reader *reader) HX_MUST_USE;
bool hx_read_references(hx_spatial_reader *reader) HX_MUST_USE;
bool hx_read_shapes(hx_spatial_reader *reader) HX_MUST_USE;
bool hx_read_mappings(hx_spatial_reader *reader) HX_MUST_USE;
bool hx_read_local_reactions(hx_spatial_reader *reader) HX_MUST_USE;
void hx_make_room_for_caps(hx_spatial_reader *reader);
bool hx_size_compartments(hx_spatial_reader *reader) HX_MUST_USE;
bool hx_read_size_references(hx_spatial_reader *reader) HX_MUST_USE;
bool hx_read_spatial_species(hx_spatial_reader *reader) HX_MUST_USE;
bool hx_read_motion(hx_spatial_reader *reader) HX_MUST_USE;

#endif

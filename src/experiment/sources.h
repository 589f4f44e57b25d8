/* The models of a SED-ML document, each read and changed when it is first needed. */
#ifndef HX_EXPERIMENT_SOURCES_H
#define HX_EXPERIMENT_SOURCES_H

#include "experiment/bundle.h"
#include "experiment/sedml.h"
#include "model/model.h"

enum { HX_SED_MOST_MODELS = 1000, HX_SED_MOST_MODEL_BYTES = 512 << 20 };

typedef struct {
    const xmlNode *element;
    hx_buffer original; /* the file's bytes, while no change has been made */
    size_t size;        /* of the file that it comes from */
    xmlDoc *sbml;
    hx_model *model; /* NULL for one that only others are derived from */
    bool *pinned;    /* by symbol: the user has set it; NULL if none */
    bool ready;
    hx_error *fault, *unreadable; /* why it has no XML, and why no model */
} hx_source;

/* Starts with the last four members zero. */
typedef struct {
    hx_bundle *bundle;
    const hx_sedml_file *document;
    hx_sedml *sedml;
    hx_notes *notes;
    hx_source *items;
    int count, depth;
    size_t size; /* of all */
} hx_sources;

/* For a `model` element, with its model. Returns NULL and fills `error` on failure. */
hx_source *hx_sources_get(hx_sources *sources, const xmlNode *element, hx_error *error);

/* The model of a changed copy of a source's XML. Returns NULL and fills `error` on failure. */
hx_model *hx_source_read_edited(const hx_source *source, xmlDoc *sbml, hx_error *error);

/* The `model` element that the modelReference of `from` names, or `otherwise` if it has none. */
const xmlNode *hx_sources_referred(const hx_sources *sources, const xmlNode *from, const xmlNode *otherwise,
                                   hx_error *error);

void hx_sources_free(hx_sources *sources);

#endif

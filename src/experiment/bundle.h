/* Where an experiment's files come from: a COMBINE archive, or the folder of a SED-ML file. Nothing is
 * read from outside the archive and the folder that holds the input, and nothing is downloaded. */
#ifndef HX_EXPERIMENT_BUNDLE_H
#define HX_EXPERIMENT_BUNDLE_H

#include "base/buffer.h"
#include "base/notes.h"
#include "experiment/archive.h"
#include "geometry/atlas.h"

/* Its location is empty for a SED-ML file on its own. */
typedef hx_member hx_sedml_file;

typedef struct {
    hx_archive *archive; /* NULL for a SED-ML file on its own */
    char *folder;
    hx_sedml_file *documents; /* the SED-ML to carry out; at least one */
    int document_count;
    char **files_read; /* from the folder */
    int file_count;
    hx_atlas atlas; /* of the models of all documents */
} hx_bundle;

/* Whether the bytes are a zip file, or XML with the root element sedML. */
bool hx_bundle_recognise(const char *bytes, size_t length);

/* The bytes, which came from `folder`, must outlive the result. Returns NULL and fills `error` on
 * failure. */
hx_bundle *hx_bundle_open(const char *bytes, size_t length, const char *folder, hx_notes *notes,
                          hx_error *error);

/* Fills an empty buffer with the model that `document` names as `source`. For a URN or URL that is the
 * file which the user has supplied under the name of its last part. */
bool hx_bundle_read(hx_bundle *bundle, const hx_sedml_file *document, const char *source, hx_buffer *content,
                    hx_notes *notes, hx_error *error) HX_MUST_USE;

/* The same for the file of a data description. For a URL or a spreadsheet, that is the file which the user
 * has supplied under the description's id. */
bool hx_bundle_read_data(hx_bundle *bundle, const hx_sedml_file *document, const char *source, const char *id,
                         hx_buffer *content, hx_notes *notes, hx_error *error) HX_MUST_USE;

void hx_bundle_free(hx_bundle *bundle);

#endif

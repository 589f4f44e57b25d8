#include "experiment/bundle.h"

#include "base/input.h"
#include "base/memory.h"
#include "sbml/xml.h"

#include <libxml/uri.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

enum { OPENING_BYTES = 1 << 16, MOST_DOCUMENTS = 100 };

/* Spares large SBML files a second parse. Zero bytes are dropped, for UTF-16 and UTF-32. */
static bool mentions_sedml(const char *bytes, size_t length)
{
    char opening[OPENING_BYTES] = "";
    for (size_t from = 0, to = 0; from < length && from < sizeof opening - 1; from++)
        if (bytes[from])
            opening[to++] = bytes[from];
    return strstr(opening, "sedML") != NULL;
}

bool hx_bundle_recognise(const char *bytes, size_t length)
{
    if (hx_archive_recognise(bytes, length))
        return true;
    hx_error ignored;
    xmlDoc *xml = mentions_sedml(bytes, length) ? hx_xml_parse(bytes, length, &ignored) : NULL;
    bool is_sedml = xml && hx_xml_is(xmlDocGetRootElement(xml), "sedML");
    xmlFreeDoc(xml);
    return is_sedml;
}

/* ---- Finding a file ---- */

static bool is_in_folder(const hx_bundle *bundle, const char *location)
{
    hx_buffer path = {0};
    hx_buffer_print(&path, "%s/%s", bundle->folder, location);
    struct stat status;
    bool found = stat(path.bytes, &status) == 0 && S_ISREG(status.st_mode);
    hx_buffer_free(&path);
    return found;
}

static bool is_there(const hx_bundle *bundle, const char *location)
{
    return bundle->archive ? hx_archive_has(bundle->archive, location) : is_in_folder(bundle, location);
}

/* References are URIs, but writers often leave them unescaped. NULL if it leads outside. */
static char *locate(const hx_bundle *bundle, const char *base, const char *reference)
{
    char *location = hx_location_resolve(base, reference);
    char *unescaped =
        location && !is_there(bundle, location) ? xmlURIUnescapeString(reference, 0, NULL) : NULL;
    if (unescaped) {
        free(location);
        location = hx_location_resolve(base, unescaped);
        xmlFree(unescaped);
    }
    return location;
}

static bool is_below(const char *folder, const char *path)
{
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/';
}

static bool read_from_folder(hx_bundle *bundle, const char *location, hx_buffer *content, hx_error *error)
{
    hx_buffer path = {0};
    hx_buffer_print(&path, "%s/%s", bundle->folder, location);
    char *folder = realpath(bundle->folder, NULL), *file = realpath(path.bytes, NULL);
    bool fine =
        folder && file && is_below(folder, file)
            ? hx_input_read(file, content, error)
            : hx_fail(error, HX_REFUSED, "it is a link out of the experiment's folder; put a copy there");
    if (fine)
        *HX_APPEND(bundle->files_read, bundle->file_count) = hx_copy_text(file);
    else
        hx_error_prefix(error, "%s", location);
    free(folder);
    free(file);
    hx_buffer_free(&path);
    return fine;
}

/* ---- Models and data ---- */

/* A scheme of one letter is a Windows drive. */
static bool has_scheme(const char *source)
{
    size_t length = strspn(source, LETTERS "0123456789+-.");
    return length > 1 && source[length] == ':';
}

/* The last part of a URN or URL as a file's name, such as BIOMD0000000012.xml. */
static hx_buffer supplied_name(const char *source)
{
    size_t end = strcspn(source, "#");
    while (end && source[end - 1] == '/')
        end--;
    size_t start = end;
    while (start && strchr(LETTERS "0123456789_-.", source[start - 1]))
        start--;
    start += strspn(source + start, ".");
    hx_buffer name = {0};
    hx_buffer_print(&name, "%.*s", start < end ? (int)(end - start) : 5,
                    start < end ? source + start : "model");
    const char *ending = strrchr(name.bytes, '.');
    if (!ending || (strcmp(ending, ".xml") != 0 && strcmp(ending, ".sbml") != 0))
        hx_buffer_print(&name, ".xml");
    return name;
}

/* Whether the user has supplied a file of this name: beside the SED-ML in the archive, or in the folder. If
 * so,
 * `*fine` says whether it could be read. */
static bool read_supplied(hx_bundle *bundle, const hx_sedml_file *document, const char *name,
                          hx_buffer *content, bool *fine, hx_error *error)
{
    char *member = hx_location_resolve(document->location, name);
    bool archived = bundle->archive && member && hx_archive_has(bundle->archive, member);
    bool found = archived || is_in_folder(bundle, name);
    if (found)
        *fine = archived ? hx_archive_read(bundle->archive, member, content, error)
                         : read_from_folder(bundle, name, content, error);
    free(member);
    return found;
}

typedef struct {
    const char *source;
    const char *stem;           /* of the file that may stand in for it */
    const char *const *endings; /* that the file may have, up to NULL; the first is suggested */
    const char *advice;         /* what to save in it */
    bool is_unreadable;         /* so the stand-in is needed even if the source is there */
} wanted_file;

static bool read_stand_in(hx_bundle *bundle, const hx_sedml_file *document, const wanted_file *wanted,
                          hx_buffer *content, hx_notes *notes, hx_error *error)
{
    for (const char *const *ending = wanted->endings; *ending; ending++) {
        hx_buffer name = {0};
        hx_buffer_print(&name, "%s%s", wanted->stem, *ending);
        bool fine = false, found = read_supplied(bundle, document, name.bytes, content, &fine, error);
        if (fine)
            hx_notes_add(notes, "the file %s stands for %s", name.bytes, wanted->source);
        hx_buffer_free(&name);
        if (found)
            return fine;
    }
    return hx_fail(error, HX_REFUSED, "it is named only by '%.300s', and hexcyte %s; save %s as %s/%s%s",
                   wanted->source, has_scheme(wanted->source) ? "downloads nothing" : "reads no spreadsheets",
                   wanted->advice, bundle->folder, wanted->stem, wanted->endings[0]);
}

static bool read_wanted(hx_bundle *bundle, const hx_sedml_file *document, const wanted_file *wanted,
                        hx_buffer *content, hx_notes *notes, hx_error *error)
{
    const char *source = wanted->source;
    char *location = locate(bundle, document->location, source);
    const char *home = bundle->archive ? "the archive" : "the folder of the SED-ML file";
    bool fine;
    if (location && !wanted->is_unreadable && is_there(bundle, location))
        fine = bundle->archive ? hx_archive_read(bundle->archive, location, content, error)
                               : read_from_folder(bundle, location, content, error);
    else if (wanted->is_unreadable || has_scheme(source))
        fine = read_stand_in(bundle, document, wanted, content, notes, error);
    else if (location)
        fine = hx_fail(error, HX_INVALID, "its source '%.300s' is not in %s; put it there", source, home);
    else
        fine = hx_fail(error, HX_REFUSED,
                       "its source '%.300s' lies outside %s, where nothing is read; put the file inside, and "
                       "name it by a relative path",
                       source, home);
    free(location);
    return fine;
}

bool hx_bundle_read(hx_bundle *bundle, const hx_sedml_file *document, const char *source, hx_buffer *content,
                    hx_notes *notes, hx_error *error)
{
    static const char *const endings[] = {"", ".gz", NULL};
    hx_buffer name = supplied_name(source);
    bool fine =
        read_wanted(bundle, document, &(wanted_file){source, name.bytes, endings, "that model's SBML", false},
                    content, notes, error);
    hx_buffer_free(&name);
    return fine;
}

/* The URLs of data often end alike, and one spreadsheet serves several descriptions, so neither can name the
 * file. */
bool hx_bundle_read_data(hx_bundle *bundle, const hx_sedml_file *document, const char *source, const char *id,
                         hx_buffer *content, hx_notes *notes, hx_error *error)
{
    static const char *const endings[] = {".csv", ".tsv", ".numl", NULL};
    const char *ending = strrchr(source, '.');
    bool is_spreadsheet = ending && (strcasecmp(ending, ".xls") == 0 || strcasecmp(ending, ".xlsx") == 0);
    char *stem = hx_copy_text(id);
    for (char *letter = stem; *letter; letter++)
        *letter = (char)(strchr(LETTERS "0123456789_-", *letter) ? *letter : '_');
    bool fine =
        read_wanted(bundle, document, &(wanted_file){source, stem, endings, "that table", is_spreadsheet},
                    content, notes, error);
    free(stem);
    return fine;
}

/* ---- The manifest ---- */

static bool lists_sedml(const xmlNode *entry)
{
    const char *format = hx_xml_attribute(entry, "format");
    return format && (strcasestr(format, "sed-ml") || strcasestr(format, "sedml"));
}

static bool is_master(const xmlNode *entry)
{
    const char *master = hx_xml_attribute(entry, "master");
    return master && (strcasecmp(master, "true") == 0 || strcmp(master, "1") == 0);
}

static bool add_document(hx_bundle *bundle, const char *reference, hx_error *error)
{
    /* Some writers count from the top of the archive with a leading slash. */
    char *location = locate(bundle, "", reference + strspn(reference, "/"));
    if (!location)
        return hx_fail(error, HX_REFUSED, "the manifest lists '%.300s', which lies outside the archive",
                       reference);
    for (int n = 0; n < bundle->document_count; n++)
        if (strcmp(bundle->documents[n].location, location) == 0) {
            free(location);
            return true;
        }
    hx_sedml_file *document = HX_APPEND(bundle->documents, bundle->document_count);
    document->location = location;
    if (bundle->document_count > MOST_DOCUMENTS)
        return hx_fail(error, HX_REFUSED, "the archive's SED-ML files exceed the limit of %d",
                       MOST_DOCUMENTS);
    return hx_archive_read(bundle->archive, location, &document->content, error);
}

static bool choose_documents(hx_bundle *bundle, const xmlNode *manifest, hx_notes *notes, hx_error *error)
{
    bool has_master = false;
    HX_XML_EACH (entry, manifest, "content")
        has_master |= lists_sedml(entry) && is_master(entry);
    int passed_over = 0;
    HX_XML_EACH (entry, manifest, "content") {
        const char *reference = hx_xml_attribute(entry, "location");
        if (!reference || !lists_sedml(entry))
            continue;
        if (has_master && !is_master(entry)) {
            if (passed_over++ < MOST_DOCUMENTS)
                hx_notes_add(notes, "%s is not run, since the manifest marks another file as the master",
                             reference);
        } else if (!add_document(bundle, reference, error)) {
            return false;
        }
    }
    return bundle->document_count || hx_fail(error, HX_REFUSED,
                                             "the archive's manifest lists no SED-ML, so it holds no "
                                             "experiment; unzip it, and run its model");
}

static bool read_manifest(hx_bundle *bundle, hx_notes *notes, hx_error *error)
{
    if (!hx_archive_has(bundle->archive, "manifest.xml"))
        return hx_fail(
            error, HX_INVALID,
            "this zip file has no manifest.xml at its top, so it is not a COMBINE archive; unzip it, "
            "and run the SED-ML or SBML file inside");
    hx_buffer content = {0};
    if (!hx_archive_read(bundle->archive, "manifest.xml", &content, error))
        return false;
    xmlDoc *xml = hx_xml_parse(content.bytes, content.length, error);
    if (!xml)
        hx_error_prefix(error, "manifest.xml");
    bool fine = xml && choose_documents(bundle, xmlDocGetRootElement(xml), notes, error);
    xmlFreeDoc(xml);
    hx_buffer_free(&content);
    return fine;
}

hx_bundle *hx_bundle_open(const char *bytes, size_t length, const char *folder, hx_notes *notes,
                          hx_error *error)
{
    hx_bundle *bundle = hx_allocate(1, sizeof *bundle);
    bundle->folder = hx_copy_text(folder);
    if (!hx_archive_recognise(bytes, length)) {
        hx_sedml_file *document = HX_APPEND(bundle->documents, bundle->document_count);
        document->location = hx_copy_text("");
        hx_buffer_add(&document->content, bytes, length);
        return bundle;
    }
    bundle->archive = hx_archive_open(bytes, length, error);
    if (bundle->archive && read_manifest(bundle, notes, error))
        return bundle;
    hx_bundle_free(bundle);
    return NULL;
}

void hx_bundle_free(hx_bundle *bundle)
{
    if (!bundle)
        return;
    for (int n = 0; n < bundle->document_count; n++) {
        free(bundle->documents[n].location);
        hx_buffer_free(&bundle->documents[n].content);
    }
    for (int n = 0; n < bundle->file_count; n++)
        free(bundle->files_read[n]);
    hx_archive_free(bundle->archive);
    free(bundle->documents);
    free(bundle->files_read);
    hx_atlas_free(&bundle->atlas);
    free(bundle->folder);
    free(bundle);
}

#include "sbml/annotation_view.h"

#include "base/buffer.h"
#include "sbml/edit.h"

#include <string.h>

enum { REGION, PROFILE, TRACK, KINDS };

/* The second attribute of a profile or a track is a count, and may be left out. */
static const struct {
    const char *name, *attributes[2];
} ELEMENTS[KINDS] = {[REGION] = {"region", {"name", "formula"}},
                     [PROFILE] = {"profile", {"along", "bins"}},
                     [TRACK] = {"track", {"species", "molecules"}}};

static int kind_of(const xmlNode *element)
{
    int kind = 0;
    while (kind < KINDS && !hx_xml_is(element, ELEMENTS[kind].name))
        kind++;
    return kind;
}

bool hx_annotation_is_view(const xmlNode *element)
{
    return kind_of(element) < KINDS;
}

static bool apply(int kind, const char *first, const char *second, hx_view *view, hx_error *error)
{
    if (kind == REGION)
        return hx_view_add_region(view, first, second ? second : "", error);
    hx_buffer text = {0};
    hx_buffer_print(&text, "%s%s%s", first, second ? ":" : "", second ? second : "");
    bool fine = (kind == PROFILE ? hx_view_set_along : hx_view_add_track)(view, text.bytes, error);
    hx_buffer_free(&text);
    return fine;
}

bool hx_annotation_read_view(const xmlNode *element, hx_view *view, hx_error *error)
{
    int kind = kind_of(element);
    const char *const *names = ELEMENTS[kind].attributes, *first;
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        const char *name = (const char *)attribute->name;
        if (strcmp(name, names[0]) != 0 && strcmp(name, names[1]) != 0)
            return hx_xml_fail(error, HX_INVALID, element, "hexcyte's annotation has no attribute '%.60s'",
                               name);
    }
    if (!hx_xml_require(element, names[0], &first, error))
        return false;
    if (apply(kind, first, hx_xml_attribute(element, names[1]), view, error))
        return true;
    hx_error_prefix(error, "line %d, hexcyte's annotation: <%s>", hx_xml_line(element), ELEMENTS[kind].name);
    error->status = HX_INVALID;
    return false;
}

/* `count` stands in for `second` if that is NULL; a count of 0 is left out. */
static void write_element(xmlNode *settings, int kind, const char *first, const char *second, int count)
{
    char number[16];
    snprintf(number, sizeof number, "%d", count);
    xmlNode *element = hx_edit_add(settings, NULL, NULL, ELEMENTS[kind].name);
    xmlNewProp(element, BAD_CAST ELEMENTS[kind].attributes[0], BAD_CAST first);
    if (second || count)
        xmlNewProp(element, BAD_CAST ELEMENTS[kind].attributes[1], BAD_CAST(second ? second : number));
}

void hx_annotation_write_view(xmlNode *settings, const hx_view *view)
{
    for (int n = 0; n < view->region_count; n++)
        write_element(settings, REGION, view->regions[n].name, view->regions[n].formula, 0);
    if (view->along)
        write_element(settings, PROFILE, (const char[]){hx_along_letter(view->along), 0}, NULL, view->bins);
    for (int n = 0; n < view->track_count; n++)
        write_element(settings, TRACK, view->tracks[n].id, NULL, view->tracks[n].molecules);
}

/* Safe XML parsing, and access to elements by local name. */
#ifndef HX_SBML_XML_H
#define HX_SBML_XML_H

#include "base/error.h"

#include <libxml/tree.h>
#include <stddef.h>

enum { HX_XML_MOST_DEPTH = 1000, HX_XML_MOST_NODES = 8000000 };

/* Parses any encoding, and never reads another file, the network or an entity. Returns NULL and fills
 * `error` on failure; the caller frees the result with xmlFreeDoc(). */
xmlDoc *hx_xml_parse(const char *bytes, size_t length, hx_error *error);

/* The line on which the element's start tag ends, or 0. */
int hx_xml_line(const xmlNode *element);

/* In what follows a NULL node has no name, children or attributes, so that calls can be chained. */

bool hx_xml_is(const xmlNode *node, const char *name);
const char *hx_xml_name(const xmlNode *element);
const char *hx_xml_namespace(const xmlNode *element); /* its URI, or "" */

/* The first child element, and the next sibling, with this local name in any namespace. A NULL name
 * stands for any element but `notes` and `annotation`. */
xmlNode *hx_xml_child(const xmlNode *parent, const char *name);
xmlNode *hx_xml_next(const xmlNode *element, const char *name);
int hx_xml_count(const xmlNode *parent, const char *name);

/* The first child element with this local name in this namespace. */
xmlNode *hx_xml_child_in(const xmlNode *parent, const char *uri, const char *name);

/* Whether anything under `element` but notes and annotations is in this namespace. */
bool hx_xml_uses_namespace(const xmlNode *element, const char *uri);

#define HX_XML_EACH(child, parent, name)                                                                     \
    for (xmlNode * (child) = hx_xml_child(parent, name); (child); (child) = hx_xml_next(child, name))

/* An attribute's text, which belongs to the tree, or NULL. The attribute may be bare or in its
 * element's namespace. */
const char *hx_xml_attribute(const xmlNode *element, const char *name);

/* The same for an attribute in the namespace `uri`, or else bare. */
const char *hx_xml_attribute_in(const xmlNode *element, const char *uri, const char *name);

/* The item of a list that has this value in this attribute, or NULL. */
xmlNode *hx_xml_find(const xmlNode *list, const char *attribute, const char *value);

/* These leave `*value` alone if the attribute is absent, and fail if it is malformed. */
bool hx_xml_number(const xmlNode *element, const char *name, double *value, hx_error *error) HX_MUST_USE;
bool hx_xml_boolean(const xmlNode *element, const char *name, bool *value, hx_error *error) HX_MUST_USE;

/* Fails if the attribute is absent. */
bool hx_xml_require(const xmlNode *element, const char *name, const char **text, hx_error *error) HX_MUST_USE;

/* Whether all of `text`, but for white space around it, is one decimal number, INF or NaN. */
bool hx_xml_parse_number(const char *text, double *value);

/* The text directly inside an element, without white space around it. The caller frees it. */
char *hx_xml_text(const xmlNode *element);

/* As hx_error_set(), with "line 12, species 'A': " before the message. An element with no id is named
 * by the nearest one around it that has one. */
void hx_xml_error(hx_error *error, hx_status status, const xmlNode *element, const char *format, ...)
    HX_PRINTF(4, 5);
#define hx_xml_fail(...) (hx_xml_error(__VA_ARGS__), false)

#endif

/* Changes to bytes seldom leave XML well-formed, so most changes here are made to its tree. */
#include "fuzz/harness.h"

#include "base/memory.h"

#include <libxml/parser.h>
#include <string.h>

static const char *const TEXTS[] = {"",      "0",    "-1",          "1",          "2",      "3",
                                    "0.5",   "255",  "1e9",         "1e308",      "1e-320", "NaN",
                                    "INF",   "-INF", "2147483647",  "4294967296", "true",   "false",
                                    "65536", "#m",   "1 2 3 4 5 6", "../../x.xml"};

typedef struct {
    xmlNode **items;
    unsigned count, seed;
} elements;

static void collect(elements *all, xmlNode *element)
{
    all->items = hx_extend(all->items, all->count, sizeof(xmlNode *));
    all->items[all->count++] = element;
    for (xmlNode *child = xmlFirstElementChild(element); child; child = xmlNextElementSibling(child))
        collect(all, child);
}

static unsigned draw(elements *all, size_t below)
{
    return (unsigned)((size_t)rand_r(&all->seed) % below);
}

/* One of an element's attributes, or the element itself for its text. */
static xmlNode *draw_holder(elements *all, xmlNode *element)
{
    xmlNode *chosen = element;
    size_t seen = !xmlFirstElementChild(element) && element->children;
    for (xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
        if (draw(all, ++seen) == 0)
            chosen = (xmlNode *)attribute;
    return chosen;
}

static void change_text(elements *all, xmlNode *holder, xmlNode *other)
{
    enum { ROOM = 4096 };
    char text[ROOM + 1] = "";
    unsigned way = draw(all, 3);
    xmlChar *old = xmlNodeGetContent(way == 0 ? draw_holder(all, other) : holder);
    snprintf(text, sizeof text, "%s",
             way == 1 || !old ? TEXTS[draw(all, HX_LENGTH(TEXTS))] : (const char *)old);
    if (way == 2)
        text[LLVMFuzzerMutate((uint8_t *)text, strlen(text), ROOM)] = '\0';
    for (char *letter = text; *letter; letter++)
        if (*letter < ' ' || *letter == '&')
            *letter = ' ';
    xmlNodeSetContent(holder, BAD_CAST text);
    xmlFree(old);
}

static void change_tree(elements *all)
{
    xmlNode *element = all->items[1 + draw(all, all->count - 1)],
            *other = all->items[1 + draw(all, all->count - 1)];
    xmlNode *holder = draw_holder(all, element);
    switch (draw(all, 10)) {
    case 0:
        xmlUnlinkNode(holder);
        xmlFreeNode(holder);
        break;
    case 1:
        xmlUnlinkNode(element);
        xmlFreeNode(element);
        break;
    case 2:
        xmlAddNextSibling(element, xmlCopyNode(draw(all, 2) ? element : other, 1));
        break;
    case 3:
        xmlAddChild(element, xmlCopyNode(other, 1));
        break;
    case 4:
        xmlNodeSetName(element, other->name);
        break;
    default:
        change_text(all, holder, other);
    }
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    int options = XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING | XML_PARSE_NODICT;
    xmlDoc *document = seed % 10 ? xmlReadMemory((const char *)data, (int)size, NULL, NULL, options) : NULL;
    elements all = {.seed = seed};
    xmlChar *changed = NULL;
    int length = 0;
    if (xmlDocGetRootElement(document))
        collect(&all, xmlDocGetRootElement(document));
    if (all.count > 1) {
        change_tree(&all);
        xmlDocDumpMemoryEnc(document, &changed, &length, "UTF-8");
    }
    bool fits = length > 0 && (size_t)length <= most;
    if (fits)
        memcpy(data, changed, (size_t)length);
    xmlFree(changed);
    xmlFreeDoc(document);
    free(all.items);
    return fits ? (size_t)length : LLVMFuzzerMutate(data, size, most);
}

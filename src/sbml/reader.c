/* The reader's table of symbols. */
#include "sbml/reader.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <stdint.h>
#include <string.h>

/* Slot 0 is built in and has no entry, so NULL can stand for "unknown". */
static int find(const hx_reader *reader, const char *id)
{
    void *entry = xmlHashLookup(reader->slots, BAD_CAST id);
    return entry ? (int)(intptr_t)entry : HX_NONE;
}

static int add(hx_reader *reader, const char *id, hx_symbol_kind kind)
{
    int symbol = hx_model_add_symbol(reader->model, id, kind);
    xmlHashAddEntry(reader->slots, BAD_CAST id,
                    (void *)(intptr_t)symbol); /* NOLINT(performance-no-int-to-ptr) */
    return symbol;
}

static hx_expr *resolve(void *context, const char *name)
{
    const hx_reader *reader = context;
    int symbol = HX_NONE;
    if (reader->reaction) {
        hx_buffer local = {0};
        hx_buffer_print(&local, "%s.%s", reader->reaction, name);
        symbol = find(reader, local.bytes);
        hx_buffer_free(&local);
    }
    if (symbol == HX_NONE)
        symbol = find(reader, name);
    return symbol == HX_NONE ? NULL : hx_expr_slot(symbol);
}

static hx_buffer rate_id(const hx_reader *reader, int symbol)
{
    hx_buffer id = {0};
    hx_buffer_print(&id, "rateOf(%s)", reader->model->symbols[symbol].id);
    return id;
}

int hx_reader_rate_symbol(const hx_reader *reader, int symbol)
{
    hx_buffer id = rate_id(reader, symbol);
    int rate = find(reader, id.bytes);
    hx_buffer_free(&id);
    return rate;
}

/* The rate is not known until all math is read, so a symbol of its own stands in for it. */
static hx_expr *rate_of(void *context, int slot)
{
    hx_reader *reader = context;
    if (slot == HX_SLOT_TIME)
        return hx_expr_number(1);
    hx_buffer id = rate_id(reader, slot);
    int rate = find(reader, id.bytes);
    if (rate == HX_NONE) {
        rate = add(reader, id.bytes, HX_SYMBOL_PARAMETER);
        reader->model->symbols[rate].line = reader->model->symbols[slot].line;
    }
    hx_buffer_free(&id);
    return hx_expr_slot(rate);
}

void hx_reader_start(hx_reader *reader)
{
    enum { BUCKETS = 1 << 12 };
    reader->slots = xmlHashCreate(BUCKETS);
    reader->budget = HX_MATH_MOST_ELEMENTS;
    reader->scope = (hx_math_scope){resolve, reader, xmlHashCreate(0), rate_of, &reader->budget};
}

void hx_reader_end(hx_reader *reader)
{
    xmlHashFree(reader->slots, NULL);
    xmlHashFree(reader->scope.functions, NULL);
}

/* The ids that the reader makes up, and CSV headers, rely on this. */
static bool check_id(const xmlNode *element, hx_error *error)
{
    static const char allowed[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const char *id = hx_xml_attribute(element, "id");
    return !id || (id[0] > '9' && id[strspn(id, allowed)] == '\0') ||
           hx_xml_fail(error, HX_INVALID, element,
                       "an id must be letters, digits and _, and not start with a digit");
}

int hx_reader_declare(hx_reader *reader, const xmlNode *element, const char *id, hx_symbol_kind kind)
{
    if (!check_id(element, reader->error) || (!id && !hx_xml_require(element, "id", &id, reader->error)))
        return HX_NONE;
    int earlier = find(reader, id);
    if (earlier != HX_NONE) {
        hx_xml_error(reader->error, HX_INVALID, element,
                     "this id is also in use on line %d; rename one of the two",
                     reader->model->symbols[earlier].line);
        return HX_NONE;
    }
    if (reader->model->symbol_count - HX_FIRST_SYMBOL >= HX_MOST_SYMBOLS) {
        hx_xml_error(reader->error, HX_REFUSED, element, "the number of ids exceeds the limit of %d",
                     HX_MOST_SYMBOLS);
        return HX_NONE;
    }
    int slot = add(reader, id, kind);
    hx_symbol *symbol = &reader->model->symbols[slot];
    const char *name = hx_xml_attribute(element, "name");
    symbol->name = name && *name ? hx_copy_text(name) : NULL;
    symbol->line = hx_xml_line(element);
    symbol->constant = kind == HX_SYMBOL_COMPARTMENT || kind == HX_SYMBOL_PARAMETER;
    return hx_xml_boolean(element, "constant", &symbol->constant, reader->error) ? slot : HX_NONE;
}

int hx_reader_refer(hx_reader *reader, const xmlNode *element, const char *attribute, hx_symbol_kind kind)
{
    static const char *const nouns[] = {[HX_SYMBOL_BUILT_IN] =
                                            "compartment, species, parameter or species reference",
                                        [HX_SYMBOL_COMPARTMENT] = "compartment",
                                        [HX_SYMBOL_SPECIES] = "species",
                                        [HX_SYMBOL_PARAMETER] = "parameter"};
    const char *id;
    if (!hx_xml_require(element, attribute, &id, reader->error))
        return HX_NONE;
    int symbol = find(reader, id);
    if (symbol != HX_NONE) {
        hx_symbol_kind found = reader->model->symbols[symbol].kind;
        if (kind == HX_SYMBOL_BUILT_IN ? found != HX_SYMBOL_REACTION : found == kind)
            return symbol;
    }
    hx_xml_error(reader->error, HX_INVALID, element, "%s=\"%.100s\" names no %s of the model", attribute, id,
                 nouns[kind]);
    return HX_NONE;
}

bool hx_reader_value(hx_reader *reader, const xmlNode *element, const char *attribute, int symbol)
{
    return hx_xml_number(element, attribute, &reader->model->symbols[symbol].value, reader->error);
}

bool hx_reader_math(hx_reader *reader, const xmlNode *element, hx_expr **expr)
{
    const xmlNode *math = hx_xml_child(element, "math");
    bool present = hx_xml_child(math, NULL) != NULL;
    *expr = present ? hx_mathml_compile(math, &reader->scope, reader->error) : NULL;
    return *expr || !present;
}

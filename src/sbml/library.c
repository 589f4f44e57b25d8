#include "sbml/library.h"

#include "base/memory.h"
#include "sbml/excerpt.h"

#include <sbml/SBMLDocument.h>
#include <sbml/SBMLReader.h>
#include <sbml/SBMLWriter.h>
#include <sbml/common/operationReturnValues.h>
#include <sbml/conversion/ConversionOption.h>
#include <sbml/conversion/ConversionProperties.h>
#include <sbml/xml/XMLError.h>
#include <stdlib.h>
#include <string.h>

/* Breaches that leave no doubt about the kinetics, or that the reader judges for itself. */
static bool is_harmless(unsigned id)
{
    static const unsigned harmless[] = {
        InvalidMetaidSyntax,        InvalidUnitIdSyntax,   IncorrectOrderInModel, IncorrectOrderInReaction,
        IncorrectOrderInKineticLaw, IncorrectOrderInEvent, EmptyListElement,      EmptyListInReaction,
        EmptyListInKineticLaw,      EmptyListOfUnits,      EmptyUnitListElement,  NoReactantsOrProducts,
        MissingEventAssignment,     InvalidUnitKind,       CelsiusNoLongerValid,
    };
    for (size_t n = 0; n < HX_LENGTH(harmless); n++)
        if (harmless[n] == id)
            return true;
    return false;
}

/* A message is a general rule, a reference to the specification, and often a last line on the case at hand.
 */
static const char *particulars(const XMLError_t *problem, int *length)
{
    const char *message = XMLError_getMessage(problem);
    if (!message)
        message = "";
    const char *reference = strstr(message, "\nReference:");
    const char *after = reference ? strchr(reference + 1, '\n') : NULL;
    if (after && after[strspn(after, " \n")])
        message = after + strspn(after, " \n");
    *length = (int)strcspn(message, "\n");
    return message;
}

/* libSBML gives a missing attribute the same number as an unknown one. Only the core has defaults. */
static bool is_missing_attribute(const char *message)
{
    return !strstr(message, "is not part of") && strstr(message, "attribute") &&
           (strstr(message, "is missing") || strstr(message, "missing the required") ||
            strstr(message, "missing from"));
}

static bool judge_log(SBMLDocument_t *parsed, hx_notes *notes, hx_error *error)
{
    bool warned = false;
    for (unsigned n = 0; n < SBMLDocument_getNumErrors(parsed); n++) {
        const XMLError_t *problem = (const XMLError_t *)SBMLDocument_getError(parsed, n);
        unsigned id = XMLError_getErrorId(problem), line = XMLError_getLine(problem);
        if ((!XMLError_isError(problem) && !XMLError_isFatal(problem)) || is_harmless(id))
            continue;
        int length;
        const char *message = particulars(problem, &length);
        if (id >= SBMLCodesUpperBound || !is_missing_attribute(message))
            return hx_fail(error, HX_INVALID, "line %u: %.*s (SBML rule %u)", line, length, message, id);
        if (!warned)
            hx_notes_warn(
                notes, "required attributes are missing, first on line %u; SBML Level 2's defaults are used",
                line);
        warned = true;
    }
    return true;
}

static SBMLDocument_t *parse(const hx_document *document, bool whole, hx_notes *notes, hx_error *error)
{
    hx_buffer text = {0};
    SBMLDocument_t *parsed =
        hx_excerpt_write(document, whole, &text, error) ? readSBMLFromString(text.bytes) : NULL;
    hx_buffer_free(&text);
    if (parsed && !judge_log(parsed, notes, error)) {
        SBMLDocument_free(parsed);
        return NULL;
    }
    return parsed;
}

bool hx_library_check(const hx_document *document, hx_notes *notes, hx_error *error)
{
    SBMLDocument_t *parsed = parse(document, false, notes, error);
    SBMLDocument_free(parsed);
    return parsed != NULL;
}

static void set_option(ConversionProperties_t *properties, const char *key, bool value)
{
    ConversionProperties_addOptionWithKey(properties, key);
    ConversionProperties_setBoolValue(properties, key, value);
}

static bool flatten(SBMLDocument_t *parsed)
{
    ConversionProperties_t *properties = ConversionProperties_create();
    set_option(properties, "flatten comp", true);
    set_option(properties, "performValidation", false);
    set_option(properties, "leavePorts", false);
    int result = SBMLDocument_convert(parsed, properties);
    ConversionProperties_free(properties);
    return result == LIBSBML_OPERATION_SUCCESS;
}

/* Lines of a text that the user never sees would mislead. */
static void forget_lines(xmlNode *element)
{
    element->_private = NULL;
    HX_XML_EACH (child, element, NULL)
        forget_lines(child);
}

static xmlDoc *to_tree(const SBMLDocument_t *parsed, hx_error *error)
{
    char *text = writeSBMLToString(parsed);
    xmlDoc *tree = hx_xml_parse(text ? text : "", text ? strlen(text) : 0, error);
    free(text);
    if (tree)
        forget_lines(xmlDocGetRootElement(tree));
    return tree;
}

bool hx_library_convert(hx_document *document, hx_notes *notes, hx_error *error)
{
    SBMLDocument_t *parsed = parse(document, true, notes, error);
    if (!parsed)
        return false;
    const char *task = document->level == 1 ? "the model cannot be converted from Level 1"
                                            : "the submodels cannot be flattened";
    bool done =
        document->level == 1 ? SBMLDocument_setLevelAndVersionNonStrict(parsed, 2, 4) : flatten(parsed);
    /* The flattener logs a reference that leads nowhere, leaves it out, and reports success. */
    if (judge_log(parsed, notes, error) && (done || hx_fail(error, HX_INVALID, "libSBML gives no cause")))
        document->converted = to_tree(parsed, error);
    if (!document->converted)
        hx_error_prefix(error, "%s", task);
    SBMLDocument_free(parsed);
    return document->converted != NULL;
}

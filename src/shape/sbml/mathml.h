/* Writing and changing MathML. */
#ifndef HX_SHAPE_SBML_MATHML_H
#define HX_SHAPE_SBML_MATHML_H

#include "model/node.h"
#include "sbml/xml.h"

/* A factor `over` / `under`. Both are ids, and either may be NULL for 1. */
typedef struct {
    const char *over, *under;
} hx_ratio;

/* A new last `math` element. */
xmlNode *hx_mathml_add(xmlNode *parent);

/* These append to an element of MathML. The first returns the `apply`, for its operands. */
xmlNode *hx_mathml_apply(xmlNode *parent, const char *operation);
void hx_mathml_name(xmlNode *parent, const char *id);

/* Appends a formula of hx_body_formula(), given the ids of the axes. */
void hx_mathml_write(xmlNode *parent, const hx_node *node, const char *const axes[3]);

/* Multiplies an expression by the ratio, where it stands. */
void hx_mathml_scale(xmlNode *expression, hx_ratio ratio);

#endif

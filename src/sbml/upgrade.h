/* Level 2 to Level 3, which packages need. It works on the user's own tree, because libSBML's
 * converter drops comments and rounds numbers to 15 digits. */
#ifndef HX_SBML_UPGRADE_H
#define HX_SBML_UPGRADE_H

#include "sbml/xml.h"

/* Makes the document of a Level 2 `model` element one of Level 3 Version 2 with the same meaning. */
void hx_upgrade_level(xmlNode *model);

#endif

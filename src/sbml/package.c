#include "sbml/package.h"

#include "base/number.h"
#include "sbml/document.h"
#include "sbml/edit.h"

#include <stdio.h>

xmlNs *hx_package_declare(xmlNode *model)
{
    xmlNode *root = model->parent;
    xmlNs *space = xmlSearchNsByHref(root->doc, root, BAD_CAST HX_SPATIAL_URI);
    char prefix[32] = "spatial";
    for (int n = 2; !space; n++) { /* xmlNewNs() declines a prefix that is taken */
        space = xmlNewNs(root, BAD_CAST HX_SPATIAL_URI, BAD_CAST prefix);
        snprintf(prefix, sizeof prefix, "spatial%d", n);
    }
    hx_edit_set(root, space, "required", "true");
    hx_edit_define_unit(model, HX_LENGTH_UNIT_ID, (hx_unit_part){"metre", 1, -6, 1}, (hx_unit_part){0});
    return space;
}

xmlNode *hx_package_add(xmlNode *parent, xmlNs *space, const char *name, const char *stem, const char *ending)
{
    xmlNode *element = hx_edit_add(parent, NULL, space, name);
    hx_edit_set(element, space, "id", "hexcyte_%s%s%s", stem, ending ? "_" : "", ending ? ending : "");
    return element;
}

xmlNode *hx_package_add_geometry(xmlNode *model, xmlNs *space, int dimensions, const double *low,
                                 const double *high)
{
    xmlNode *geometry = hx_package_add(model, space, "geometry", "geometry", NULL);
    hx_edit_set(geometry, space, "coordinateSystem", "cartesian");
    xmlNode *list = hx_edit_add(geometry, NULL, space, "listOfCoordinateComponents");
    for (int axis = 0; axis < dimensions; axis++) {
        const char name[] = {"xyz"[axis], '\0'};
        xmlNode *component = hx_package_add(list, space, "coordinateComponent", name, NULL);
        hx_edit_set(component, space, "type", "cartesian%c", "XYZ"[axis]);
        hx_edit_set(component, space, "unit", HX_LENGTH_UNIT_ID);
        hx_edit_set(hx_package_add(component, space, "boundaryMin", name, "min"), space, "value", "%.12g",
                    low[axis] * 1e6);
        hx_edit_set(hx_package_add(component, space, "boundaryMax", name, "max"), space, "value", "%.12g",
                    high[axis] * 1e6);
    }
    return geometry;
}

void hx_package_add_diffusion(xmlNode *model, xmlNs *space, const char *species, double value,
                              const char *unit)
{
    hx_buffer id = {0};
    hx_buffer_print(&id, "hexcyte_D_%s", species);
    xmlNode *parameter = hx_edit_add_parameter(model, id.bytes, hx_number_round(value));
    hx_buffer_free(&id);
    hx_edit_set(parameter, NULL, "units", "%s", unit);
    xmlNode *coefficient = hx_edit_add(parameter, NULL, space, "diffusionCoefficient");
    hx_edit_set(coefficient, space, "variable", "%s", species);
    hx_edit_set(coefficient, space, "type", "isotropic");
}

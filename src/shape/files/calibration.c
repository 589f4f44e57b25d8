#include "shape/files/calibration.h"

#include "base/memory.h"
#include "sbml/xml.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* 0 for a unit that is no microscope's, such as "pixel" and "inch", which uncalibrated images have. */
static double metres_in(const char *unit)
{
    /* ImageJ writes the micro sign as an escape, or in Latin-1. */
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"um", 1e-6},         {"\u00b5m", 1e-6},    {"\u03bcm", 1e-6},   {"\xb5m", 1e-6},
                 {"\\u00b5m", 1e-6},   {"micron", 1e-6},     {"microns", 1e-6},   {"micrometer", 1e-6},
                 {"micrometre", 1e-6}, {"nm", 1e-9},         {"nanometer", 1e-9}, {"nanometre", 1e-9},
                 {"\u00c5", 1e-10},    {"\\u00c5", 1e-10},   {"angstrom", 1e-10}, {"mm", 1e-3},
                 {"millimeter", 1e-3}, {"millimetre", 1e-3}, {"cm", 1e-2},        {"m", 1}};
    size_t length = strcspn(unit, "\r\n");
    for (size_t n = 0; n < HX_LENGTH(units); n++)
        if (length == strlen(units[n].name) && strncasecmp(unit, units[n].name, length) == 0)
            return units[n].metres;
    return 0;
}

static double positive_number(const char *text)
{
    double number = text ? fabs(strtod(text, NULL)) : 0;
    return isfinite(number) ? number : 0;
}

/* What follows a key, which is given as "\nKEY=", or NULL. */
static const char *imagej_value(const char *description, const char *key)
{
    const char *found = strstr(description, key);
    return found ? found + strlen(key) : NULL;
}

static hx_calibration read_imagej(const char *description, const float resolution[2])
{
    hx_calibration result = {.channels = positive_number(imagej_value(description, "\nchannels=")),
                             .frames = positive_number(imagej_value(description, "\nframes=")),
                             .images = positive_number(imagej_value(description, "\nimages="))};
    const char *units[3] = {imagej_value(description, "\nunit="), imagej_value(description, "\nyunit="),
                            imagej_value(description, "\nzunit=")};
    double sizes[3] = {resolution[0] > 0 ? 1.0 / resolution[0] : 0,
                       resolution[1] > 0 ? 1.0 / resolution[1] : 0,
                       positive_number(imagej_value(description, "\nspacing="))};
    for (int axis = 0; axis < 3 && units[0]; axis++)
        result.pixel[axis] = sizes[axis] * metres_in(units[axis] ? units[axis] : units[0]);
    return result;
}

static hx_calibration read_ome(const char *description)
{
    static const char *const names[3][2] = {{"PhysicalSizeX", "PhysicalSizeXUnit"},
                                            {"PhysicalSizeY", "PhysicalSizeYUnit"},
                                            {"PhysicalSizeZ", "PhysicalSizeZUnit"}};
    hx_error ignored;
    xmlDoc *tree = hx_xml_parse(description, strlen(description), &ignored);
    const xmlNode *pixels = hx_xml_child(hx_xml_child(xmlDocGetRootElement(tree), "Image"), "Pixels");
    hx_calibration result = {.channels = positive_number(hx_xml_attribute(pixels, "SizeC")),
                             .frames = positive_number(hx_xml_attribute(pixels, "SizeT")),
                             .images = positive_number(hx_xml_attribute(pixels, "SizeZ"))};
    for (int axis = 0; axis < 3; axis++) {
        const char *unit = hx_xml_attribute(pixels, names[axis][1]);
        result.pixel[axis] =
            positive_number(hx_xml_attribute(pixels, names[axis][0])) * metres_in(unit ? unit : "um");
    }
    xmlFreeDoc(tree);
    return result;
}

hx_calibration hx_calibration_read(const char *description, const float resolution[2])
{
    if (strncmp(description, "ImageJ=", strlen("ImageJ=")) == 0)
        return read_imagej(description, resolution);
    return strstr(description, "OME") ? read_ome(description) : (hx_calibration){0};
}

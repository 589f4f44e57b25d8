/* A file of measurements, in CSV, TSV or NuML, through data sources of every kind. */
#include "fuzz/harness.h"

#include "experiment/data.h"
#include "output/file.h"
#include "sbml/xml.h"

#define SLICE(attributes) "<slice reference=" attributes "/>"
#define SOURCE(slices) "<dataSource><listOfSlices>" slices "</listOfSlices></dataSource>"

/* clang-format off */
static const char DESCRIPTION[] =
    "<dataDescription id='data' source='data'>"
    "<dimensionDescription><compositeDescription id='time'/></dimensionDescription><listOfDataSources>"
    "<dataSource/><dataSource indexSet='time'/><dataSource indexSet='species'/><dataSource indexSet='A'/>"
    SOURCE(SLICE("'species' value='A'"))
    SOURCE(SLICE("'time' value='1'"))
    SOURCE(SLICE("'time' startIndex='1' endIndex='2'") SLICE("'species' startIndex='1' endIndex='1'"))
    "</listOfDataSources></dataDescription>";
/* clang-format on */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hx_notes notes = {0};
    hx_error error = {0};
    hx_file *file = hx_file_open("data", &error);
    REQUIRE(file && hx_file_write(file, data, size, &error) && hx_file_close(file, &error));
    hx_bundle *bundle = hx_bundle_open(DESCRIPTION, sizeof DESCRIPTION - 1, ".", &notes, &error);
    xmlDoc *description = hx_xml_parse(DESCRIPTION, sizeof DESCRIPTION - 1, &error);
    REQUIRE(bundle && description);
    hx_data measurements = {.bundle = bundle, .document = bundle->documents, .notes = &notes};
    HX_XML_EACH (source, hx_xml_child(xmlDocGetRootElement(description), "listOfDataSources"), NULL) {
        hx_series series = {0};
        error = (hx_error){0};
        bool fine = hx_data_read(&measurements, source, &series, &error);
        REQUIRE_EXPLAINED(fine, error);
        REQUIRE(!fine || (series.count > 0 && series.run_count == 1 && series.ends[0] == series.count));
        hx_series_free(&series);
    }
    hx_data_free(&measurements);
    xmlFreeDoc(description);
    hx_bundle_free(bundle);
    hx_notes_free(&notes);
    return 0;
}

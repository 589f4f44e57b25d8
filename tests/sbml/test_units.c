#include "base/buffer.h"
#include "base/memory.h"
#include "sbml/read.h"
#include "support/unit.h"

#include <math.h>

#define UNIT(id, attributes)                                                                                 \
    "<unitDefinition id='" id "'><listOfUnits><unit " attributes "/></listOfUnits></unitDefinition>"

static const struct {
    const char *definitions, *compartment, *species;
    double seconds, molecules, cubic_metres;
    const char *labels[3];
} cases[] = {
    {"", "", "", 1, HX_AVOGADRO, 1e-3, {"s", "mol", "L"}},
    {UNIT("time", "kind='second' multiplier='60'") UNIT("substance", "kind='mole' scale='-9'")
         UNIT("volume", "kind='metre' exponent='3' scale='-6'"),
     "",
     "",
     60,
     HX_AVOGADRO * 1e-9,
     1e-18,
     {"min", "nmol", "fL"}},
    {UNIT("own", "kind='litre' scale='-3' multiplier='1e-9'"),
     "units='own'",
     "substanceUnits='item'",
     1,
     1,
     1e-15,
     {"s", "molecules", "pL"}},
    {UNIT("time", "kind='dimensionless'") UNIT("substance", "kind='gram'"),
     "units='dimensionless'",
     "",
     1,
     HX_AVOGADRO,
     1e-3,
     {"s", "mol", "L"}},
};

static void units_give_the_physical_scale(void **unused)
{
    (void)unused;
    for (size_t n = 0; n < HX_LENGTH(cases); n++) {
        hx_buffer text = {0};
        hx_notes notes = {0};
        hx_error error;
        hx_buffer_print(
            &text,
            "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'><model>"
            "<listOfUnitDefinitions>%s</listOfUnitDefinitions>"
            "<listOfCompartments><compartment id='c' size='1' %s/></listOfCompartments>"
            "<listOfSpecies><species id='S' compartment='c' initialAmount='1' %s/></listOfSpecies>"
            "</model></sbml>",
            cases[n].definitions, cases[n].compartment, cases[n].species);
        hx_model *model = hx_sbml_read(text.bytes, text.length, &notes, &error);
        assert_non_null(model);
        assert_true(model->seconds_per_time == cases[n].seconds);
        assert_true(fabs(model->molecules_per_amount / cases[n].molecules - 1) < 1e-14);
        assert_true(fabs(model->compartments[0].si_per_size / cases[n].cubic_metres - 1) < 1e-14);
        assert_string_equal(model->time_unit, cases[n].labels[0]);
        assert_string_equal(model->amount_unit, cases[n].labels[1]);
        assert_string_equal(model->volume_unit, cases[n].labels[2]);
        hx_model_free(model);
        hx_notes_free(&notes);
        hx_buffer_free(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(units_give_the_physical_scale)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

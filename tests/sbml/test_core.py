"""What the elements of each level mean, against closed forms, and what is refused."""

import unittest
from math import exp

from support import core
from support.core import CELL, COMP, annotation, definitions, document, formula, parameters, rules, species, submodel
from support.sbml import listed

RATE_OF = '<apply><csymbol definitionURL="http://www.sbml.org/sbml/symbols/rateOf">r</csymbol><ci>A</ci></apply>'


def decay(law="cell * k * A", product='<speciesReference species="B"/>', local="", attributes=""):
    return (
        f'<listOfReactions><reaction id="r" {attributes}>'
        '<listOfReactants><speciesReference species="A"/></listOfReactants>'
        f"<listOfProducts>{product}</listOfProducts><kineticLaw>{formula(law)}{local}</kineticLaw>"
        "</reaction></listOfReactions>"
    )


def model(*parts, level=2, **options):
    return document(CELL, species(A=10, B=0), parameters(k=1, y=0), *parts, level=level, **options)


class Meaning(core.Case):
    def assert_values(self, content, *arguments, **expected):
        found = self.solve(content, "--select", ",".join(expected), *arguments)
        for name, value in expected.items():
            self.assertAlmostEqual(found[name], value, delta=1e-5, msg=name)

    def test_level_1(self):
        content = document(
            '<listOfCompartments><compartment name="cell" volume="2"/></listOfCompartments>',
            '<listOfSpecies><species name="A" compartment="cell" initialAmount="20"/>',
            '<species name="B" compartment="cell" initialAmount="0"/></listOfSpecies>',
            '<listOfParameters><parameter name="y" value="0"/><parameter name="z" value="1"/></listOfParameters>',
            '<listOfRules><parameterRule name="y" formula="log(A) + log10(100) + sqr(3)"/>',
            '<parameterRule name="z" type="rate" formula="-z"/></listOfRules>',
            '<listOfReactions><reaction name="r"><listOfReactants><speciesReference species="A"/></listOfReactants>',
            '<listOfProducts><speciesReference species="B" stoichiometry="3" denominator="2"/></listOfProducts>',
            '<kineticLaw formula="cell * k * A"><listOfParameters><parameter name="k" value="1"/></listOfParameters>',
            "</kineticLaw></reaction></listOfReactions>",
            level=1,
        )
        self.assert_values(content, A=10 / exp(1), B=15 * (1 - exp(-1)), y=2.302585093 - 1 + 2 + 9, z=exp(-1))

    def test_a_local_parameter_shadows_a_global_one(self):
        content = model(decay(local='<listOfParameters><parameter id="k" value="2"/></listOfParameters>'))
        self.assert_values(content, A=10 * exp(-2), k=1)
        self.assert_values(content, "--set", "r.k=3", A=10 * exp(-3))

    def test_stoichiometry_math(self):
        product = f'<speciesReference species="B"><stoichiometryMath>{formula("3 * k")}</stoichiometryMath>'
        self.assert_values(model(decay(product=product + "</speciesReference>")), B=30 * (1 - exp(-1)))

    def test_a_reference_with_an_id_is_a_symbol(self):
        start = listed("InitialAssignments", [f'<initialAssignment symbol="n">{formula(4)}</initialAssignment>'])
        content = model(start, decay(product='<speciesReference id="n" species="B"/>'), level=3)
        self.assert_values(content, B=40 * (1 - exp(-1)))

    def test_the_conversion_factor_of_a_species_wins_over_the_models(self):
        parts = CELL, species(A=10, B=0), parameters(k=1, all=2, own=6).replace("false", "true"), decay()
        content = document(*parts, attributes='conversionFactor="all"')
        content = content.replace('id="B"', 'id="B" conversionFactor="own"')
        self.assert_values(content, A=10 * exp(-2), B=30 * (1 - exp(-2)))

    def test_rate_of_a_species(self):
        self.assert_values(model(rules(y=RATE_OF), decay(), level=3), y=-10 * exp(-1))

    def test_rate_of_as_copasi_writes_it(self):
        meaning = "http://en.wikipedia.org/wiki/Derivative"
        mark = f'<symbols xmlns="http://sbml.org/annotations/symbols" definition="{meaning}"/>'
        stand_in = core.functions(rateOf="<notanumber/>").replace("<math", f"<annotation>{mark}</annotation><math")
        self.assert_values(model(stand_in, rules(y=core.call("rateOf", "<ci>A</ci>")), decay()), y=-10 * exp(-1))

    def test_level_2_events_wait_for_a_change(self):
        change = listed("EventAssignments", [f'<eventAssignment variable="y">{formula("y + time")}</eventAssignment>'])
        late = f"<event><trigger>{formula('time > 0.25')}</trigger><delay>{formula(0.5)}</delay>{change}</event>"
        never = f"<event><trigger>{formula('time >= 0')}</trigger>{change.replace('plus', 'power')}</event>"
        self.assert_values(model(listed("Events", [late, never])), y=0.25)

    def test_submodels_are_flattened(self):
        inner = CELL + species(A=10, B=0) + parameters(k=1) + decay()
        slower = parameters(slow=4).replace("false", "true")
        content = document(
            slower, submodel("inner", 'comp:timeConversionFactor="slow"'), root=COMP, after=definitions(inner=inner)
        )
        self.assert_values(content, sub__A=10 * exp(-0.25))

    def test_faults_that_leave_the_kinetics_alone(self):
        layout = "http://www.sbml.org/sbml/level3/version1/layout/version1"
        extras = "<notes>no XHTML</notes><layout:listOfLayouts><layout:nonsense/></layout:listOfLayouts><listOfEvents/>"
        root = f'xmlns:layout="{layout}" layout:required="false"'
        content = model(decay(attributes='metaid="1 2" sboTerm="none" fast="false"'), extras, level=3, root=root)
        self.assert_values(content, A=10 * exp(-1))


class Refusals(core.Case):
    def test_features_are_named(self):
        bounds = parameters(LOWER_BOUND=0, UPPER_BOUND=1, OBJECTIVE_COEFFICIENT=0, FLUX_VALUE=0)
        qual = 'xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" qual:required="true"'
        for words, content in {
            "algebraic rules": model(listed("Rules", [f"<algebraicRule>{formula('y - 1')}</algebraicRule>"])),
            "reaction 'r': fast reactions": model(decay(attributes='fast="true"')),
            "no kinetic law": model('<listOfReactions><reaction id="r"/></listOfReactions>'),
            "flux-balance": model(decay("FLUX_VALUE", local=bounds)),
            "no kinetics": document(),
            "package 'qual'": model("<qual:listOfTransitions/>", level=3, root=qual),
            "Level 4 Version 4": model().replace('level="2"', 'level="4"'),
        }.items():
            with self.subTest(words):
                self.assert_refused(4, words, content)

    def test_invalid_models_are_told_by_line_and_element(self):
        good = model(decay())
        unit = '<unitDefinition id="{}"><listOfUnits><unit kind="mole" scale="{}"/></listOfUnits></unitDefinition>'
        units = listed("UnitDefinitions", [unit.format("other", "-6"), unit.format("substance", "-3,0")])
        for words, content in {
            "line 11, parameter 'k': value=\"1,5\" is not a number": good.replace('value="1"', 'value="1,5"'),
            'size="10 nm" is not a number': good.replace('size="2"', 'size="10 nm"'),
            "line 6, species 'A': this id is also in use on line 12": good.replace('id="y"', 'id="A"'),
            'species="C" names no species': good.replace('species="B"', 'species="C"'),
            "'k' is used but has no value": good.replace(' value="1"', ""),
            "stochiometry": good.replace('species="B"', 'species="B" stochiometry="2"'),
            'scale="-3,0" is not a number': document(units, parameters(k=1), level=2),
            "an id must be letters": good.replace('id="y"', 'id="y,z"'),
            "listOfRuls": model("<listOfRuls/>"),
            "another rule sets the same symbol": model(rules(y=1, k=2).replace('"k"', '"y"')),
        }.items():
            with self.subTest(words):
                self.assert_refused(3, words, content)

    def test_other_files_are_never_read(self):
        other = self.write(model(decay(), level=3), "other.xml")
        external = (
            f'<comp:listOfExternalModelDefinitions><comp:externalModelDefinition comp:id="far" comp:source="{other}"/>'
            "</comp:listOfExternalModelDefinitions>"
        )
        self.assert_refused(4, "external model definitions", document(submodel("far"), root=COMP, after=external))

    def test_a_replacement_must_lead_somewhere(self):
        def replacing(reference):
            link = f"<comp:listOfReplacedElements><comp:replacedElement {reference}/></comp:listOfReplacedElements>"
            outer = listed("Parameters", [f'<parameter id="k" value="3" constant="false">{link}</parameter>'])
            inner = parameters(k=1, y=0) + rules(y="k")
            return document(outer, submodel("inner"), root=COMP, after=definitions(inner=inner))

        good = 'comp:submodelRef="sub" comp:idRef="k"'
        self.assertEqual(self.solve(replacing(good), "--select", "sub__y")["sub__y"], 3)
        self.assert_refused(3, "'typo'", replacing(good.replace('"k"', '"typo"')))
        self.assert_refused(3, "'typo'", replacing(good.replace('"sub"', '"typo"')))
        self.assert_refused(3, "submodelRef", replacing('comp:idRef="k"'))

    def test_submodels_end(self):
        loop = definitions(a=submodel("b"), b=submodel("a"))
        self.assert_refused(3, "holds itself", document(submodel("a"), root=COMP, after=loop))
        chain = definitions(m30="", **{f"m{n}": submodel(f"m{n + 1}") for n in range(30)})
        self.assert_refused(4, "submodels exceeds the limit of 20", document(submodel("m0"), root=COMP, after=chain))

    def test_a_faulty_annotation_is_never_passed_over(self):
        for status, words, text in [
            (3, 'raduis="5nm": there is no such setting', annotation('raduis="5nm"')),
            (3, 'radius="5s"', annotation('radius="5s"')),
            (3, "hcp or fcc", annotation('lattice="bcc"')),
            (3, "three whole numbers", annotation('size="4x4"')),
            (3, "below 1", annotation('crowding="30"')),
            (3, "must not be negative", annotation("", '<diffusion value="-1"/>')),
            (3, "no attribute 'specie'", annotation("", '<diffusion specie="A" value="1"/>')),
            (3, "no element <diffuse>", annotation("", "<diffuse/>")),
            (4, "urn:hexcyte:settings:2", annotation("").replace(":1", ":2")),
        ]:
            with self.subTest(words):
                self.assert_refused(status, words, document(text, parameters(k=1)))


if __name__ == "__main__":
    unittest.main()

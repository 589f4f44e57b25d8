"""Changes to models, and what the targets of variables mean."""

import unittest

from support import sbml, sedml
from support.sedml import change, decayed, document, generator, model, target, task, variable

TIMES = range(5)


class Changes(sedml.Case):
    def changed(self, *changes):
        return self.perform(document(models=[model(changes=changes)]))["A"]

    def test_a_derived_model_leaves_its_base_alone(self):
        models = [model(changes=[change("A", "initialAmount", 10)]), model("fast", "#m", [change("k", "value", 2)])]
        generators = [generator(name, "A", variable("A", name)) for name in "ut"]
        table = self.perform(document(models=models, tasks=[task(), task("u", "fast")], generators=generators))
        self.assert_close(table["t"], (decayed(time, start=5) for time in TIMES))
        self.assert_close(table["u"], (decayed(time, 2, 5) for time in TIMES))

    def test_a_concentration_replaces_a_stated_amount(self):
        for attribute in ("initialConcentration", None):
            self.assert_close(self.changed(change("A", attribute, 8)), (decayed(time, start=8) for time in TIMES))

    def test_a_computed_change_sees_the_changes_before_it(self):
        computed = (
            f'<computeChange target="{target("k", "value")}">{sbml.listed("Variables", [variable("A", None)])}'
            f'<listOfParameters><parameter id="p" value="10"/></listOfParameters>{sbml.math("A / p")}</computeChange>'
        )
        found = self.changed(change("A", "initialAmount", 6), computed)
        self.assert_close(found, (decayed(time, 0.3, 3) for time in TIMES))

    def test_xml_is_added_replaced_and_removed(self):
        faster = '<newXML><parameter id="k" value="1" constant="true"/></newXML>'
        found = self.changed(f'<changeXML target="{target("k")}">{faster}</changeXML>')
        self.assert_close(found, (decayed(time, 1) for time in TIMES))
        source = sbml.reaction("source", "-> A", "2", [])
        added = f'<addXML target="//sbml:listOfReactions"><newXML>{source}</newXML></addXML>'
        found = self.changed(added, f'<removeXML target="{target("r1")}"/>')
        self.assert_close(found, (500 + time for time in TIMES))

    def test_a_change_that_a_rule_overrides_is_reported(self):
        self.write(sbml.model({"A": 1, "B": 0}, [("A -> B", "k * A")], parameters={"k": 1}, rules={"k": 2}))
        self.changed(change("k", "value", 3))
        self.assertIn("the change to 'k' has no effect", self.messages)

    def test_a_change_may_replace_a_formula(self):
        formula = f'<initialAssignment symbol="A">{sbml.math(6)}</initialAssignment>'
        assignment = sbml.listed("InitialAssignments", [formula])
        self.write(sedml.DECAY.replace("<listOfReactions>", assignment + "<listOfReactions>"))
        for place in ("//sbml:initialAssignment[@symbol='A']", target("A"), target("A", "initialConcentration")):
            found = self.changed(f'<computeChange target="{place}">{sbml.math(42)}</computeChange>')
            self.assert_close(found, (decayed(time, start=42) for time in TIMES))
        edited = document(models=[model(changes=[change("A", "initialConcentration", 42)])])
        self.assertEqual(self.perform(edited)["A"][0], 6)
        by_vcell = edited.replace("<sedML", '<sedML xmlns:vcml="http://sourceforge.net/projects/vcell/vcml"')
        self.assertEqual(self.perform(by_vcell)["A"][0], 42)
        self.assertIn("takes the place of its initial assignment", self.messages)

    def test_a_change_that_misses_is_an_error(self):
        cases = {
            "matches nothing": change("q", "value", 1),
            "has no attribute 'valeu'": change("k", "valeu", 1),
            "exactly one element": '<changeAttribute target="//sbml:species/@initialAmount" newValue="1"/>',
            "is not an XPath": '<changeAttribute target="//nowhere:x[f(" newValue="1"/>',
            "with its changes": change("k", "value", "1,5"),
            "not all of it": '<removeXML target="/sbml:sbml"/>',
        }
        for words, entry in cases.items():
            with self.subTest(words):
                self.assert_refused(3, words, document(models=[model(changes=[entry])]))

    def test_derived_models_count_towards_a_limit_on_size(self):
        self.write(sedml.DECAY + " " * (16 << 20))
        chain = [*(model(f"m{n}", f"#m{n + 1}") for n in range(32)), model("m32")]
        self.assert_refused(4, "exceed the limit of 512 MiB", document(models=chain, tasks=[task(of="m0")]))

    def test_models_that_cannot_be_read(self):
        self.assert_refused(3, "derived from itself", document(models=[model(source="n"), model("n", "m")]))
        self.assert_refused(4, "language:cellml", document(models=[model(language="urn:sedml:language:cellml")]))


class Targets(sedml.Case):
    def test_measures_of_a_species(self):
        terms = {"amount": "KISAO:0000836", "number": "KISAO:0000837", "concentration": "KISAO:0000838"}
        generators = [
            generator(name, "A", variable("A", attributes=f'symbol="{term}"')) for name, term in terms.items()
        ]
        table = self.perform(document(generators=generators + sedml.observed("t", "r1", "cell")))
        for name, factor in {"amount": 2, "number": 2, "concentration": 1, "r1": 1}.items():
            self.assert_close(table[name], (factor * decayed(time) for time in TIMES))
        self.assertEqual(table["cell"], [2] * 5)

    def test_a_rate_of_change_is_refused(self):
        rate = generator("rate", "A", variable("A", attributes='term="KISAO:0000834"'))
        self.assert_refused(4, "'KISAO:0000834' of 'A' is not supported", document(generators=[rate]))

    def test_a_local_parameter_is_not_the_global_one_of_its_name(self):
        local = '<listOfLocalParameters><localParameter id="k" value="9"/></listOfLocalParameters>'
        self.write(sedml.DECAY.replace("</kineticLaw>", local + "</kineticLaw>"))
        scan = sedml.repeated("r", [sedml.vector("x", 1)], [sedml.set_value("k", "x")])
        table = self.perform(document(tasks=[task(), scan.replace(target("k"), "//sbml:localParameter")]))
        self.assert_close(table["A"], (decayed(time, 1) for time in TIMES))

    def test_a_prefix_may_be_bound_to_another_level(self):
        content = (
            document().replace("sbml:", "s:").replace("<sedML", '<sedML xmlns:s="http://www.sbml.org/sbml/level2"')
        )
        self.assert_close(self.perform(content)["A"], map(decayed, TIMES))


if __name__ == "__main__":
    unittest.main()

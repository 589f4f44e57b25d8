"""Steady states, against closed forms."""

import math
import unittest

from support import sbml, sedml
from support.sedml import course, document, repeated, set_value, task, vector

STEADY = '<steadyState id="s"><algorithm kisaoID="KISAO:0000282"/></steadyState>'
BINDING = [("A + B -> C", "k * A * B"), ("C -> A + B", "C")]


class SteadyStates(sedml.Case):
    def assert_rests_at(self, expected, species, reactions=(), settles=True, **parts):
        self.write(sbml.model(species, reactions, **parts))
        table = self.perform(document(simulations=[STEADY], generators=sedml.observed("t", *expected)))
        for name, value in expected.items():
            self.assertEqual(len(table[name]), 1)
            self.assertAlmostEqual(table[name][0], value, delta=1e-9 * abs(value), msg=name)
        self.assertEqual("not seen to settle" not in self.messages, settles, self.messages)

    def test_totals_are_conserved_in_any_units(self):
        bound = (6 - math.sqrt(12)) / 2
        for unit in (1, 1e-20, 1e20):
            expected = {"A": (3 - bound) * unit, "B": (2 - bound) * unit, "C": bound * unit}
            self.assert_rests_at(expected, {"A": 3 * unit, "B": 2 * unit, "C": 0}, BINDING, parameters={"k": 1 / unit})

    def test_compartments_of_unequal_size(self):
        species, sizes = {"A": (10, "big"), "B": (0, "small")}, {"big": 4, "small": 1}
        self.assert_rests_at({"A": 2, "B": 2}, species, [("A -> B", "A - B")], compartments=sizes)

    def test_a_slow_process_is_not_taken_for_none(self):
        reactions = [("A -> B", "A - B"), ("B -> C", "1e-9 * B")]
        self.assert_rests_at({"A": 0, "B": 0, "C": 5}, {"A": 5, "B": 0, "C": 0}, reactions)

    def test_a_pair_that_dies_out_ever_more_slowly(self):
        self.assert_rests_at({"A": 0, "B": 2}, {"A": 4, "B": 0}, [("2 A -> B", "A * A")])

    def test_the_state_is_the_one_that_the_model_reaches(self):
        for start, end in ((1.9, 1), (2.1, 3)):
            self.assert_rests_at({"A": end}, {"A": start}, [("-> A", "(1 - A) * (A - 2) * (A - 3)")])
        self.assert_rests_at({"A": 7}, {"A": 1e-12}, [("-> A", "A * (7 - A)")])

    def test_states_that_are_not_isolated(self):
        reactions = [("A -> B", "A"), ("A -> C", "3 * A"), ("B -> C", "k * B")]
        self.assert_rests_at({"A": 0, "B": 2, "C": 6}, {"A": 8, "B": 0, "C": 0}, reactions, parameters={"k": 0})

    def test_a_law_with_a_root_of_what_dies_out(self):
        self.assert_rests_at({"A": 0, "B": 1}, {"A": 1, "B": 0}, [("A ->", "A"), ("-> B", "1 + A**1.5 - B")])

    def test_rules_and_rates(self):
        rules = {"p'": "-2 - p", "q": "p * p"}
        parts = {"parameters": {"p": 1, "q": 0}, "rules": rules}
        self.assert_rests_at({"p": -2, "A": 2, "r2": 4}, {"A": 0}, [("-> A", "q"), ("A ->", "2 * A")], **parts)

    def test_an_oscillator_gives_its_unstable_state_with_a_warning(self):
        brusselator = [("-> A", "1"), ("A -> B", "3 * A"), ("B -> A", "A * A * B"), ("A ->", "A")]
        self.assert_rests_at({"A": 1, "B": 3}, {"A": 2, "B": 1}, brusselator, settles=False)

    def test_a_model_without_one_fails(self):
        self.write(sbml.model({"A": 1, "B": 0}, [("-> A", "1")]))
        experiment = self.write(document(simulations=[STEADY]), "e.sedml")
        self.assert_fails(1, "no steady state was found", "run", experiment, "-o", self.results)

    def test_a_product_that_grows_ever_more_slowly_is_not_called_settled(self):
        reactions = [("2 A ->", "A * A"), ("-> B", "A")]
        self.assert_rests_at({"A": 0}, {"A": 1, "B": 0}, reactions, settles=False)

    def test_a_rule_that_reads_the_time_has_no_steady_value(self):
        self.write(sbml.model({"A": 1}, [("A ->", "A")], parameters={"p": 0}, rules={"p": "time + 1"}))
        table = self.perform(document(simulations=[STEADY], generators=sedml.observed("t", "A", "p")))
        self.assertEqual((table["A"], math.isnan(table["p"][0])), ([0], True))
        self.assertIn("'p' reads the time", self.messages)

    def test_time_and_events_are_refused(self):
        self.write(sbml.model({"A": 1, "B": 0}, [("A ->", "A if time > 5 else 0")]))
        self.assert_refused(4, "whose rates read the time", document(simulations=[STEADY]))
        self.write(sbml.model({"A": 1, "B": 0}, [("A ->", "A")], events=[("A < 0.5", {"A": 1})]))
        self.assert_refused(4, "with events", document(simulations=[STEADY]))

    def test_a_scan_and_a_time_course_that_starts_from_rest(self):
        self.write(sbml.model({"A": 0, "B": 0}, [("-> A", "k"), ("A ->", "A")], parameters={"k": 4}))
        scan = repeated("r", [vector("x", 1, 2)], [set_value("k", "x")])
        self.assert_close(self.perform(document(simulations=[STEADY], tasks=[task(), scan]))["A"], [1, 2])
        step = repeated("r", [vector("x", 1)], subtasks=["t", "u"]).replace(
            'order="1"/>', f'order="1">{sbml.listed("Changes", [set_value("k", 0)])}</subTask>'
        )
        content = document(simulations=[STEADY, course("z", 1, 1)], tasks=[task(), task("u", simulation="z"), step])
        self.assert_close(self.perform(content, ranks=2)["A"], [4, 4, 4 / math.e])


if __name__ == "__main__":
    unittest.main()

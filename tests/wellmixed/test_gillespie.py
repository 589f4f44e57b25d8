"""The Gillespie solver against known distributions. Means may be off by four standard errors."""

import json
import math
import unittest

from support import program, sbml

REPLICATES = 2000


class Gillespie(program.Case):
    def ensemble(self, model, end, *arguments):
        arguments = ["-t", end, "-n", 1, "--replicates", REPLICATES, "--seed", 1, "--units", "count", *arguments]
        table = program.run(self.write(model), "--solver", "ssa", *arguments)
        return {name: column[-1] for name, column in table.items()}

    def assert_moments(self, found, name, mean, variance):
        self.assertAlmostEqual(found[f"{name}-mean"], mean, delta=4 * math.sqrt(variance / REPLICATES))
        self.assertAlmostEqual(found[f"{name}-sd"] ** 2 / variance, 1, delta=5 * math.sqrt(2 / REPLICATES))

    def assert_poisson(self, found, name, mean):
        self.assert_moments(found, name, mean, mean)

    def assert_binomial(self, found, name, count, chance):
        self.assert_moments(found, name, count * chance, count * chance * (1 - chance))

    def assert_stops(self, words, model, *options):
        self.assert_fails(1, words, "run", self.write(model), "--solver", "ssa", "-t", 10, "--seed", 1, *options)

    def test_birth_and_death(self):
        model = sbml.model({"A": 0}, [("-> A", 20), ("A ->", "A * cell")], volume=3)
        self.assert_poisson(self.ensemble(model, 1), "A", 20 * (1 - math.exp(-1)))

    def test_many_channels_fire_in_proportion(self):
        reactions = [(f"-> S{n}", n / 100) for n in range(100)]
        found = self.ensemble(sbml.model({f"S{n}": 0 for n in range(100)}, reactions), 5)
        self.assertEqual(found["S0-mean"], 0)
        for n in (31, 63, 64, 99):
            self.assert_poisson(found, f"S{n}", n / 20)

    def test_a_molecule_does_not_meet_itself(self):
        for law in ("0.5 * A * A", "A * (A - 1) / 2"):
            found = self.ensemble(sbml.model({"A": 2, "B": 0}, [("2 A -> B", law)]), 0.7)
            self.assert_binomial(found, "B", 1, 1 - math.exp(-0.7))

    def test_nor_does_it_in_mass_action_of_higher_order(self):
        for start, equation, law in (
            ({"A": 3, "B": 0}, "3 A -> B", "A * A * A / 6"),
            ({"A": 2, "B": 0, "C": 1}, "2 A + C -> 2 A + B", "A * A * C / 2"),
        ):
            found = self.ensemble(sbml.model(start, [(equation, law)]), 0.7)
            self.assert_binomial(found, "B", 1, 1 - math.exp(-0.7))

    def test_a_steep_response_is_taken_as_written(self):
        found = self.ensemble(sbml.model({"A": 1, "B": 0}, [("-> B", "6 * A * A / (1 + A * A)")]), 1)
        self.assert_poisson(found, "B", 3)

    def test_a_law_follows_the_rules_behind_it(self):
        model = sbml.model({"A": 40, "B": 0}, [("-> B", "left")], parameters={"left": 0}, rules={"left": "abs(A - B)"})
        self.assert_binomial(self.ensemble(model, 1), "B", 40, 1 - math.exp(-1))

    def test_laws_that_change_with_time(self):
        reactions = [("A ->", "2 * time * A"), ("-> B", "10 * sin(time) ** 2"), ("-> C", 30)]
        found = self.ensemble(sbml.model({"A": 30, "B": 0, "C": 0}, reactions), 1)
        self.assert_binomial(found, "A", 30, math.exp(-1))
        self.assert_poisson(found, "B", 5 - 2.5 * math.sin(2))
        self.assert_poisson(found, "C", 30)

    def test_a_short_pulse(self):
        model = sbml.model({"A": 0}, [("-> A", "1e4 if time > 700 and time < 700.001 else 0")])
        self.assert_poisson(self.ensemble(model, 1000), "A", 10)

    def test_a_rate_rule_drives_a_reaction(self):
        model = sbml.model({"A": 0}, [("-> A", "x")], parameters={"x": 20}, rules={"x'": "-x"})
        self.assert_poisson(self.ensemble(model, 2), "A", 20 * (1 - math.exp(-2)))

    def test_a_count_drives_a_rate_rule(self):
        # x adds up 50 exponential lifetimes.
        model = sbml.model({"A": 50}, [("A ->", "A")], parameters={"x": 0}, rules={"x'": "A"})
        self.assert_moments(self.ensemble(model, 30, "--select", "x"), "x", 50, 50)

    def test_many_firings_interrupt_equations_that_are_solved_exactly(self):
        count, rules = 20000, {"k'": 1, "x'": "B"}
        model = sbml.model(
            {"A": count, "B": count}, [("A ->", "k * A"), ("B ->", "B")], parameters={"k": 0, "x": 0}, rules=rules
        )
        table = program.run(self.write(model), "--solver", "ssa", "-t", 1, "--seed", 1, "--select", "A,x")
        # Each is a sum of independent terms between 0 and 1, whose variance is at most 1/4.
        self.assertAlmostEqual(table["A"][-1], count * math.exp(-0.5), delta=2 * math.sqrt(count))
        self.assertAlmostEqual(table["x"][-1], count * (1 - math.exp(-1)), delta=2 * math.sqrt(count))

    def test_a_growing_compartment_dilutes(self):
        model = sbml.model({"A": 40}, [("A ->", "A")], rules={"cell'": 1})
        model = model.replace('size="1" constant="true"', 'size="1" constant="false"')
        self.assert_binomial(self.ensemble(model, 2), "A", 40, 1 / 3)

    def test_a_trigger_sees_every_count(self):
        events = [("A == 30", {"when": "time"})]
        model = sbml.model({"A": 0}, [("-> A", 10)], parameters={"when": 0}, events=events)
        self.assert_moments(self.ensemble(model, 10, "--select", "when"), "when", 3, 0.3)

    def test_the_summary_counts_the_firings(self):
        model, summary = self.write(sbml.model({"A": 70}, [("2 A ->", 100)])), self.folder / "summary.json"
        program.run(model, "--solver", "ssa", "-t", 10, "--replicates", 3, "--summary", summary)
        self.assertEqual(json.loads(summary.read_text())["firings"], 3 * 35)

    def test_a_model_with_only_real_numbers_is_rescaled(self):
        model = self.write(sbml.model({"A": 0}, [("-> 0.5 A", 2)]).replace('"item"', '"mole"'))
        table = program.run(model, "--solver", "ssa", "-t", 1, "--seed", 1, "--molecules", 5000)
        self.assertAlmostEqual(table["A"][-1], 1, delta=4 / math.sqrt(10000))

    def test_counts_never_go_negative(self):
        found = self.ensemble(sbml.model({"A": 7}, [("2 A ->", 100)]), 1)
        self.assertEqual((found["A-mean"], found["A-sd"]), (1, 0))

    def test_equations_that_go_below_zero_draw_a_warning(self):
        model = self.write(sbml.model({"A": 70}, [("A ->", 100)]))
        for end, warned in ((0.6, False), (1, True)):
            errors = program.attempt("run", model, "--solver", "ssa", "-q", "-t", end).stderr
            self.assertEqual("'A' below zero" in errors, warned)

    def test_an_event_cannot_make_a_count_negative(self):
        self.assert_stops(
            "'A' would have -3 molecules at time 1", sbml.model({"A": 2}, events=[("time >= 1", {"A": -3})])
        )

    def test_bad_rates_are_named(self):
        for value, words in ((0, "is infinite at time 2"), (-1, "is NaN at time 2")):
            model = sbml.model(
                {"A": 0}, [("-> A", "1 / k ** 0.5")], parameters={"k": 1}, events=[("time >= 2", {"k": value})]
            )
            self.assert_stops(f"reaction 'r1' {words}", model)

    def test_a_rate_that_turns_negative_runs_backwards(self):
        model = sbml.model({"A": 40}, [("-> A", "k * A")], parameters={"k": 0}, events=[("time >= 1", {"k": -1})])
        self.assert_binomial(self.ensemble(model, 2), "A", 40, math.exp(-1))

    def test_an_explosion_ends(self):
        model = sbml.model({"A": 10}, [("-> A", "A * A * A")])
        self.assert_stops("'A'", model)
        self.assert_stops("reaction 'r1' fires so often", model, "--molecules", 10**12)


if __name__ == "__main__":
    unittest.main()

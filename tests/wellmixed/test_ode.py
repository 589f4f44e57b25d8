"""The ODE solver against closed forms."""

import math
import unittest

from support import program, sbml


class Ode(program.Case):
    def solve(self, model, end, steps=4, *arguments):
        return program.run(self.write(model), "--solver", "ode", "-t", end, "-n", steps, *arguments)

    def assert_follows(self, table, name, formula, tolerance=1e-7):
        peak = max(abs(formula(time)) for time in table["time"])
        for time, value in zip(table["time"], table[name], strict=True):
            self.assertAlmostEqual(value / peak, formula(time) / peak, delta=tolerance, msg=f"{name} at {time}")

    def assert_stops(self, words, model, end):
        self.assert_fails(1, words, "run", self.write(model), "--solver", "ode", "-t", end)

    def test_accuracy_does_not_depend_on_the_scale_of_a_species(self):
        model = sbml.model({"A": 1e20, "B": 1e-20}, [("A ->", "A"), ("B ->", "3 * B")])
        table = self.solve(model, 2)
        self.assert_follows(table, "A", lambda t: 1e20 * math.exp(-t))
        self.assert_follows(table, "B", lambda t: 1e-20 * math.exp(-3 * t))

    def test_robertson_problem(self):
        reactions = [("A -> B", "0.04 * A"), ("B -> C", "3e7 * B * B"), ("B -> A", "1e4 * B * C")]
        table = self.solve(sbml.model({"A": 1, "B": 0, "C": 0}, reactions), 40)
        self.assertAlmostEqual(table["A"][-1], 0.7158271, delta=1e-6)
        self.assertAlmostEqual(table["B"][-1], 9.185535e-6, delta=1e-11)

    def test_a_long_stiff_chain(self):
        count = 1500
        species = {f"S{n}": int(n == 0) for n in range(count)}
        reactions = [(f"S{n} -> S{n + 1}", f"{1e7 if n % 2 else 1} * S{n}") for n in range(count - 1)]
        table = self.solve(sbml.model(species, reactions), 4, 2, "--select", "S6")
        self.assert_follows(table, "S6", lambda t: t**3 * math.exp(-t) / 6, tolerance=1e-5)

    def test_a_growing_compartment_dilutes(self):
        model = sbml.model({"A": 8}, [("A ->", "A * cell")], rules={"cell'": 1}, volume=2)
        table = self.solve(model.replace('size="2" constant="true"', 'size="2" constant="false"'), 3)
        self.assert_follows(table, "A", lambda t: 8 * math.exp(-t) / (2 + t))

    def test_a_short_pulse_is_not_stepped_over(self):
        model = sbml.model({"A": 0}, [("-> A", "1e4 if time > 700 and time < 700.001 else 0")])
        self.assertAlmostEqual(self.solve(model, 1000)["A"][-1], 10, delta=1e-6)

    def test_a_law_that_starts_at_a_threshold(self):
        model = sbml.model({"X": 0, "Z": 0}, [("-> X", "1 - X"), ("-> Z", "1 if X >= 0.1 else 0")])
        self.assert_follows(self.solve(model, 4), "Z", lambda t: max(0, t + math.log(0.9)), tolerance=1e-6)

    def test_a_threshold_that_holds_the_solution(self):
        model = sbml.model({"X": 0}, [("-> X", "1 if X < 100 else 0"), ("X ->", "0.001 * X")])
        self.assertAlmostEqual(self.solve(model, 105.6)["X"][-1], 100, delta=1e-3)

    def test_rows_do_not_depend_on_one_another(self):
        model = sbml.model({"A": 9, "B": 0}, [("A -> B", "A * A")], events=[("A < 1", {"A": 5})])
        self.assertEqual(self.solve(model, 8, 2)["B"], self.solve(model, 8, 64)["B"][::32])

    def test_a_blow_up_ends_with_its_time(self):
        self.assert_stops("time 1", sbml.model({"A": 1}, [("-> A", "A * A")]), 2)

    def test_the_library_prints_nothing_among_the_rows(self):
        model = self.write(sbml.model({"A": 1}, [("-> A", "A * A")]))
        done = program.attempt("run", model, "--solver", "ode", "-t", 2, "-n", 5, "-q")
        self.assertEqual(program.columns(done.stdout)["time"], [0, 0.4, 0.8])
        self.assertEqual(len(done.stderr.splitlines()), 1, done.stderr)

    def test_an_undefined_rate_is_named(self):
        model = sbml.model({"A": 1, "B": 0}, [("A ->", "A"), ("-> B", "(2 - time) ** 0.5")])
        self.assert_stops("reaction 'r2' is NaN at time 2", model, 3)


if __name__ == "__main__":
    unittest.main()

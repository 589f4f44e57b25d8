"""Events and rate rules, which the two well-mixed solvers must treat alike."""

import math
import unittest

from support import program, sbml


def delayed(model, delay):
    return model.replace("</trigger>", f"</trigger><delay>{sbml.math(delay)}</delay>")


class Events(program.Case):
    def assert_ends_with(self, model, end, tolerance=1e-6, **expected):
        for solver in ("ode", "ssa"):
            arguments = ["--solver", solver, "-t", end, "-n", 1, "--seed", 1, "--select", ",".join(expected)]
            table = program.run(self.write(model), *arguments)
            for name, value in expected.items():
                self.assertAlmostEqual(table[name][-1], value, delta=tolerance, msg=f"{name} with {solver}")

    def assert_stops(self, words, model):
        for solver in ("ode", "ssa"):
            self.assert_fails(1, words, "run", self.write(model), "--solver", solver, "-t", 10)

    def test_a_time_trigger_is_exact_and_counts_in_its_own_row(self):
        model = sbml.model({"A": 0}, parameters={"when": 0}, events=[("time >= 0.3", {"when": "time", "A": 7})])
        self.assert_ends_with(model, 0.3, tolerance=0, when=0.3, A=7)

    def test_a_trigger_on_a_rate_rule(self):
        events = [("x < 0.5", {"when": "time"})]
        model = sbml.model({"A": 0}, parameters={"x": 1, "when": 0}, rules={"x'": "-x"}, events=events)
        self.assert_ends_with(model, 2, when=math.log(2), x=math.exp(-2))

    def test_an_event_resets_a_rate_rule(self):
        events = [("x > 1", {"x": 0, "A": "A + 1"})]
        model = sbml.model({"A": 0}, parameters={"x": 0}, rules={"x'": 1}, events=events)
        self.assert_ends_with(model, 5.25, A=5, x=0.25)

    def test_a_trigger_that_holds_only_briefly(self):
        model = sbml.model({"A": 0}, events=[("sin(time) > 0.999999", {"A": "A + 1"})])
        self.assert_ends_with(model, 100, A=16)

    def test_equality_holds_in_passing(self):
        events = [("time * time == 2", {"A": "A + 1"}), ("x * x == 3", {"B": "B + 1"})]
        model = sbml.model({"A": 0, "B": 0}, parameters={"x": 0}, rules={"x'": 0.7}, events=events)
        self.assert_ends_with(model, 5, A=1, B=1)

    def test_equality_does_not_hold_at_a_jump(self):
        model = sbml.model({"A": 0}, events=[("time - floor(time) == 0.3", {"A": "A + 1"})])
        self.assert_ends_with(model, 10.1, A=10)

    def test_a_delay_keeps_the_values_of_the_trigger_time(self):
        model = delayed(sbml.model({"A": 0}, parameters={"x": 0}, events=[("time >= 1", {"x": "time"})]), 2)
        self.assert_ends_with(model, 2.999, x=0)
        self.assert_ends_with(model, 3, x=1)

    def test_stiff_rate_rules(self):
        rules = {"x'": "-1e9 * (x - y)", "y'": "-y"}
        model = sbml.model({"A": 0}, parameters={"x": 0, "y": 1}, rules=rules)
        self.assert_ends_with(model, 2, tolerance=2e-5, x=math.exp(-2))

    def test_a_rate_rule_that_starts_at_a_threshold(self):
        rules = {"x'": "1 - x", "z'": "1 if x >= 0.1 else 0"}
        model = sbml.model({"A": 0}, parameters={"x": 0, "z": 0}, rules=rules)
        self.assert_ends_with(model, 4, z=4 + math.log(0.9))

    def test_an_event_loop_ends(self):
        events = [("time > 1 and x < 1", {"x": 2}), ("x > 1", {"x": 0})]
        self.assert_stops("without end at time 1", sbml.model({"A": 0}, parameters={"x": 0}, events=events))

    def test_events_that_crowd_together_end(self):
        events = [("time > last + 1e-13", {"last": "time"})]
        self.assert_stops("all but stopped", sbml.model({"A": 0}, parameters={"last": 1}, events=events))

    def test_a_negative_delay_is_named(self):
        self.assert_stops("delay -1 at time 1", delayed(sbml.model({"A": 0}, events=[("time >= 1", {"A": 1})]), -1))


if __name__ == "__main__":
    unittest.main()

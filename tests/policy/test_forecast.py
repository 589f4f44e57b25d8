"""The ODE pre-run of a spatial model sees what acts away from the centre of the box."""

import math
import unittest

from support import program, spatial

CAP = math.pi * 0.5**2 * (3 - 0.5) / 3  # um3 of the unit ball beyond x = 0.5
BALL = 4 * math.pi / 3


class Patterns(program.Case):
    def peak(self, model):
        return program.check(self.write(model), "-t", 2, "--particles", "A")["lattice"]["peak_molecules"]

    def test_a_source_counts_wherever_it_acts(self):
        cases = {
            "in the law": ("inside", "1000 if x > 0.5 else 0", 2000 * CAP),
            "for a while": ("inside", "1000 if x > 0.5 and time < 0.5 else 0", 500 * CAP),
            "through a rule": ("inside", "1000 * lamp", 2000 * CAP),
            "two patterns together": ("inside", "1000 * lamp * time * (1 if x > 0 else 0)", 2000 * CAP),
            "only at the centre": ("inside", "1e5 if x**2 + y**2 + z**2 < 0.01 else 0", 200 * BALL),
            "on a membrane": ("skin", "100 if x > 0.5 else 0", 200 * math.pi),
        }
        for name, (where, law, molecules) in cases.items():
            with self.subTest(name):
                lamp = {"parameters": [spatial.parameter("lamp", 0)], "rules": {"lamp": "1 if x > 0.5 else 0"}}
                model = spatial.ball({"A": (where, 0, 1)}, [(where, "-> A", law)], **lamp)
                self.assertAlmostEqual(self.peak(model) / molecules, 1, delta=0.02)

    def test_a_pattern_that_an_event_adds_counts(self):
        model = spatial.ball({"A": ("inside", 0, 1)})
        model = spatial.extended(model, events=[("time > 1", {"A": "1000 if x > 0.5 else 0"})])
        self.assertAlmostEqual(self.peak(model) / (1000 * CAP), 1, delta=0.02)

    def test_a_source_that_holds_a_level_does_not_stop_it(self):
        laws = [("inside", "-> A", "1e6 if x > 0.5 and A < 1000 else 0"), ("inside", "A ->", "A")]
        plan = program.check(self.write(spatial.ball({"A": ("inside", 0, 1)}, laws)), "-t", 2, "--particles", "A")
        self.assertAlmostEqual(plan["lattice"]["peak_molecules"] / (1000 * BALL), 1, delta=0.02)
        self.assertNotIn("pre-run", " ".join(plan["warnings"]))

    def test_a_threshold_away_from_the_centre_is_not_left_to_noise(self):
        """Cells with about 130 molecules would often be below the level, and take in too many."""
        laws = [("inside", "-> A", "1e6 if x > 0.5 and A < 600 else 0"), ("inside", "A ->", "0.1 * A")]
        plan = program.check(self.write(spatial.ball({"A": ("inside", 600, 1)}, laws)), "-t", 2)
        self.assertEqual(plan["species"][0]["form"], "field")


if __name__ == "__main__":
    unittest.main()

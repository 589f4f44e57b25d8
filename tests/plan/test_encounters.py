"""Collision probabilities, walks and intervals, against the formulas of the rate theory."""

import math
import re
import unittest

from support import program, sbml

RADIUS = 0.01  # um
SIDE = 60
VOLUME = SIDE**3 * 4 * math.sqrt(2) * RADIUS**3
LATTICE = ("-t", 1, "--size", f"{SIDE}x{SIDE}x{SIDE}", "--radius", RADIUS)
LIMIT = 1 / 0.256318 - 1
TAU = 2 * RADIUS**2 / 3  # at 1 um2/s


def bare(rate, diffusion):
    return rate / (6 * math.sqrt(2) * diffusion * RADIUS)


def inverted(rate, diffusion):
    return bare(rate, diffusion) / (1 - bare(rate, diffusion) / LIMIT)


class Encounters(program.Case):
    def model(self, *reactions):
        laws = [(equation, f"cell*({law})") for equation, law in reactions]
        return self.write(sbml.model({"A": 300, "B": 200, "C": 0, "E": 0}, laws, volume=VOLUME))

    def plan(self, reactions, *options, walls="periodic"):
        return program.check(self.model(*reactions), *LATTICE, "--boundary", walls, *options)

    def assert_probabilities(self, plan, *expected):
        for reaction, wanted in zip(plan["reactions"], expected, strict=True):
            self.assertAlmostEqual(reaction["probability"] / wanted, 1, places=6)

    def test_an_intrinsic_constant_follows_collins_and_kimball(self):
        plan = self.plan([("A + B -> C", "0.05*A*B")], "-D", "A=1", "-D", "B=3", "--rates", "intrinsic")
        self.assert_probabilities(plan, bare(0.05, 4))

    def test_an_effective_constant_is_inverted(self):
        self.assert_probabilities(self.plan([("A + B -> C", "0.05*A*B")], "-D", 1), inverted(0.05, 2))

    def test_a_pair_of_one_species_counts_its_diffusion_once(self):
        self.assert_probabilities(self.plan([("2 A -> C", "0.05*A*A")], "-D", 1), inverted(0.05, 1))

    def test_an_immobile_partner_adds_nothing(self):
        plan = self.plan([("A + B -> C", "0.05*A*B")], "-D", 1, "-D", "B=0")
        self.assert_probabilities(plan, inverted(0.05, 1))
        self.assertIsNone(plan["species"][1]["interval_s"])

    def test_competing_channels_share_one_depletion(self):
        plan = self.plan([("A + B -> C", "0.03*A*B"), ("B + A -> E", "0.06*A*B")], "-D", 1)
        self.assert_probabilities(plan, inverted(0.09, 2) / 3, inverted(0.09, 2) * 2 / 3)

    def test_reactants_that_both_survive_deplete_nothing(self):
        self.assert_probabilities(self.plan([("-> C", "0.05*A*B")], "-D", 1), bare(0.05, 2))

    def test_walls_take_hops_away(self):
        reactions, options = [("A + B -> C", "0.05*A*B")], ("-D", 1, "--rates", "intrinsic")
        walled = self.plan(reactions, *options, walls="reflect")["reactions"][0]["probability"]
        # Each of the six faces turns back three of the twelve hops of its voxels.
        self.assertAlmostEqual(bare(0.05, 2) / walled, 1 - 6 * 3 / 12 / SIDE, delta=0.001)

    def test_a_probability_above_one_shortens_the_walks_of_its_reactants_alone(self):
        plan = self.plan([("A + B -> C", "0.5*A*B")], "-D", 1, "--rates", "intrinsic")
        intervals = [species["interval_s"] / TAU for species in plan["species"]]
        for found, wanted in zip(intervals, [1 / bare(0.5, 2)] * 2 + [1, 1], strict=True):
            self.assertAlmostEqual(found, wanted)

    def test_a_far_higher_probability_keeps_the_steps_if_the_partners_are_rare(self):
        def step(equation, *options):
            plan = self.plan([(equation, "A*B")], "-D", 1, "--rates", "intrinsic", *options)
            return plan["species"][0]["interval_s"] / TAU

        self.assertAlmostEqual(step("A + B -> C"), 1)
        self.assertAlmostEqual(step("A + B -> C", "--set", "B=2000"), 1 / bare(1, 2))
        self.assertAlmostEqual(step("-> C"), 1 / bare(1, 2))

    def test_dissociation_is_scaled_with_its_binding_unless_that_has_rivals(self):
        reactions = [("A + B -> C", "0.1*A*B - 2*C")]
        text = program.output("check", self.model(*reactions), *LATTICE, "--boundary", "periodic", "-D", 1)
        rate = float(re.search(r"first-order, ([\d.]+) /s$", text, re.MULTILINE)[1])
        self.assertAlmostEqual(rate, 2 * inverted(0.1, 2) / bare(0.1, 2), delta=0.005)
        rivals = self.model(*reactions, ("A + B -> E", "0.1*A*B"))
        self.assertIn("first-order, 2 /s, no rebinding", program.output("check", rivals, *LATTICE, "-D", 1))
        self.assertIn("first-order, 2 /s\n", program.output("check", rivals, *LATTICE, "--rates", "intrinsic"))

    def test_a_given_coefficient_beyond_the_limit_is_refused_with_one_that_works(self):
        model = self.model(("A + B -> C", "A*B"))
        done = self.assert_fails(4, "'r1'", "check", model, *LATTICE, "--boundary", "periodic", "-D", 1)
        least = float(re.search(r"more than ([\d.]+) um2/s", done.stderr)[1])
        self.assertAlmostEqual(least, bare(1, 1) / LIMIT, delta=0.01)
        program.check(model, *LATTICE, "--boundary", "periodic", "-D", least / 2 * 1.01)
        self.assert_fails(4, "does not move", "check", model, *LATTICE, "-D", 0)

    def test_a_default_coefficient_is_raised_and_reported(self):
        plan = self.plan([("A + B -> C", "A*B")])
        diffusion = plan["species"][0]["diffusion_um2_s"]
        self.assert_probabilities(plan, inverted(1, 2 * diffusion))
        self.assertLessEqual(plan["reactions"][0]["probability"], 1)
        self.assertTrue(any(f"raised to {diffusion:g} um2/s" in note for note in plan["notes"]))

    def test_turns_are_short_against_the_life_of_a_complex(self):
        plan = self.plan([("A + B -> C", "0.05*A*B - 2000*C")], "-D", 1)
        self.assertLessEqual(plan["lattice"]["reaction_interval_s"] * 2000, 0.02)
        self.assertLessEqual(plan["species"][0]["interval_s"] * 2000, 0.02)
        self.assertIsNone(plan["lattice"]["census_interval_s"])

    def test_censuses_are_short_against_what_both_sides_change(self):
        plan = self.plan([("A -> B", "50*A"), ("B -> A", "5000*B/(100 + B)")], "-D", 1, "--msd", "A")
        self.assertLessEqual(plan["lattice"]["census_interval_s"] * 50, 0.02)


if __name__ == "__main__":
    unittest.main()

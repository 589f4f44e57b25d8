"""Plans for models with a geometry."""

import math
import unittest

from support import program, spatial

RADIUS = 0.05  # um
TAU = 2 * RADIUS**2 / 3  # at 1 um2/s
SPECIES = {"A": ("inside", 50, 1), "B": ("outside", 20, 1), "M": ("skin", 2, 0), "N": ("skin", 2, 0)}


class Shapes(program.Case):
    def plan(self, model, *options):
        return program.check(self.write(model), "-t", 0.1, *options)

    def test_a_long_run_spends_on_exclusion_the_error_that_walls_leave(self):
        model = self.write(spatial.ball({"A": ("inside", 2000, 1)}, radius=1, half=1.1))
        shares = []
        for end in (0.1, 1000):
            plan = program.check(model, "-t", end, "--msd", "A")
            voxels = next(one["voxels"] for one in plan["compartments"] if one["id"] == "inside")
            shares.append(plan["species"][0]["count"] / voxels)
        self.assertTrue(shares[0] <= 0.02 < shares[1] <= 0.04, shares)

    def test_the_estimate_counts_the_set_up_once(self):
        model = spatial.ball(SPECIES)
        one, two, three = (self.plan(model, "--replicates", n)["expected_core_seconds"] for n in (1, 2, 3))
        self.assertAlmostEqual(three - two, two - one)
        self.assertTrue(0 < two - one < one / 2)

    def test_each_local_reaction_gets_its_kind(self):
        kinds = {
            ("skin", "A -> B", "0.1*A"): "crossing",
            ("skin", "A -> M", "0.1*A"): "crossing",
            ("skin", "M -> A + B", "M"): "first-order",
            ("skin", "-> B", "3"): "zeroth-order",
            ("skin", "B + M -> N", "0.01*B*M"): "collision",
            ("skin", "A + B -> M", "0.01*A*B"): "local propensity",
            ("inside", "A ->", "A/(1 + A)"): "local propensity",
            ("inside", "A ->", "A*x**2"): "local propensity",
            ("skin", "M + N -> A", "0.01*M*N"): "local propensity",
        }
        plan = self.plan(spatial.ball(SPECIES, kinds), "--radius", RADIUS)
        self.assertEqual([reaction["kind"] for reaction in plan["reactions"]], list(kinds.values()))
        self.assertTrue(any("'r9' is faster than its molecules can meet" in line for line in plan["warnings"]))

    def test_a_volume_molecule_meets_a_site_at_a_twelfth_of_its_hops(self):
        model = spatial.ball(SPECIES, [("skin", "A + M -> N", "0.01*A*M")])
        plan = self.plan(model, "--radius", RADIUS, "--rates", "intrinsic")
        voxel = math.prod(plan["lattice"]["extent_um"]) / math.prod(plan["lattice"]["size"])
        self.assertAlmostEqual(plan["reactions"][0]["probability"] / (12 * TAU * 0.01 / voxel), 1, delta=0.02)

    def test_an_effective_rate_at_a_membrane_holds_on_both_sides(self):
        """Uncorrected, these would be 29% too slow; with the other side's limit, 14% or more off."""
        for side, volume, limit in (("inside", 4 * math.pi / 3, 7.3), ("outside", 2.6**3 - 4 * math.pi / 3, 4.3)):
            rate, sites, replicates = 0.4 * limit * RADIUS, 10, 12
            species = {"L": (side, 250 / volume, 1), "R": ("skin", sites / (4 * math.pi), 0)}
            model = self.write(spatial.ball(species, [("skin", "L ->", f"{rate}*L*R")], half=1.3))
            options = ("--radius", RADIUS, "--units", "count", "--replicates", replicates, "--threads", 1)
            left = program.run(model, "-t", volume / (rate * sites), "-n", 1, "--seed", 1, *options)["L-mean"]
            # Three standard errors of the counts, 2% for the way to the membrane, and the spread of the sites.
            tolerance = 3 * math.sqrt((math.e - 1) / (250 * replicates)) + 0.04
            self.assertAlmostEqual(math.log(left[0] / left[1]), 1, delta=tolerance, msg=side)

    def test_absurd_counts_that_must_be_particles_are_rescaled_with_a_warning(self):
        plan = self.plan(spatial.ball({"A": ("inside", 1e20, 1)}), "--particles", "A")
        self.assertTrue(any("too many to simulate" in line for line in plan["warnings"]), plan["warnings"])
        self.assertTrue(1e3 < plan["species"][0]["count"] <= 1e5)

    def test_molecules_rescales_and_the_radius_follows(self):
        plan = self.plan(spatial.ball({"A": ("inside", 1e20, 1)}), "--molecules", 8000)
        self.assertEqual(plan["species"][0]["count"], 8000)
        inside = next(each for each in plan["compartments"] if each["id"] == "inside")
        self.assertLessEqual(8000 / inside["voxels"], 0.0205)

    def test_a_geometry_fixes_the_volume_but_a_plain_box_does_not(self):
        self.assert_fails(2, "fixes the volume", "check", self.write(spatial.ball(SPECIES)), "--volume", 1)
        box = spatial.model(spatial.cube(1), spatial.analytic(cell=1), {"A": ("cell", 50, 1)})
        self.assertEqual(self.plan(box, "--volume", 2)["species"][0]["count"], 100)


if __name__ == "__main__":
    unittest.main()

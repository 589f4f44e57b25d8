"""Clusters on a membrane: sites that hold several molecules, and exclusion where it is physical."""

import json
import math
import unittest

from support import program, spatial

RADIUS = 0.04
SITES = 1 / (2 * math.sqrt(3) * RADIUS**2)  # in a square micrometre, roughly


def ball(species, reactions=()):
    return spatial.ball(species, reactions, radius=0.6, half=0.7)


# A few immobile seeds recruit from the cytosol, which a fast exchange keeps at 300 molecules a cubic micrometre.
RECRUITING = ball(
    {"A": ("inside", 300, 5), "M": ("skin", 20, 0)},
    [("skin", "A + M -> 2 M", "0.004 * A * M"), ("inside", "-> A", "30000"), ("inside", "A ->", "100 * A")],
)


class Clusters(program.Case):
    def attempt(self, model, *options):
        summary = self.folder / "summary.json"
        line = ["--radius", RADIUS, "--seed", 1, "--units", "count", "--threads", 1, "--summary", summary]
        rows = program.run(self.write(model), *line, *options)
        return rows, json.loads(summary.read_text())

    def test_recruitment_keeps_its_rate(self):
        rows, summary = self.attempt(RECRUITING, "-t", 1, "-n", 1, "--replicates", 12)
        # A Yule process: each of n seeds has a geometric number of descendants.
        seeds, growth = rows["M-mean"][0], math.exp(0.004 * 300)
        error = math.sqrt((growth - 1) / growth / seeds / 12)
        self.assertAlmostEqual(rows["M-mean"][1] / seeds / growth, 1, delta=4 * error + 0.02)
        self.assertEqual(summary["failed_firings"], 0)

    def test_a_cluster_outgrows_one_molecule_a_site(self):
        rows, summary = self.attempt(RECRUITING, "-t", 2.5, "-n", 1)
        self.assertGreater(rows["M"][1], 1.5 * SITES * 4 * math.pi * 0.36)
        self.assertGreater(summary["peak_local_occupancy"], 2)
        self.assertFalse([text for text in summary["warnings"] if "room" in text])

    def test_exclusion_is_physical_with_intrinsic_rates_or_crowders(self):
        sparse = RECRUITING.replace("<cn>20</cn>", "<cn>3</cn>")
        for option in (["--rates", "intrinsic"], ["--crowding", 0.01]):
            _, summary = self.attempt(sparse, "-t", 4, "-n", 4, *option)
            self.assertTrue(summary["complete"])
            self.assertTrue(0.3 < summary["peak_local_occupancy"] <= 1)
            self.assertIn("exclusion lowered the rate of reaction 'r1'", " ".join(summary["warnings"]))

    def test_a_membrane_that_is_full_everywhere_stops_the_run(self):
        model = self.write(ball({"M": ("skin", 100, 0.1)}, [("skin", "-> M", "5000")]))
        self.assert_fails(1, "the lattice is full", "run", model, "-t", 2, "--radius", RADIUS)

    def test_a_crowd_does_not_slow_diffusion(self):
        rows, _ = self.attempt(ball({"M": ("skin", 4 * SITES, 1)}), "-t", 0.03, "-n", 1, "--msd", "M")
        # Between the centres of the sites' voxels, which fill a shell 1.7 radii thick outside the surface.
        # The standard error is 1.7%.
        squared = 2 * (0.6 + 0.85 * RADIUS) ** 2 * (1 - math.exp(-2 * 0.03 / 0.36))
        self.assertAlmostEqual(rows["msd(M)"][1] / squared, 1, delta=0.07)

    def test_binding_in_a_crowd_reaches_its_equilibrium(self):
        species = {"A": ("skin", 300, 1), "B": ("skin", 300, 1), "C": ("skin", 0, 1)}
        model = ball(species, [("skin", "A + B -> C", "0.1 * A * B"), ("skin", "C -> A + B", "15 * C")])
        rows, _ = self.attempt(model, "-t", 1, "-n", 20)
        bound = sum(rows["C"][5:]) / 16 / rows["A"][0]
        self.assertAlmostEqual(bound, 0.5, delta=0.015)

    def test_a_crowd_gives_the_same_bytes_on_any_layout(self):
        species = {"A": ("skin", 900, 1), "B": ("skin", 900, 0.5), "C": ("skin", 0, 1), "L": ("outside", 2000, 2)}
        reactions = [("skin", "A + B -> C", "0.1 * A * B"), ("skin", "C -> A + B", "50 * C")]
        reactions += [("skin", "L + C -> A + C", "0.01 * L * C")]
        model, tracks, saved = self.write(ball(species, reactions)), self.folder / "tracks.csv", self.folder / "saved"
        line = ["run", model, "-t", 0.006, "-n", 3, "--radius", 0.02, "--seed", 1, "--track", "A:2000,L"]
        line += ["--tracks", tracks, "--summary", self.folder / "summary.json"]

        def rest():
            return tracks.read_text(), json.loads((self.folder / "summary.json").read_text())["peak_local_occupancy"]

        alone = program.output(*line, "--threads", 1), rest()
        self.assert_fails(5, "resume", *line, "--checkpoint", saved, "--max-wall", "1ns")
        self.assertEqual((program.output("resume", saved, "--max-wall", "1h", "--threads", 1, ranks=3), rest()), alone)


if __name__ == "__main__":
    unittest.main()

"""The installed models are the experiments that they claim to be."""

import math
import unittest

from support import program
from support.program import MODELS


def last_row(name, *arguments):
    table = program.run(MODELS / name, "--solver", "ode", "-n", 1, *arguments)
    return {heading: column[-1] for heading, column in table.items()}


class Models(unittest.TestCase):
    def test_lattices_and_counts(self):
        for name, size, radius, molecules in [
            ("mapk", [480] * 3, 10, 113024),
            ("diffusion", [960] * 3, 2.5, 1000),
            ("crowding", [160] * 3, 2.5, 1000),
            ("decay", [960] * 3, 5, 64000),
            ("reversible", [1000, 960, 1100], 5, 128000),
            ("dense", [160] * 3, 10, 1228800),
            ("enzyme", [64] * 3, 84.947, 100000),
            ("mapk-rebinding", [474] * 3, 2.552, 1802),
        ]:
            with self.subTest(name):
                plan = program.check(MODELS / f"{name}.xml")
                self.assertEqual(plan["lattice"]["size"], size)
                self.assertAlmostEqual(plan["lattice"]["radius_nm"], radius)
                self.assertAlmostEqual(sum(species["count"] for species in plan["species"]), molecules, delta=2)

    def test_mapk_by_mass_action(self):
        for kinase, fraction in (25, 0.037), (50, 0.293), (75, 0.591):
            row = last_row("mapk.xml", "--set", f"MAPKK={kinase}")
            self.assertEqual(row["time"], 30)
            self.assertAlmostEqual(row["ppMAPK"] / 200, fraction, places=3)

    def test_decay(self):
        row = last_row("decay.xml", "-t", 1, "--units", "count")
        self.assertAlmostEqual(row["A"], 64000 * math.exp(-1.35), delta=0.5)

    def test_reversible_equilibrium(self):
        row = last_row("reversible.xml", "-t", 50)
        per_nanomolar = 0.602214076
        self.assertAlmostEqual(row["B"] * row["C"] / row["A"] / per_nanomolar, 1.35 / 0.027, places=3)


if __name__ == "__main__":
    unittest.main()

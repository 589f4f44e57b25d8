"""Checkpoints that release 0.3.0 wrote, by support/stored_runs.py, go on to the right end."""

import math
import unittest

from support import program, stored_runs

FIXTURES = program.ROOT / "tests" / "checkpoint" / "fixtures"


class FormatThree(program.Case):
    def extend(self, name):
        """From 0.5 s to 1 s."""
        path = self.write((FIXTURES / f"{name}.hxc").read_bytes(), f"{name}.hxc")
        program.output("resume", path, "-t", 1)
        return program.columns(path.with_suffix(".csv").read_text())

    def test_a_goes_on_decaying(self):
        for name in stored_runs.RUNS:
            with self.subTest(name):
                _, _, half, _, end = self.extend(name)["A"]
                share = math.exp(-0.5)
                whole = name in {"particles", "coupled"}
                allowed = 4 * math.sqrt(half * share * (1 - share)) if whole else 1e-3 * half
                self.assertAlmostEqual(end, half * share, delta=allowed)

    def test_ligand_and_receptors_go_on_binding_and_are_conserved(self):
        for name in ("particles", "coupled", "pde"):
            with self.subTest(name):
                table = self.extend(name)
                self.assertGreater(table["RL"][-1], table["RL"][2])
                for free in ("L", "R"):
                    self.assertAlmostEqual(table[free][-1] + table["RL"][-1], table[free][0], delta=1e-6)


if __name__ == "__main__":
    unittest.main()

"""The installed models of cells, against a finite-difference solution, a closed form and their own totals."""

import itertools
import unittest
from math import cosh, pi, sinh, sqrt

from support import program, theory
from support.program import MODELS

COARSE = () if theory.THOROUGH else ("--radius", "40nm")


def recovery(times, shells=40):
    """Molecules of BoundBright in frap.xml, by explicit finite volumes on concentric shells.

    Bright and bleached protein together stay at equilibrium, but are followed apart all the same.
    """
    width, diffusion, on, off, free, sites = 2 / shells, 2, 0.02, 1, 150, 600
    middles = [(n + 0.5) * width for n in range(shells)]
    volumes = [4 * pi / 3 * width**3 * ((n + 1) ** 3 - n**3) for n in range(shells)]
    totals = [sites * (middle < 0.7) for middle in middles]
    mobile = [[free * (middle > 0.8) for middle in middles], [free * (middle < 0.8) for middle in middles]]
    bound = [[0.0] * shells, [total * on * free / (on * free + off) for total in totals]]
    curve = []
    for before, after in itertools.pairwise([0, *times]):
        steps = round((after - before) * 5 * diffusion / width**2)
        for step in [(after - before) / steps] * steps:
            vacant = [total - first - second for total, first, second in zip(totals, *bound, strict=True)]
            for level, held in zip(mobile, bound, strict=True):
                inward = [4 * pi * n * n * width * diffusion * (level[n] - level[n - 1]) for n in range(shells)] + [0]
                for n in range(shells):
                    binding = step * (on * level[n] * vacant[n] - off * held[n])
                    level[n] += step * (inward[n + 1] - inward[n]) / volumes[n] - binding
                    held[n] += binding
        curve.append(sum(level * volume for level, volume in zip(bound[0], volumes, strict=True)))
    return curve


class Examples(theory.Case):
    def test_frap_follows_the_reaction_diffusion_equations(self):
        times, replicates = ([1, 2, 3], 10) if theory.THOROUGH else ([1], 1)
        options = ("--times", ",".join(map(str, times)), "--replicates", replicates, *COARSE)
        table = self.simulate((MODELS / "frap.xml").read_text(), *options)
        means = table.get("BoundBright-mean") or table["BoundBright"]
        for time, mean, expected in zip(times, means, recovery(times), strict=True):
            # Each of the 862 sites is as good as independent of the others.
            error = sqrt(expected * (1 - expected / 862) / replicates)
            self.assert_agrees(f"FRAP at {time} s", mean, error, expected)

    def test_gradient_holds_the_share_that_its_decay_length_gives(self):
        """A sinh(r / l) / r, with D p' = P (c - p) on the membrane; what flows in there decays inside."""
        radius, length, diffusion, permeability = 2, 0.5, 2, 0.04 * 50
        slope = cosh(radius / length) / sinh(radius / length) / length - 1 / radius
        at_membrane = 200 * permeability / (permeability + diffusion * slope)
        expected = 4 * pi * radius**2 * at_membrane * slope * length**2
        rows = 2 * theory.EFFORT
        times = ",".join(f"{0.5 + 0.2 * row:g}" for row in range(rows))
        counts = self.simulate((MODELS / "gradient.xml").read_text(), "--times", times, *COARSE)["pSubstrate"]
        self.assert_agrees("pSubstrate in the gradient", sum(counts) / rows, sqrt(expected / rows), expected)

    def test_cell_signals_to_its_nucleus_and_loses_nothing(self):
        counts = self.simulate((MODELS / "cell.xml").read_text(), "-t", 4, "-n", 4, *COARSE)
        for family in (
            ("Ligand", "ActiveReceptor"),
            ("Receptor", "ActiveReceptor"),
            ("Raf", "ActiveRaf"),
            ("MEK", "pMEK"),
            ("ERK", "pERK", "NuclearERK", "NuclearpERK"),
        ):
            self.assertEqual({sum(counts[name][row] for name in family) for row in range(5)}, {counts[family[0]][0]})
        self.assertGreater(counts["NuclearpERK"][-1], 0)

    def test_cell_gives_the_same_bytes_on_any_layout(self):
        line = ("run", MODELS / "cell.xml", "-t", 0.1, "-n", 5, "--seed", 1, "-q", "--msd", "Receptor,ERK", *COARSE)
        alone = program.output(*line, "--threads", 1)
        self.assertEqual(program.output(*line, "--threads", 2, ranks=3), alone)


if __name__ == "__main__":
    unittest.main()

"""A photobleaching experiment: an event that acts by position, measured with --region."""

import math
import unittest

from support import program, sbml, spatial

SPOT, DIFFUSION, DENSITY, FLASH = 0.5, 1, 4000, 0.02


def scaled_bessel(order, x):
    """exp(-x) I_order(x), by its series."""
    terms = ((x / 2) ** (2 * k + order) / (math.factorial(k) * math.factorial(k + order)) for k in range(60))
    return math.exp(-x) * sum(terms)


def recovered(time):
    """The mean over a fully bleached disc in a plane, as a share of the level before (Soumpasis, 1983)."""
    x = SPOT**2 / (2 * DIFFUSION * time)
    return scaled_bessel(0, x) + scaled_bessel(1, x)


class Frap(program.Case):
    def test_a_bleached_disc_recovers_as_theory_says(self):
        box, inside = [(-1.8, 1.8), (-1.8, 1.8)], f"x**2 + y**2 < {SPOT**2}"
        model = spatial.model(box, spatial.analytic(cell=1), {"Bright": ("cell", DENSITY, DIFFUSION)})
        flash = sbml.listed("Events", [sbml.event(f"time >= {FLASH}", {"Bright": f"0 if {inside} else Bright"})])
        model = self.write(model.replace("</model>", f"{flash}</model>"))
        after = [0.02, 0.05, 0.1, 0.2]
        times = ",".join(f"{time:g}" for time in [0, FLASH, *(FLASH + time for time in after)])
        options = ["--times", times, "--region", f"spot={inside}", "--radius", "20nm", "--thickness", 0.5]
        rows = program.run(model, *options, "--seed", 1, "--threads", 1, "--units", "count", "--replicates", 6)
        before, *curve = rows["Bright@spot-mean"]
        full = rows["Bright-mean"][0] * math.pi * SPOT**2 / 3.6**2
        self.assertAlmostEqual(before, full, delta=4 * math.sqrt(full / 6))
        self.assertEqual(curve[0], 0)
        for time, count in zip(after, curve[1:], strict=True):
            expected = full * recovered(time)
            self.assertAlmostEqual(count, expected, delta=4 * math.sqrt(expected / 6))


if __name__ == "__main__":
    unittest.main()

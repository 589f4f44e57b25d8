"""Runs in shaped compartments, against closed forms."""

import json
import statistics
import unittest
from math import dist, exp, log, pi, sinh, sqrt, tan

from support import program, spatial, theory
from support.theory import EFFORT, THOROUGH

# Whole, even numbers of voxels of radius 20 nm fill this box.
SIDES = (96 * 0.04, 110 * 0.02 * sqrt(3), 118 * 0.02 * sqrt(8 / 3))
SHEET = {"sheet": ("below", "above")}


def mean_and_error(samples):
    return statistics.fmean(samples), statistics.stdev(samples) / sqrt(len(samples))


def bisect(function, low, high):
    """The root of a function that is negative at `low` and positive at `high`."""
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return low


class SurfaceDiffusion(theory.Case):
    def check_msd(self, name, model, time, expected, *arguments):
        """The square of a step in a plane has a standard deviation equal to its mean."""
        options = ("-t", time, "-n", 1, "--msd", "M", "--radius", "20nm", "--replicates", 2 * EFFORT)
        result = self.simulate(model, *options, *arguments)
        error = expected / sqrt(result["M-mean"][0] * 2 * EFFORT)
        self.assert_agrees(name, result["msd(M)-mean"][-1], error, expected)

    def check_plane(self, name, waves, *arguments):
        """Planes that repeat with the box, `waves` times along each axis."""
        phase = " + ".join(
            f"{2 * pi * count / side} * {axis}" for count, side, axis in zip(waves, SIDES, "xyz", strict=True)
        )
        shapes = spatial.analytic(below=f"sin({phase} + 0.4) < 0", above=1)
        model = spatial.model([(0, side) for side in SIDES], shapes, {"M": ("sheet", 10, 1)}, membranes=SHEET)
        self.check_msd(name, model, 0.05, 4 * 0.05, "--boundary", "periodic", *arguments)

    def test_aligned_plane(self):
        self.check_plane("MSD on an aligned plane", (0, 0, 1))

    def test_tilted_plane(self):
        self.check_plane("MSD on a tilted plane", (1, 1, 1))

    def test_sphere(self):
        """The chord's mean square is 2 R^2 (1 - exp(-2 D t / R^2)), which starts as 4 D t."""
        model = spatial.ball({"M": ("skin", 10, 1)}, radius=1.5, half=1.6)
        self.check_msd("MSD on a sphere", model, 0.1, 2 * 1.5**2 * (1 - exp(-2 * 0.1 / 1.5**2)))

    def test_density_over_a_sphere(self):
        """Zones of equal height have equal areas. Rows are several relaxation times of a zone apart."""
        rows = 6 * EFFORT
        model = spatial.ball({"M": ("skin", "40 if z > 0 else 0", 1)})
        times = ",".join(str(4 + n / 2) for n in range(rows))
        folder = self.snapshots(model, "--times", times, "--radius", "20nm" if THOROUGH else "30nm")
        points = [point for row in range(rows) for point in spatial.positions(folder, row)]
        self.assertLess(max(abs(dist(point, (0, 0, 0)) - 1) for point in points), 0.01)
        for name, axis in (("x", (1, 0, 0)), ("z", (0, 0, 1)), ("a diagonal", [1 / sqrt(3)] * 3)):
            heights = [sum(a * b for a, b in zip(point, axis, strict=True)) for point in points]
            counts = [sum(zone / 2 - 1 <= height < zone / 2 - 0.5 for height in heights) for zone in range(4)]
            worst = max(counts, key=lambda count: abs(count - len(points) / 4))
            self.assert_agrees(f"worst of four zones along {name}", worst, sqrt(worst), len(points) / 4)


class MembraneReactions(theory.Case):
    def test_ligand_binds_receptor_at_its_rate(self):
        """With L + R -> C alone, ln(L R0 / (R L0)) grows as k (L0 - R0) t / V."""
        species = {"L": ("inside", 300, 10), "R": ("skin", 50, 0.1), "C": ("skin", 0, 0.1)}
        model = spatial.ball(species, [("skin", "L + R -> C", "0.03 * L * R")])
        result = self.simulate(model, "-t", 0.1, "-n", 1, "--radius", "30nm", "--replicates", 3 * EFFORT, "--each")
        ligand, receptor = result["L"], result["R"]
        rates = [
            log(ligand[n + 1] * receptor[n] / (receptor[n + 1] * ligand[n])) / (ligand[n] - receptor[n]) / 0.1
            for n in range(0, len(ligand), 2)
        ]
        error = 0.03 * 1.3 / sqrt(sum(result["C"]))
        self.assert_agrees("ligand-receptor rate", statistics.fmean(rates) * 4 * pi / 3, error, 0.03)

    def check_equilibrium(self, name, model, constant, radius):
        """Rows are a few relaxation times apart; `constant` is in molecules."""
        rows = 10 * EFFORT
        result = self.simulate(model, "-t", (rows + 2) / 10, "-n", rows + 2, "--radius", radius)
        self.assertEqual({free + bound for free, bound in zip(result["R"], result["C"], strict=True)}, {result["R"][0]})
        bound, error = mean_and_error(result["C"][3:])
        first, second = result["L"][0] - bound, result["R"][0] - bound
        measured = first * second / bound
        self.assert_agrees(name, measured, measured * error * (1 / first + 1 / second + 1 / bound), constant)

    def test_ligand_receptor_equilibrium(self):
        species = {"L": ("outside", 150, 10), "R": ("skin", 50, 0.1), "C": ("skin", 0, 0.1)}
        model = spatial.ball(species, [("skin", "L + R -> C", "0.1 * L * R - 12 * C")])
        self.check_equilibrium("ligand-receptor Kd", model, 120 * (2.4**3 - 4 * pi / 3), "40nm")

    def test_surface_equilibrium(self):
        species = {"L": ("skin", 40, 1), "R": ("skin", 40, 0.5), "C": ("skin", 0, 0.5)}
        model = spatial.ball(species, [("skin", "L + R -> C", "0.4 * L * R - 10 * C")])
        self.check_equilibrium("surface-surface Kd", model, 25 * 4 * pi, "15nm")

    def test_adsorption_and_release(self):
        species = {"A": ("inside", 200, 10), "M": ("skin", 0, 0.1)}
        model = spatial.ball(species, [("skin", "A -> M", "5 * A - 20 * M")])
        result = self.simulate(model, "-t", 1.2 * EFFORT, "-n", 12 * EFFORT, "--radius", "25nm")
        bound, error = mean_and_error(result["M"][3:])
        free = result["A"][0] - bound
        self.assert_agrees("adsorbed over free", bound / free, error * result["A"][0] / free**2, 5 / 20 * 3)

    def test_permeation_out_of_a_sphere(self):
        """The first mode decays at D b^2 / R^2, where b cot b = 1 - P R / D; the others hold 0.1% of the whole."""
        model = spatial.ball({"A": ("inside", 300, 5), "B": ("outside", 0, 5)}, [("skin", "A -> B", "1.5 * A")])
        result = self.simulate(model, "-t", 0.25, "-n", 1, "--radius", "30nm", "--replicates", 3 * EFFORT)
        start, end = result["A-mean"]
        self.assertAlmostEqual(end + result["B-mean"][1], start)
        root = bisect(lambda b: 1 - 1.5 / 5 - b / tan(b), 0.01, 3)
        error = sqrt((start - end) / (start * end * 3 * EFFORT)) / 0.25
        self.assert_agrees("rate of permeation", log(start / end) / 0.25, error, 5 * root**2)


class Profiles(theory.Case):
    def slices(self, model, rows, spacing, count, length):
        """Molecules in each of `count` slices along x, summed over rows that start after five spacings."""
        times = ",".join(f"{(5 + row) * spacing:g}" for row in range(rows))
        folder = self.snapshots(model, "--times", times, "--radius", "25nm")
        places = [int(point[0] / length * count) for row in range(rows) for point in spatial.positions(folder, row)]
        return [places.count(place) for place in range(count)]

    def test_decay_length(self):
        """A flux J at x = 0 and decay at k give J cosh((L - x) / l) / (k l sinh(L / l)), with l^2 = D / k."""
        rows, parameters = 6 * EFFORT, [spatial.condition("A", "x_min", "Neumann", 10000)]
        box = [(0, 2), (0, 0.8 * sqrt(3)), (0, 0.9 * sqrt(8 / 3))]
        model = spatial.model(
            box, spatial.analytic(cell=1), {"A": ("cell", 0, 5)}, [("cell", "A ->", "20 * A")], parameters=parameters
        )
        near, far = self.slices(model, rows, 0.1, 2, 2)
        length = bisect(lambda length: sinh(1 / length) / sinh(2 / length) - far / (near + far), 0.1, 5)
        self.assert_agrees("decay length", length, length * length / sqrt(far), 0.5)
        self.assert_agrees("molecules from a flux", near + far, sqrt(near + far), rows * 500 * box[1][1] * box[2][1])

    def test_line_between_fixed_concentrations(self):
        rows = 12 * EFFORT
        walls = [spatial.condition("A", "x_min", "Dirichlet", 900), spatial.condition("A", "x_max", "Dirichlet", 100)]
        box = [(0, 1), (0, 0.8 * sqrt(3)), (0, 0.9 * sqrt(8 / 3))]
        model = spatial.model(box, spatial.analytic(cell=1), {"A": ("cell", 0, 5)}, parameters=walls)
        for place, count in enumerate(self.slices(model, rows, 0.04, 4, 1)):
            expected = (800 - 200 * place) * rows * box[1][1] * box[2][1] / 4
            self.assert_agrees(f"quarter {place + 1} of a linear profile", count, sqrt(count), expected)

    def test_diffusion_along_a_slab(self):
        """The slab's own walls must not slow the walk. The slope makes the box count as a geometry."""
        model = spatial.model([(0, 4), (0, 4)], spatial.analytic(cell=1), {"A": ("cell", "200 + x", 1)})
        options = ("--thickness", 0.04 * sqrt(8 / 3), "--radius", "20nm", "--replicates", 8 * EFFORT, "--msd", "A")
        result = self.simulate(model, "-t", 0.02, "-n", 1, *options)
        # Of the walkers that start evenly between walls L apart, the MSD is 2 D t (1 - 8 sqrt(D t / pi) / (3 L)).
        expected = 4 * 0.02 * (1 - 8 * sqrt(0.02 / pi) / 12) + 2 * (0.02 * sqrt(8 / 3)) ** 2 / 4
        error = expected / sqrt(result["A-mean"][0] * 8 * EFFORT)
        self.assert_agrees("MSD in a slab two voxels deep", result["msd(A)-mean"][-1], error, expected)


class Containment(theory.Case):
    def test_nothing_leaks(self):
        species = {"A": ("inside", 5000, 10), "B": ("outside", 2000, 10), "M": ("skin", 50, 10)}
        model = self.write(spatial.ball(species))
        hops = 1e9 if THOROUGH else 1e7
        summary, folder = self.folder / "summary.json", self.folder / "snapshots"
        options = ("--radius", "25nm", "--threads", 1, "--summary", summary, "--snapshots", folder, "-n", 1)
        result = program.run(model, "-t", hops / 40000 * 2 * 0.025**2 / 30, "--seed", 1, "--units", "count", *options)
        self.assertGreater(json.loads(summary.read_text())["hops"], hops)
        inside, outside = ([dist(point, (0, 0, 0)) for point in spatial.positions(folder, 1, n)] for n in (0, 1))
        self.assertEqual((len(inside), len(outside)), (result["A"][0], result["B"][0]))
        self.assertLess(max(inside), 1 + 1e-6)
        self.assertGreater(min(outside), 1 - 1e-6)


if __name__ == "__main__":
    unittest.main()

"""Diffusion that varies, flows and boundary conditions, against closed forms.

Densities are low, since a molecule that finds its way blocked does not drift.
"""

import statistics
import unittest
from math import erf, exp, log, pi, sinh, sqrt

from support import program, spatial, theory
from support.sbml import event, listed
from support.spatial import analytic, condition, surface_condition, velocity
from support.theory import EFFORT

WHOLE = analytic(cell=1)
PITCH = (0.04, 0.02 * sqrt(3), 0.02 * sqrt(8 / 3))


def box(*sides):
    """About these sides, from the origin, which an even number of voxels of radius 20 nm fills."""
    return [(0, 2 * round(side / pitch / 2) * pitch) for side, pitch in zip(sides, PITCH, strict=False)]


def section(sides):
    return sides[1][1] * sides[2][1]


def filled(sides, species, reactions=(), **options):
    return spatial.model(sides, WHOLE, {name: ("cell", *rest) for name, rest in species.items()}, reactions, **options)


def sheets(sides, below, species, reactions=(), **options):
    """The membrane `sheet`, between where the formula `below` holds and the rest."""
    shapes = analytic(below=below, above=1)
    return spatial.model(sides, shapes, species, reactions, membranes={"sheet": ("below", "above")}, **options)


class Case(theory.Case):
    tolerance = 0.03

    def counts(self, model, times, *options, runs=1, **regions):
        """The mean of each column over `runs` * EFFORT replicates, and over all of `times`."""
        self.samples = runs * EFFORT * len(times)
        options += tuple(f"--region={name}={formula}" for name, formula in regions.items())
        options += ("--times", ",".join(f"{time:g}" for time in times), "--replicates", runs * EFFORT, "--each")
        return {
            name: statistics.fmean(rows) for name, rows in self.simulate(model, "--radius", "20nm", *options).items()
        }

    def steady(self, model, spacing, rows, radius="20nm", **regions):
        """The same over `rows` * EFFORT rows of one run. They are `spacing` apart, and the first two are left out."""
        self.samples = rows * EFFORT
        options = [f"--region={name}={formula}" for name, formula in regions.items()]
        table = self.simulate(
            model, "--radius", radius, "-t", spacing * (self.samples + 1), "-n", self.samples + 1, *options
        )
        return {name: statistics.fmean(column[2:]) for name, column in table.items()}

    def assert_count(self, name, count, expected):
        """For a count of the latest call of counts() or steady(), whose rows are independent."""
        self.assert_agrees(name, count, sqrt(count / self.samples), expected)

    def moments(self, model, time, *options):
        """By axis: how far the mean has moved, the growth of the variance, and the number of molecules."""
        path, rows = self.write(model), ([], [])
        for seed in range(EFFORT):
            folder = self.folder / "snapshots"
            line = ("-t", time, "-n", 1, "--seed", seed + 1, "--threads", 1, "--radius", "20nm", "--snapshots", folder)
            program.run(path, *line, *options)
            for row, points in enumerate(rows):
                points += spatial.positions(folder, row)
        start, end = (list(zip(*points, strict=True)) for points in rows)
        shifts = [statistics.fmean(b) - statistics.fmean(a) for a, b in zip(start, end, strict=True)]
        variances = [(statistics.pvariance(a), statistics.pvariance(b)) for a, b in zip(start, end, strict=True)]
        return shifts, variances, len(rows[1])

    def assert_spread(self, name, variances, count, time, expected):
        before, after = variances
        error = sqrt((2 * (after - before) ** 2 + 4 * before * (after - before)) / count)
        self.assert_agrees(name, (after - before) / (2 * time), error / (2 * time), expected)


class VaryingDiffusion(Case):
    def test_between_fixed_concentrations(self):
        """With D = 1 + 4 x and c = 0 at x = 0, the steady c goes as ln(1 + 4 x)."""
        sides = box(0.96, 2, 2)
        walls = [condition("A", "x_min", "Dirichlet", 0), condition("A", "x_max", "Dirichlet", 400)]
        steady = f"400 * ln(1 + 4 * x) / {log(4.84)}"
        model = filled(sides, {"A": (steady, 0)}, parameters=walls, rules={"D_A": "1 + 4 * x"})
        counts = self.counts(model, [0.08, 0.14, 0.2], near="x<0.48")
        held = 400 * section(sides) * (2.92 * log(2.92) - 1.92) / 4 / log(4.84)
        self.assert_count("near half of a profile with D = 1 + 4x", counts["A@near"], held)

    def test_an_even_density_stays_even_across_a_jump(self):
        """The jump lies just where links have their middles."""
        model = filled(box(0.8, 2, 2), {"A": (500, 0)}, rules={"D_A": "5 if x < 0.4 else 0.5"})
        counts = self.counts(model, [0.1, 0.2], slow="x>0.4")
        self.assert_count("the slow half of a box with a jump in D", counts["A@slow"], counts["A"] / 2)

    def check_msd(self, name, model, expected):
        counts = self.counts(model, [0.04], "--msd", "A", "--boundary", "periodic")
        self.assert_agrees(name, counts["msd(A)"], expected * sqrt(2 / 3 / counts["A"] / EFFORT), expected)

    def test_in_time(self):
        model = filled(box(3, 3, 3), {"A": (60, 0)}, rules={"D_A": "4000 * time**2"})
        self.check_msd("MSD with D = a t^2", model, 6 * 4000 * 0.04**3 / 3)

    def test_by_a_rate_rule(self):
        model = filled(box(3, 3, 3), {"A": (60, 1)}, rules={"D_A": "30 * D_A"}).replace("assignmentRule", "rateRule")
        self.check_msd("MSD with a rate rule for D", model, 6 * (exp(1.2) - 1) / 30)

    def test_by_an_event(self):
        events = listed("Events", [event("time > 0.02", {"D_A": 3})])
        model = filled(box(3, 3, 3), {"A": (60, 1)}).replace("<spatial:geometry ", events + "<spatial:geometry ")
        self.check_msd("MSD with an event that sets D", model, 6 * 0.08)

    @program.lengthy
    def test_on_a_membrane(self):
        """Two strips in series, between fixed rims: the fast one has a tenth of the drop."""
        sides = box(1.92, 1.6, 0.3)
        rims = [condition("M", "x_min", "Dirichlet", 200), condition("M", "x_max", "Dirichlet", 0)]
        start = "200 - 20 * x / 0.96 if x < 0.96 else 180 * (1.92 - x) / 0.96"
        rules = {"D_M": "4.5 if x < 0.96 else 0.5"}
        model = sheets(sides, "z < 0.15", {"M": ("sheet", start, 0)}, parameters=rims, rules=rules)
        counts = self.steady(model, 0.4, 6, slow="x>0.96")
        self.assert_count("the slow strip of a membrane", counts["M@slow"], 90 * 0.96 * sides[1][1])


class Anisotropy(Case):
    def check(self, name, coefficients, *options, dimensions=3):
        """Each axis has its own start, a thin layer across it, so that the molecules are dilute."""
        for axis, along in enumerate("xyz"[:dimensions]):
            sides = box(*(3 if other == axis else 8 if dimensions == 3 else 80 for other in range(dimensions)))
            density = 200 if dimensions == 3 else 500
            model = filled(sides, {"A": (f"{density} if abs({along} - 1.5) < 0.1 else 0", coefficients)})
            _, variances, count = self.moments(model, 0.03, *options)
            if coefficients.get(along):
                self.assert_spread(f"{name}, along {along}", variances[axis], count, 0.03, coefficients[along])
            else:
                self.assertLess(variances[axis][1] - variances[axis][0], 0.03**2)

    def test_three_coefficients(self):
        self.check("D = (0.5, 1, 3)", {"x": 0.5, "y": 1, "z": 3})

    @program.lengthy
    def test_fastest_along_x(self):
        self.check("D = (3, 0.4, 1)", {"x": 3, "y": 0.4, "z": 1})

    def test_one_axis_alone(self):
        self.check("D along y alone", {"y": 2})

    def test_in_a_slab(self):
        self.check("D = (0.5, 3) in a slab", {"x": 0.5, "y": 3}, "--thickness", 8 * PITCH[2], dimensions=2)


class Advection(Case):
    def test_a_layer_drifts_and_spreads(self):
        for axis, along in enumerate("xyz"):
            sides = box(*(3 if other == axis else 10 for other in range(3)))
            start = f"100 if abs({along} - 1.2) < 0.1 else 0"
            shifts, variances, count = self.moments(
                filled(sides, {"A": (start, 1)}, parameters=velocity("A", x=4, y=5, z=6)), 0.05
            )
            self.assert_agrees(f"speed along {along}", shifts[axis] / 0.05, sqrt(0.1 / count) / 0.05, 4 + axis)
            self.assert_spread(f"D in a flow along {along}", variances[axis], count, 0.05, 1)

    def test_without_diffusion(self):
        model = filled(box(10, 3, 10), {"A": ("100 if abs(y - 1) < 0.1 else 0", 0)}, parameters=velocity("A", y=5))
        shifts, variances, count = self.moments(model, 0.2)
        self.assert_agrees("speed without diffusion", shifts[1] / 0.2, sqrt(variances[1][1] / count) / 0.2, 5)

    def test_a_flow_that_converges(self):
        """With v = -k x the steady variance is D / k."""
        options = {"parameters": velocity("A", x=0), "rules": {"A_vx": "-8 * (x - 1.2)"}}
        model = filled(box(2.4, 5, 5), {"A": ("150 * exp(-8 * (x - 1.2)**2)", 0.5)}, **options)
        counts = self.counts(model, [0.2], middle="abs(x-1.2)<0.24")
        self.assert_count("the middle of a converging flow", counts["A@middle"], counts["A"] * erf(0.24 * sqrt(8)))

    def test_from_a_fixed_concentration_against_decay(self):
        """c falls as exp(-q x), with D q^2 + v q = k."""
        sides, root = box(2.4, 3, 3), (sqrt(25 + 4 * 30) - 5) / 2
        parameters = [condition("A", "x_min", "Dirichlet", 200), *velocity("A", x=5)]
        model = filled(sides, {"A": (0, 1)}, [("cell", "A ->", "30 * A")], parameters=parameters)
        self.assert_count(
            "a flow from a fixed concentration", self.counts(model, [0.2, 0.27, 0.34])["A"], 200 * section(sides) / root
        )

    def test_on_a_sphere(self):
        """The part of the flow along the membrane counts, which leaves a density of exp(v z / D)."""
        model = spatial.ball({"M": ("skin", 30, 2)}, parameters=velocity("M", z=2))
        counts = self.steady(model, 0.5, 3, top="z>0")
        share = (exp(1) - 1) / (2 * sinh(1))
        error = sqrt(share * (1 - share) / (counts["M"] * self.samples))
        self.assert_agrees("the downstream half of a sphere", counts["M@top"] / counts["M"], error, share)


class Boundaries(Case):
    def test_a_concentration_that_rises(self):
        """c = a t on the face of a half space lets in 4 a sqrt(D / pi) t^1.5 / 3."""
        sides = box(1.6, 5, 5)
        options = {"parameters": [condition("A", "x_min", "Dirichlet", 0)], "rules": {"A_x_min": "5000 * time"}}
        counts = self.counts(filled(sides, {"A": (0, 1)}, **options), [0.1])
        self.assert_count(
            "uptake from a rising concentration", counts["A"], section(sides) * 20000 / 3 * sqrt(0.001 / pi)
        )

    def test_a_concentration_that_varies_over_a_face(self):
        """With decay at k, a wave q on the face reaches in as exp(-x sqrt(q^2 + k / D))."""
        sides = box(1.2, 1.6, 6)
        width, wave = sides[1][1], pi / sides[1][1]
        options = {
            "parameters": [condition("A", "x_min", "Dirichlet", 0)],
            "rules": {"A_x_min": f"300 * (1 + cos({wave} * y))"},
        }
        model = filled(sides, {"A": (0, 1)}, [("cell", "A ->", "25 * A")], **options)
        counts = self.counts(model, [0.25, 0.33, 0.41], high=f"y<{width / 2}")
        depth = 1 / sqrt(wave**2 + 25)
        self.assert_count(
            "the high half of a wave on a face", counts["A@high"], 300 * sides[2][1] * (width / 10 + depth / wave)
        )

    def test_a_flux_that_varies(self):
        sides = box(0.4, 2, 2)
        options = {"parameters": [condition("A", "z_max", "Neumann", 0)], "rules": {"A_z_max": "4e6 * time * y"}}
        counts = self.counts(filled(sides, {"A": (0, 5)}, **options), [0.03])
        self.assert_count("a flux of a t y", counts["A"], 1e6 * 0.03**2 * sides[1][1] ** 2 * 0.4)

    def test_a_steady_flux_through_a_narrow_face(self):
        sides = box(0.16, 4, 0.8)
        counts = self.counts(
            filled(sides, {"A": (0, 5)}, parameters=[condition("A", "z_min", "Neumann", 30000)]), [0.02], runs=8
        )
        self.assert_count("a steady flux through a narrow face", counts["A"], 600 * 0.16 * sides[1][1])

    def test_an_outward_flux(self):
        """The loss within x of the face of a half space is J t (1 - 4 i2erfc(x / 2 sqrt(D t)))."""
        sides = box(1.2, 3, 3)
        model = filled(sides, {"A": (1000, 1)}, parameters=[condition("A", "x_min", "Neumann", -2500)])
        counts = self.counts(model, [0.08], near="x<0.4")
        area, at = section(sides), 0.4 / (2 * sqrt(0.08))
        taken = 1200 * area - counts["A"]
        self.assert_count("an outward flux", taken, 200 * area)
        beyond = (1 + 2 * at**2) * (1 - erf(at)) - 2 * at * exp(-(at**2)) / sqrt(pi)
        self.assert_count("the layer next to an outward flux", counts["A@near"], (400 - 200 * (1 - beyond)) * area)

    def test_an_outward_flux_takes_later_what_was_not_there(self):
        sides = box(0.48, 3, 3)
        options = {
            "parameters": [condition("A", "x_min", "Neumann", 0)],
            "rules": {"A_x_min": "-3000 if time < 0.02 else 9000"},
        }
        counts = self.counts(filled(sides, {"A": (0, 5)}, **options), [0.05])
        self.assert_agrees(
            "a flux out and then in", counts["A"], sqrt(330 * section(sides) / EFFORT), 210 * section(sides)
        )

    def test_a_flux_that_falls_with_the_concentration(self):
        """P (c - A) into a half space, with decay at k, keeps A at P c / (P + sqrt(k D)) on the face."""
        sides = box(1.2, 3, 3)
        options = {"parameters": [condition("A", "x_min", "Neumann", 0)], "rules": {"A_x_min": "15 * (400 - A)"}}
        model = filled(sides, {"A": (0, 1)}, [("cell", "A ->", "25 * A")], **options)
        self.assert_count("a flux of P (c - A)", self.steady(model, 0.12, 3)["A"], 300 / 5 * section(sides))

    def test_a_surface_that_leaks(self):
        """The first mode of a sphere with P R / D = 1 decays at D (pi / 2 R)^2, and holds 96 / pi^4 of the whole."""
        options = {"parameters": [surface_condition("A", "skin", "Neumann", 0)], "rules": {"A_skin": "-A"}}
        counts = self.counts(spatial.ball({"A": ("inside", 400, 1)}, **options), [0.2])
        self.assert_count("what a leaking sphere keeps", counts["A"], 1600 * pi / 3 * 96 / pi**4 * exp(-0.05 * pi**2))

    def test_an_absorbing_surface(self):
        """A sphere keeps 1 - 6 sqrt(D t / pi) + 3 D t at short times."""
        model = spatial.ball({"A": ("inside", 1000, 1)}, parameters=[surface_condition("A", "skin", "Dirichlet", 0)])
        kept = 4000 * pi / 3 * (1 - 6 * sqrt(0.04 / pi) + 0.12)
        self.assert_count("what an absorbing sphere keeps", self.counts(model, [0.04])["A"], kept)

    def test_a_surface_at_a_fixed_concentration(self):
        """Outside a sphere, 4 pi R c (D t + 2 R sqrt(D t / pi)) come in."""
        parameters = [surface_condition("A", "outside", "Dirichlet", 400)]
        model = spatial.ball({"A": ("outside", 0, 1)}, half=1.7, parameters=parameters)
        self.assert_count(
            "uptake from a sphere", self.counts(model, [0.04])["A"], 1600 * pi * (0.04 + 2 * sqrt(0.04 / pi))
        )

    def test_a_flux_through_a_surface(self):
        options = {
            "parameters": [surface_condition("A", "outside", "Neumann", 0)],
            "rules": {"A_outside": "9000 * z**2"},
        }
        counts = self.counts(spatial.ball({"A": ("inside", 0, 1)}, **options), [0.04])
        self.assert_count("a flux of J z^2 into a sphere", counts["A"], 9000 * 4 * pi / 3 * 0.04)


class Rims(Case):
    def check(self, name, sides, below, length, radius="20nm"):
        """With decay at k, each unit of a rim's length keeps c sqrt(D / k) molecules there, or J / k."""
        parameters = [condition("M", "x_min", "Dirichlet", 150), condition("N", "x_min", "Neumann", 600)]
        reactions = [("sheet", f"{name} ->", f"16 * {name}") for name in "MN"]
        model = sheets(sides, below, {"M": ("sheet", 0, 1), "N": ("sheet", 0, 1)}, reactions, parameters=parameters)
        counts = self.steady(model, 0.2, 8, radius)
        self.assert_count(f"a fixed density at the rim of {name}", counts["M"], 150 / 4 * length)
        self.assert_count(f"a flux through the rim of {name}", counts["N"], 600 / 16 * length)

    def test_a_tube(self):
        self.check("a tube", box(1.2, 2.2, 2.2), "(y - 1.1)**2 + (z - 1.1)**2 < 1", 2 * pi)

    def test_a_plane_that_meets_the_face_at_a_slant(self):
        """All sites of a straight rim are misplaced alike, by up to half a radius. At 20 nm that is 4% of the profile,
        which only the long run can see."""
        sides = box(1.2, 8, 1.3)
        self.check("a slanted plane", sides, "z < 0.2 + 0.8 * x", sides[1][1], "10nm" if theory.THOROUGH else "20nm")


class Collisions(Case):
    def check(self, name, model, size, constant, time, *options, runs=1):
        """With as many A as B, 1 / A grows as k t / size."""
        self.assertEqual(
            program.check(self.write(model), "--radius", "20nm", *options)["reactions"][0]["kind"], "collision"
        )
        counts = self.counts(model, [time], *options, runs=runs)
        left, start = counts["A"], counts["A"] + counts["C"]
        rate = (1 / left - 1 / start) * size / time
        error = sqrt((1 - (left / start) ** 3) / (3 * left * self.samples)) / left * size / time
        self.assert_agrees(name, rate, error, constant)

    def check_in_box(self, name, first, second, constant, **options):
        sides = box(2, 2, 2)
        species = {"A": (150, first), "B": (150, second), "C": (0, 1)}
        model = filled(sides, species, [("cell", "A + B -> C", f"{constant} * A * B")], **options)
        self.check(name, model, 2 * section(sides), constant, 0.004 / constant, "--boundary", "periodic", runs=2)

    def test_where_diffusion_varies(self):
        self.check_in_box("a collision rate where D varies", 0, 1, 0.03, rules={"D_A": f"1.5 + cos({pi} * x) / 2"})

    def test_in_a_flow(self):
        self.check_in_box("a collision rate in a flow", 1, 1, 0.06, parameters=velocity("A", x=4) + velocity("B", x=4))

    def test_with_anisotropy(self):
        self.check_in_box("a collision rate with anisotropy", {"x": 1, "y": 2, "z": 1.5}, 1, 0.03)

    def test_on_a_membrane(self):
        species = {"A": ("skin", 20, 0), "B": ("skin", 20, 1), "C": ("skin", 0, 1)}
        model = spatial.ball(species, [("skin", "A + B -> C", "0.15 * A * B")], rules={"D_A": "1.5 + z / 4"})
        self.check("a collision rate on a membrane where D varies", model, 4 * pi, 0.15, 0.2, runs=8)

    def test_adsorption_where_diffusion_varies(self):
        species = {"A": ("inside", 300, 0), "M": ("skin", 0, 0)}
        model = spatial.ball(species, [("skin", "A -> M", "2 * A - 40 * M")], rules={"D_A": "2 + z"})
        counts = self.counts(model, [0.1 + 0.05 * row for row in range(5)])
        self.assert_count("adsorbed where D varies", counts["M"], counts["A"] * 3 * 2 / 40)

    def test_where_nothing_diffuses_a_reaction_goes_by_local_counts(self):
        rules = dict.fromkeys(("D_A", "D_B"), "2 if x < 1 else 0")
        species = {"A": (1000, 0), "B": (1000, 0), "C": (0, 0)}
        model = filled(box(2, 1.5, 1.5), species, [("cell", "A + B -> C", "0.01 * A * B")], rules=rules)
        counts = self.counts(model, [0.05], runs=2, still="x>1.2")
        self.assert_count("a reaction where nothing diffuses", counts["C@still"], 0.4 * (counts["A"] + counts["C"]) / 3)


if __name__ == "__main__":
    unittest.main()

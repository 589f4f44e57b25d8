"""Fields converge to closed forms at second order. Each case follows the amplitude of one mode."""

import unittest
from math import cos, exp, factorial, log, log2, pi, sin, tan

from support import program, spatial
from support.spatial import analytic, condition, parameter, surface_condition

WHOLE = analytic(cell=1)
SQUARE = "(x**2 + y**2 + z**2)"


def spherical(k, start=0):
    """The radial mode that is zero at the radius `start`, or smooth at the centre."""
    return f"sin({k} * ({SQUARE}**0.5 - {start})) / {SQUARE}**0.5"


def bessel(order, k):
    """J(k r) / r**order in the plane, as its series."""
    factors = ((-1) ** n * (k / 2) ** (2 * n + order) / factorial(n) / factorial(n + order) for n in range(9))
    return "(" + " + ".join(f"({factor}) * (x**2 + y**2)**{n}" for n, factor in enumerate(factors)) + ")"


class Modes(program.Case):
    def errors(self, text, edges, time, expected):
        """The relative error of the factor by which the mean of `mode` has changed, on each mesh."""
        path, options = self.write(text), ("--solver", "pde", "--threads", 1, "-t", time, "-n", 1, "--select", "mode")
        runs = (program.run(path, *options, "--mesh", f"{edge}um")["mode"] for edge in edges)
        return [abs(last / first / expected - 1) for first, last in runs]

    @staticmethod
    def mode(formula, *more):
        return {"parameters": [parameter("mode", 0), *more], "rules": {"mode": f"A * {formula}"}}


class Convergence(Modes):
    def assert_second_order(self, errors, finest):
        """Each mesh has half the edge of the one before."""
        self.assertGreater(log2(errors[0] / errors[-1]) / (len(errors) - 1), 1.8, errors)
        self.assertLess(errors[-1], finest)

    def test_in_a_line_a_square_and_a_cube(self):
        for dimensions in (1, 2, 3):
            with self.subTest(dimensions):
                wave = " * ".join(f"cos({pi} * {axis})" for axis in "xyz"[:dimensions])
                species, decay = {"A": ("cell", f"1 + {wave}", 1)}, [("cell", "A ->", "3 * A")]
                text = spatial.model([(0, 1)] * dimensions, WHOLE, species, decay, **self.mode(wave))
                expected = exp(-(dimensions * pi**2 + 3) * 0.03)
                self.assert_second_order(self.errors(text, (1 / 4, 1 / 8, 1 / 16), 0.03, expected), 0.004)

    def test_on_a_sphere(self):
        for wave, degree in (("z", 1), ("x * y * z", 3)):
            with self.subTest(wave):
                text = spatial.ball({"A": ("skin", f"1 + {wave}", 1)}, **self.mode(wave))
                errors = self.errors(text, (0.15, 0.075), 1 / degree / (degree + 1), exp(-1))
                self.assert_second_order(errors, 0.0005 * degree**2)

    def test_between_fixed_values(self):
        wave, ends = f"sin({pi} * x)", [condition("A", face, "Dirichlet", 0) for face in ("x_min", "x_max")]
        text = spatial.model([(0, 1)], WHOLE, {"A": ("cell", wave, 1)}, **self.mode(wave, *ends))
        self.assert_second_order(self.errors(text, (1 / 8, 1 / 16, 1 / 32), 0.1, exp(-0.1 * pi**2)), 0.001)

    def test_at_a_membrane_that_leaks(self):
        # With k tan k = P / D, for k = pi / 4.
        wave, shapes = f"cos({pi / 4} * x)", analytic(cell="x < 1", outside=1)
        species, leak = {"A": ("cell", wave, 1), "B": ("outside", 0, 1)}, [("wall", "A -> B", f"{pi / 4} * A")]
        options = {"membranes": {"wall": ("cell", "outside")}, **self.mode(wave)}
        text = spatial.model([(0, 2), (0, 1)], shapes, species, leak, **options)
        self.assert_second_order(self.errors(text, (1 / 4, 1 / 8, 1 / 16), 1, exp(-(pi**2) / 16)), 0.001)

    def test_at_a_flat_surface_whose_flux_reads_the_field(self):
        wave = f"cos({pi / 4} * x)"
        options = self.mode(wave, surface_condition("A", "outside", "Neumann", 0))
        options["rules"]["A_outside"] = f"-{pi / 4} * A"
        text = spatial.model([(0, 2), (0, 1)], analytic(cell="x < 1", outside=1), {"A": ("cell", wave, 1)}, **options)
        self.assert_second_order(self.errors(text, (1 / 4, 1 / 8, 1 / 16), 1, exp(-(pi**2) / 16)), 0.001)


class CurvedWalls(Modes):
    """The walls of the box are planes of symmetry, which leave a part of a ball or a disc of radius 1."""

    def assert_decays(self, text, k, finest, floor=0):
        """The sizes of compartments are measured to about 1e-4 on any mesh, which leaves a `floor` in some cases.

        The constant of the error scatters by a quarter with the way that the cells cut the wall, so the range is wide.
        """
        coarse, fine = self.errors(text, (0.15, 0.15 / 4.5), 1 / k**2, exp(-1))
        self.assertLess(fine, min((coarse - floor) / 4.5**1.8 + floor, finest), (coarse, fine))

    @staticmethod
    def ball(species, reactions=(), **options):
        shapes, skin = analytic(cell=f"{SQUARE} < 1", outside=1), {"skin": ("cell", "outside")}
        return spatial.model([(0, 1.2)] * 3, shapes, species, reactions, membranes=skin, **options)

    @staticmethod
    def disc(species, **options):
        return spatial.model([(-1.2, 1.2), (0, 1.2)], analytic(cell="x**2 + y**2 < 1", outside=1), species, **options)

    def test_in_a_closed_ball(self):
        k = 2.081575978  # j1 is flat there
        wave = f"z * ({spherical(k)} / {k} - cos({k} * {SQUARE}**0.5)) / {SQUARE}"
        box, species = [(0, 1.2), (0, 1.2), (-1.2, 1.2)], {"A": ("cell", f"1 + {wave}", 1)}
        self.assert_decays(spatial.model(box, analytic(cell=f"{SQUARE} < 1"), species, **self.mode(wave)), k, 0.0005)

    def test_in_a_closed_disc(self):
        k = 1.841183781  # J1 is flat there
        wave = f"x * {bessel(1, k)}"
        self.assert_decays(self.disc({"A": ("cell", f"0.6 + {wave}", 1)}, **self.mode(wave)), k, 0.001)

    def test_with_a_fixed_value_on_a_sphere(self):
        wave, wall = spherical(pi), surface_condition("A", "outside", "Dirichlet", 0)
        self.assert_decays(self.ball({"A": ("cell", wave, 1)}, **self.mode(wave, wall)), pi, 0.001)

    def test_with_a_value_that_varies_along_a_circle(self):
        k = 2.404825558  # J0 is zero there
        options = self.mode("1", surface_condition("A", "outside", "Dirichlet", 0))
        options["rules"] = {"A_outside": "1 + y**2 - x**2", "mode": f"(A - 1 - y**2 + x**2) * {bessel(0, k)}"}
        self.assert_decays(self.disc({"A": ("cell", f"1 + y**2 - x**2 + {bessel(0, k)}", 1)}, **options), k, 0.001)

    def test_with_a_flux_that_reads_the_field(self):
        k = pi / 2  # 1 - k cot k = P / D
        options = self.mode(spherical(k), surface_condition("A", "outside", "Neumann", 0))
        options["rules"]["A_outside"] = "-A"
        self.assert_decays(self.ball({"A": ("cell", spherical(k), 1)}, **options), k, 0.001)

    def test_in_a_ball_that_leaks(self):
        k = pi / 2
        species = {"A": ("cell", spherical(k), 1), "B": ("outside", 0, 1)}
        self.assert_decays(self.ball(species, [("skin", "A -> B", "A")], **self.mode(spherical(k))), k, 0.0005)

    def test_in_a_ball_whose_membrane_binds(self):
        # What leaves the ball is what the membrane gains, and that fixes the rate of binding.
        k, off = 2.5, 2
        bound = (k * cos(k) - sin(k)) / k**2
        on = bound * (off - k**2) / sin(k)
        species = {"A": ("cell", f"1 + {spherical(k)}", 1), "M": ("skin", on / off + bound, 0)}
        options = {"parameters": [parameter("mode", 0)], "rules": {"mode": f"M - {on / off}"}}
        self.assert_decays(self.ball(species, [("skin", "A -> M", f"{on} * A - {off} * M")], **options), k, 0.001, 2e-4)

    def test_in_a_shell_that_leaks_into_its_core(self):
        k = 5
        wave, leak = f"-{spherical(k, 1)}", -k / tan(k / 2) - 2
        shapes = analytic(core=f"{SQUARE} < 0.25", cell=f"{SQUARE} < 1", outside=1)
        species, law = {"A": ("cell", wave, 1), "B": ("core", 0, 1)}, [("skin", "A -> B", f"{leak} * A")]
        options = self.mode(wave, surface_condition("A", "outside", "Dirichlet", 0))
        text = spatial.model([(0, 1.2)] * 3, shapes, species, law, membranes={"skin": ("core", "cell")}, **options)
        self.assert_decays(text, k, 0.002, 2e-4)

    def test_a_thin_tube_conducts(self):
        # Around a tilted ring of radius 1 the mode decays at the rate 1. The tube is four voxels across, and then two,
        # where staircases would be too slow by 19% and 39%.
        options = ("--solver", "pde", "--threads", 1, "-t", 1, "-n", 1, "--mesh", "0.2um", "--radius", "56nm")
        mode = {"parameters": [parameter("mode", 0)], "rules": {"mode": "(A - 2) * x"}}
        for radius, allowed in ((0.2, 0.04), (0.1, 0.16)):
            ring = f"((x**2 + (0.8 * y + 0.6 * z)**2)**0.5 - 1)**2 + (0.8 * z - 0.6 * y)**2 < {radius**2}"
            text = spatial.model(spatial.cube(1.2), analytic(cell=ring), {"A": ("cell", "2 + x", 1)}, **mode)
            first, last = program.run(self.write(text), *options, "--select", "mode")["mode"]
            self.assertAlmostEqual(log(first / last), 1, delta=allowed)


if __name__ == "__main__":
    unittest.main()

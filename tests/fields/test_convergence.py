"""Fields converge to closed forms at second order. Each case follows the amplitude of one mode."""

import unittest
from math import exp, log2, pi

from support import program, spatial
from support.spatial import analytic, condition, parameter

WHOLE = analytic(cell=1)


class Convergence(program.Case):
    def errors(self, text, edges, time, expected):
        """The relative error of the factor by which the mean of `mode` has changed, on each mesh."""
        path, options = self.write(text), ("--solver", "pde", "--threads", 1, "-t", time, "-n", 1, "--select", "mode")
        runs = (program.run(path, *options, "--mesh", f"{edge}um")["mode"] for edge in edges)
        return [abs(last / first / expected - 1) for first, last in runs]

    def assert_second_order(self, errors, finest):
        """Each mesh has half the edge of the one before."""
        self.assertGreater(log2(errors[0] / errors[-1]) / (len(errors) - 1), 1.8, errors)
        self.assertLess(errors[-1], finest)

    @staticmethod
    def mode(formula, *more):
        return {"parameters": [parameter("mode", 0), *more], "rules": {"mode": f"A * {formula}"}}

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


if __name__ == "__main__":
    unittest.main()

"""What a model may say, solved as fields, against closed forms and the ODE."""

import unittest
from math import cosh, exp, log, pi, sqrt

from support import program, sbml, spatial
from support.spatial import analytic, condition, extended, parameter, surface_condition, velocity

LINE = [(0, 1)]
FAST = '<annotation><ReactionAttributes xmlns="http://sourceforge.net/projects/vcell" fast="true"/></annotation>'


def filled(box, species, reactions=(), **options):
    species = {name: ("cell", *rest) for name, rest in species.items()}
    return spatial.model(box, analytic(cell=1), species, [("cell", *each) for each in reactions], **options)


class Case(program.Case):
    def solve(self, text, time, *options, solver="pde", rows=1, **regions):
        options += tuple(f"--region={name}={formula}" for name, formula in regions.items())
        return program.run(self.write(text), "--solver", solver, "--threads", 1, "-t", time, "-n", rows, *options)

    def last(self, text, time, *options, **regions):
        return {name: column[-1] for name, column in self.solve(text, time, *options, **regions).items()}

    def assert_near(self, value, expected, share=2e-3):
        self.assertAlmostEqual(value, expected, delta=share * abs(expected))


class Transport(Case):
    def test_a_flow_piles_up_against_a_wall(self):
        text = filled(LINE, {"A": (1, 1)}, parameters=velocity("A", x=3))
        self.assert_near(self.last(text, 9, left="x<0.5")["A@left"], 2 * (exp(1.5) - 1) / (exp(3) - 1))

    def test_a_coefficient_that_varies_with_position(self):
        ends = [condition("A", "x_min", "Dirichlet", 0), condition("A", "x_max", "Dirichlet", 1)]
        text = filled(LINE, {"A": (0, 1)}, parameters=ends, rules={"D_A": "1 + x"})
        self.assert_near(self.last(text, 9)["A"], 2 - 1 / log(2))

    def test_a_coefficient_that_follows_the_field(self):
        ends = [condition("A", "x_min", "Dirichlet", 0), condition("A", "x_max", "Dirichlet", 1)]
        text = filled(LINE, {"A": (0, 1)}, parameters=ends, rules={"D_A": "A"})
        self.assert_near(self.last(text, 20)["A"], 2 / 3, 5e-3)

    def test_each_axis_has_its_coefficient(self):
        text = filled(LINE * 2, {"A": (f"2 + cos({pi} * x) + cos({pi} * y)", {"x": 1, "y": 0.25})})
        last = self.last(text, 0.1, left="x<0.5", low="y<0.5")
        self.assert_near(last["A@left"] - 2, 2 / pi * exp(-0.1 * pi**2), 5e-3)
        self.assert_near(last["A@low"] - 2, 2 / pi * exp(-0.025 * pi**2), 5e-3)

    def test_periodic_walls_let_a_flow_go_round(self):
        text = filled(LINE, {"A": (f"1 + sin({2 * pi} * x)", 0.01)}, parameters=velocity("A", x=1))
        left = self.last(text, 1.5, "--boundary", "periodic", left="x<0.5")["A@left"]
        self.assert_near(1 - left, 2 / pi * exp(-0.06 * pi**2), 0.01)

    def test_a_flux_may_be_a_pulse_or_fall_with_its_species(self):
        ends = [condition("A", "x_min", "Neumann", 0), condition("B", "x_max", "Neumann", 0)]
        rules = {"A_x_min": "5000 * (time > 1 and time < 1.001)", "B_x_max": "2 * (3 - B)"}
        last = self.last(filled(LINE, {"A": (0, 1), "B": (0, 1)}, [("B ->", "B")], parameters=ends, rules=rules), 20)
        slope = (exp(1) - exp(-1)) / 2
        self.assert_near(last["A"], 5)
        self.assert_near(last["B"], 6 * slope / (slope + 2 * cosh(1)))

    def test_conditions_on_a_surface(self):
        sides = [surface_condition("A", "skin", "Neumann", 2), surface_condition("B", "skin", "Dirichlet", 7)]
        text = spatial.ball({"A": ("inside", 0, 1), "B": ("inside", 0, 5)}, parameters=sides)
        last = self.last(text, 1, "--mesh=0.15um")
        self.assert_near(last["A"], 6, 0.01)
        self.assert_near(last["B"], 7)

    def test_conditions_on_the_rim_of_a_membrane(self):
        # The sheet is tilted, so it is 1.25 long.
        rims = [condition("A", "x_min", "Dirichlet", 0), condition("A", "x_max", "Neumann", 2)]
        shapes, sheet = analytic(below="z < 0.12 + 0.75 * x", above=1), {"sheet": ("below", "above")}
        text = spatial.model(LINE * 3, shapes, {"A": ("sheet", 0, 1)}, membranes=sheet, parameters=rims)
        self.assert_near(self.last(text, 20, "--mesh=0.0625um")["A"], 1.25, 0.02)


class Reactions(Case):
    def test_totals_hold_to_rounding_across_a_membrane(self):
        species = {"A": ("outside", "3 + x", 2), "R": ("skin", "2 + z", 0.1), "C": ("skin", 0, 0)}
        species["B"] = ("inside", 0, 9)
        laws = [("skin", "A + R -> C", "50 * A * R - C"), ("skin", "C -> R + B", "3 * C")]
        table = self.solve(spatial.ball(species, laws), 2, "--mesh=0.2um", "--units", "amount", rows=7)
        for names in ("ACB", "RC"):
            totals = [sum(row) for row in zip(*(table[name] for name in names), strict=True)]
            self.assertLess(max(totals) - min(totals), 1e-12 * totals[0])
        self.assertGreater(table["B"][-1], 0.5 * table["A"][0])

    def test_stiff_reactions_with_fast_diffusion_follow_the_ode(self):
        species = {"A": ("2 * x", 1e7), "B": (3, 0), "C": (0, 1e5), "P": (0, 0)}
        text = filled(LINE * 2, species, [("A + B -> C", "1e6 * (A * B - C)"), ("C -> B + P", "C / (1 + P)")])
        fields, mixed = (self.solve(text, 4, solver=solver, rows=4) for solver in ("pde", "ode"))
        for own, expected in zip(fields["P"][1:], mixed["P"][1:], strict=True):
            self.assert_near(own, expected)

    def test_a_fast_reaction_is_at_equilibrium_however_slow_its_law(self):
        text = filled(LINE, {"A": (f"2 + 2 * cos({pi} * x)", 1), "B": (0, 0)}, [("A -> B", "1e-3 * (3 * A - B)")])
        last = self.last(text.replace("<listOfReactants>", FAST + "<listOfReactants>"), 0.4, left="x<0.5")
        self.assert_near(last["B"], 1.5)
        self.assert_near(last["A@left"] - 0.5, exp(-0.1 * pi**2) / pi, 5e-3)

    def test_a_front_travels_at_its_speed(self):
        text = filled([(0, 40)], {"A": ("1 / (1 + exp((x - 8) / 2**0.5))", 1)}, [("-> A", "A * (1 - A) * (A - 0.25)")])
        means = self.solve(text, 40)["A"]
        self.assert_near(means[1] - means[0], 0.5 / sqrt(2), 5e-3)

    def test_a_law_that_switches_holds_its_field_at_the_threshold(self):
        text = filled(LINE, {"A": (2, 1)}, [("A ->", "A"), ("-> A", "100 * (A < 1)")])
        self.assert_near(self.last(text, 100)["A"], 1)

    def test_a_source_within_a_cell_has_its_rate(self):
        text = filled(LINE, {"A": (0, 1)}, [("-> A", "8 * (x < 0.125 and time < 1)")])
        self.assert_near(self.last(text, 3, "--mesh=0.25um")["A"], 1)

    def test_a_well_mixed_species_takes_part(self):
        text = filled(LINE, {"A": ("2 * x", 0), "E": (4, 1)}, [("A + E ->", "A * E")])
        last = self.last(text, 0.5, "--well-mixed", "E", left="x<0.5")
        self.assert_near(last["A"], 3 / (4 * exp(1.5) - 1))
        self.assert_near(last["A@left"], last["A"] / 2)
        self.assert_near(last["E"] - last["A"], 3, 1e-12)

    def test_without_a_geometry_it_is_the_ode(self):
        line = ("run", self.write(sbml.model({"A": 100}, [("A ->", "A")])), "-t", 1, "-n", 3, "-q", "--solver")
        self.assertEqual(program.output(*line, "pde"), program.output(*line, "ode"))


class RulesAndEvents(Case):
    def test_an_event_bleaches_a_spot_when_a_clock_says_so(self):
        text = filled(LINE, {"A": (1, 0), "B": (0, 0)}, [("-> B", "A")], parameters=[parameter("g", 1)])
        text = extended(text, events=[("g > 2", {"A": "A * (x > 0.25)"})], rates={"g": "g"})
        last = self.last(text, 2, spot="x<0.25")
        self.assertEqual(last["A@spot"], 0)
        self.assert_near(last["B@spot"], log(2))
        self.assert_near(last["A"], 0.75, 1e-12)

    def test_two_patterns_with_one_edge_meet_at_their_full_densities(self):
        """A cell that the edge cut in half would hold half of each, and make a quarter of the product."""
        band = ("(x > 0.45) * (x < 0.55)", 0)
        text = filled(LINE, {"A": band, "B": band, "C": (0, 0)}, [("-> C", "A * B")])
        self.assert_near(self.last(text, 1, "--mesh", "0.1um")["C"], 0.1)

    def test_rules_hold_at_each_point(self):
        text = filled(LINE, {"A": ("x", 0)}, parameters=[parameter("q", 0), parameter("w", 0)], rules={"q": "A * A"})
        last = self.last(extended(text, rates={"w": "q - w"}), 1, "--select", "q,w")
        self.assert_near(last["q"], 1 / 3)
        self.assert_near(last["w"], (1 - exp(-1)) / 3)

    def test_a_smooth_pulse_is_not_stepped_over(self):
        text = filled(LINE, {"A": (0, 1)}, [("-> A", "x * exp(-((time - 61.3) / 0.2)**2)")])
        self.assert_near(self.last(text, 100)["A"], 0.1 * sqrt(pi), 5e-3)


class DefaultMesh(Case):
    def test_a_thin_layer_on_a_flat_face_has_its_amount(self):
        shapes, layer = analytic(cell="z > 0", below=1), {"A": ("cell", "exp(-z / 0.06)", 0.01)}
        text = spatial.model([(0, 12), (0, 12), (-0.5, 5.5)], shapes, layer)
        self.assert_near(self.solve(text, 1e-9)["A"][0], 0.06 / 5.5, 0.03)


class Faults(Case):
    def assert_ends(self, status, pattern, text, *options):
        done = self.assert_fails(status, "", "run", self.write(text), "--solver", "pde", "-t", 2, *options)
        self.assertRegex(done.stderr, pattern)

    def test_a_negative_value(self):
        text = filled(LINE, {"A": (1, 0)}, [("A ->", "2 * x")])
        self.assert_ends(1, r"'A' is negative at x = 0\.99\d* um at time 0\.[56]", text)

    def test_a_value_that_grows_without_bound(self):
        text = filled(LINE, {"B": (1, 1), "A": ("x", 0)}, [("-> A", "A * A")])
        self.assert_ends(1, r"at time (1\.0|0\.99)\d*, where 'A' changes fastest at x = 0\.99", text)

    def test_a_division_by_zero(self):
        text = filled(LINE, {"A": ("x < 0.5", 0), "B": (0, 1)}, [("-> B", "1 / A")])
        self.assert_ends(1, r"'B' is infinite at x = 0\.[5-9]\d* um at time 0", text)

    def test_a_mesh_that_does_not_fit(self):
        text = filled(LINE * 3, {"A": ("x", 1)})
        self.assert_ends(4, r"needs [\d.]+ [GT]B of memory.*larger --mesh", text, "--mesh", "1nm")
        self.assert_ends(4, r"1e\+05 x 1e\+05 x 1e\+05 cells", text, "--mesh", "0.01nm")


if __name__ == "__main__":
    unittest.main()

"""What is planned for species that do more than diffuse evenly, what is refused, and that runs repeat."""

import unittest

from support import program, spatial
from support.sbml import event, listed
from support.spatial import analytic, condition, cube, parameter, surface_condition, tag, velocity

WHOLE = analytic(cell=1)


def filled(diffusion=1, reactions=(), **options):
    return spatial.model(cube(1), WHOLE, {"A": ("cell", 100, diffusion), "B": ("cell", 100, 1)}, reactions, **options)


def with_events(model, *events):
    return model.replace(
        "<spatial:geometry ", listed("Events", [event(*each) for each in events]) + "<spatial:geometry "
    )


def coefficient(name, value, first, second):
    axes = {"coordinateReference1": f"cartesian{first}", "coordinateReference2": f"cartesian{second}"}
    return parameter(name, value, tag("diffusionCoefficient", variable="A", type="tensor", **axes))


class Plans(program.Case):
    def plan(self, model, *options):
        return program.check(self.write(model), "-t", 1, *options)

    def largest(self, model, *options):
        return self.plan(model, *options)["species"][0]["diffusion_um2_s"]

    def text(self, model, *options):
        return program.output("check", self.write(model), "-t", 1, *options)

    def test_the_largest_coefficient_is_found(self):
        spike = "1 + 50 * exp(-1e4 * ((x - 0.31)**2 + (y + 0.7)**2 + (time - 0.9)**2))"
        self.assertAlmostEqual(self.largest(filled(rules={"D_A": spike})), 51, delta=0.6)
        inside = spatial.ball({"A": ("inside", 100, 1)}, half=3, rules={"D_A": "1 + x**2 + y**2 + z**2"})
        self.assertAlmostEqual(self.largest(inside, "--radius", "50nm"), 2.6, delta=0.6)

    def test_a_pattern_keeps_what_it_read_at_the_start(self):
        model = filled(parameters=[parameter("k", 1)], rules={"k": "1 + 9 * time", "D_A": "k * (2 + x)"})
        self.assertAlmostEqual(self.largest(model), 30, delta=0.4)
        rule = model[model.index('<assignmentRule variable="D_A"') : model.index("</listOfRules>")]
        start = rule.replace("assignmentRule", "initialAssignment").replace("variable", "symbol")
        model = model.replace(rule, "").replace("<listOfInitialAssignments>", "<listOfInitialAssignments>" + start)
        self.assertAlmostEqual(self.largest(model), 3, delta=0.04)

    def test_an_option_replaces_the_models_coefficients(self):
        plain = program.output("run", self.write(filled(2)), "-t", 0.01, "--seed", 1, "--msd", "A")
        for model in filled({"x": 1, "z": 5}), filled(rules={"D_A": "B"}):
            line = ("run", self.write(model), "-t", 0.01, "--seed", 1, "--msd", "A", "-D", "A=2")
            self.assertEqual(program.output(*line), plain)

    def test_the_radius_follows_a_fast_flow(self):
        model = filled(parameters=velocity("A", y=10))
        self.assertLess(self.plan(model)["lattice"]["radius_nm"], 17.1)
        self.assertNotIn("the flow of", self.text(model))
        self.assertIn("off by up to 8%", self.text(model, "--radius", "50nm"))
        self.assertIn("outruns its diffusion", self.text(model, "--radius", "50nm", "-D", 0))

    def test_a_flow_that_may_crowd_its_molecules(self):
        model = filled(parameters=velocity("A", y=5))
        self.assertIn("piles 'A' up", self.text(model, "--radius", "40nm"))
        self.assertNotIn("piles", self.text(model, "--radius", "20nm"))

    def test_a_collision_that_would_feel_the_local_coefficient_is_a_propensity(self):
        rules = dict.fromkeys(("D_A", "D_B"), "1.1 + x")
        for constant, options, kind in (
            (0.001, (), "collision"),
            (0.05, (), "local propensity"),
            (0.05, ("--rates", "intrinsic"), "collision"),
        ):
            model = filled(1, [("cell", "A + B -> ", f"{constant} * A * B")], rules=rules)
            self.assertEqual(self.plan(model, *options)["reactions"][0]["kind"], kind)

    def test_refusals(self):
        shear = filled({"x": 1, "y": 1, "z": 1}, parameters=[coefficient("shear", 0.5, "X", "Y")])
        self.assertEqual(self.largest(shear, "--set", "shear=0"), 1)
        driven = filled(rules={"A": "x"}).replace("assignmentRule", "rateRule")
        bleached = with_events(filled(), ("time > 0.5", {"D_A": "2 + x"}))
        rim = [surface_condition("M", "skin", "Dirichlet", 1)]
        twice = [condition("A", "x_min", "Dirichlet", 1), condition("A", "x_min", "Neumann", 1).replace("A_x", "J_x")]
        for status, words, model, *options in (
            (4, "off the diagonal", shear),
            (4, "on a membrane", spatial.ball({"M": ("skin", 1, {"x": 1, "y": 2})})),
            (4, "--lattice fcc", filled({"x": 1, "y": 2}), "--lattice", "fcc"),
            (4, "depends on 'B'", filled(rules={"D_A": "1 + B"})),
            (4, "depends on 'D_A'", bleached),
            (4, "a rate rule drives", driven),
            (4, "names no face", spatial.ball({"M": ("skin", 1, 1)}, parameters=rim)),
            (4, "a second parameter", filled(parameters=twice)),
            (4, "negative concentration", filled(parameters=[condition("A", "x_min", "Dirichlet", -1)])),
            (4, "not linear in 'A'", filled(parameters=twice[1:], rules={"J_x_min": "-A / (1 + A)"})),
            (4, "grows with 'A'", filled(parameters=twice[1:], rules={"J_x_min": "A"})),
            (4, "depends on 'B'", filled(parameters=twice[1:], rules={"J_x_min": "-A * B"})),
            (3, "is negative", filled(rules={"D_A": "x"})),
            (3, "velocity is not a finite", filled(parameters=velocity("A", x=0), rules={"A_vx": "x**0.5"})),
        ):
            with self.subTest(words):
                self.assert_fails(status, words, "check", self.write(model), "-t", 1, *options)

    def test_a_run_stops_if_it_outgrows_its_pace(self):
        path, saved = self.write(filled(rules={"D_A": "1 + 100 * time"})), self.folder / "run.hxc"
        program.output("run", path, "-t", 0.2, "--radius", "50nm", "--checkpoint", saved)
        self.assert_fails(1, "of 'A' has left the range", "resume", saved, "-t", 0.4)


def busy():
    """Every kind of transport at once, with collisions, in a tube that ends on two faces."""
    species = {
        "A": ("inside", 2000, 0),
        "B": ("inside", 2000, {"x": 2, "y": 1, "z": 0.5}),
        "C": ("outside", 1500, 2),
        "S": ("outside", 2, 2),
        "M": ("skin", 30, 0),
    }
    reactions = [("inside", "A + B -> A", "0.004 * A * B"), ("skin", "M + C -> M", "0.002 * M * C")]
    parameters = [
        parameter("k", 1),
        *velocity("B", x=3),
        *velocity("M", z=1),
        condition("B", "x_min", "Dirichlet", 3000),
        condition("C", "y_max", "Dirichlet", 0),
        condition("S", "z_min", "Neumann", -300),
        condition("M", "x_max", "Dirichlet", 0),
        surface_condition("A", "skin", "Neumann", 0),
    ]
    rules = {
        "D_A": "k * (1 + x / 2)",
        "D_M": "1 + y / 2",
        "C_y_max": "1e5 * time * x",
        "M_x_max": "60 + 50 * y",
        "A_skin": "2000 * y - A",
    }
    shapes = analytic(inside="y**2 + z**2 < 0.5", outside=1)
    options = {"membranes": {"skin": ("inside", "outside")}, "parameters": parameters, "rules": rules}
    model = spatial.model([(0, 2), (-1, 1), (-1, 1)], shapes, species, reactions, **options)
    return with_events(model, ("time > 0.004", {"k": 2}))


class Layouts(program.Case):
    def setUp(self):
        super().setUp()
        self.line = ["run", self.write(busy()), "-t", 0.01, "-n", 5, "--seed", 3, "--radius", "20nm", "-q"]
        self.line += ["--msd", "A,B,M"]

    def test_the_same_bytes_on_any_layout_and_across_a_resume(self):
        expected = program.output(*self.line, "--threads", 1)
        self.assertEqual(program.output(*self.line, "--threads", 3), expected)
        self.assertEqual(program.output(*self.line, "--threads", 1, ranks=3), expected)
        saved = self.folder / "run.hxc"
        self.assert_fails(5, "resume", *self.line, "--checkpoint", saved, "--max-wall", "1ns")
        for _ in range(3):
            self.assert_fails(5, "resume", "resume", saved, "--max-wall", "1ns")
        self.assertEqual(program.output("resume", saved, "--max-wall", "1d", "--threads", 1, ranks=2), expected)


if __name__ == "__main__":
    unittest.main()

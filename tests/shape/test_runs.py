"""Molecules in shapes: import into a nucleus against theory, thinning, and runs that need no files."""

import math
import unittest

from support import program, sbml, shapes

try:
    import libsbml
except ImportError:
    libsbml = None

OUTER, INNER, MOLECULES = 2, 1, 3000
NESTED = ["--shape", f"cytosol=sphere:{OUTER}", "--shape", "nucleus=sphere"]
BOXES = ["--shape", "cytosol=box:5x2x2", "--shape", "nucleus=box:2.5x2x2@3.75,0,0"]
SHELL, AREA = 4 * math.pi * (OUTER**3 - INNER**3) / 3, 4 * math.pi * INNER**2


def importer(permeability, molecules=MOLECULES):
    """Molecules enter the nucleus at this many um/s."""
    return sbml.model(
        {"A": (molecules, "cytosol"), "N": (0, "nucleus")},
        [("A -> N", f"{permeability * AREA} * A")],
        compartments={"cytosol": SHELL, "nucleus": AREA * INNER / 3},
    )


def slowest_mode(permeability, diffusion):
    """The decay rate D q^2 of u(r) = (q R cos q(R - r) - sin q(R - r)) / r, which is level at the outer wall,
    where D u' = P u at the nucleus."""

    def excess(q):
        gap = q * (OUTER - INNER)
        height, slope = q * OUTER * math.cos(gap) - math.sin(gap), q * (q * OUTER * math.sin(gap) + math.cos(gap))
        return diffusion * (slope - height / INNER) - permeability * height

    q = 1e-3
    while excess(q) < 0:
        q += 1e-3
    return diffusion * q * q


class Import(program.Case):
    def rate(self, diffusion, start, end):
        """With its standard error, from the survivors between two times."""
        options = ["-D", diffusion, "--radius", "40nm", "--times", f"{start},{end}", "--units", "count", "--seed", 1]
        first, last = program.run(self.write(importer(1, 10000)), *NESTED, *options, "--threads", 1)["A"]
        return math.log(first / last) / (end - start), math.sqrt(1 / last - 1 / first) / (end - start)

    @program.lengthy
    def test_slow_diffusion_slows_import_as_theory_says(self):
        self.assertAlmostEqual(slowest_mode(1, 100) / (AREA / SHELL), 1, delta=0.04)
        self.assertLess(slowest_mode(1, 0.2), 0.4 * AREA / SHELL)
        for diffusion, start, end in ((3, 0.1, 1.5), (0.2, 2, 12)):
            expected = slowest_mode(1, diffusion)
            rate, error = self.rate(diffusion, start, end)
            # The lattice's surface and exclusion are each good to about 1.5%.
            self.assertAlmostEqual(rate, expected, delta=3 * error + 0.03 * expected)

    def test_without_diffusion_nothing_comes_from_afar(self):
        far = f"far=x^2+y^2+z^2>{1.3 * INNER}^2"
        options = ["-D", 0, "-t", 50, "-n", 1, "--units", "count", "--seed", 1, "--region", far]
        found = program.run(self.write(importer(1)), *NESTED, *options)
        self.assertGreater(found["A@far"][0], 0.7 * MOLECULES)
        self.assertEqual(found["A@far"][1], found["A@far"][0])
        self.assertLess(found["N"][1], 0.1 * MOLECULES)


class WholeCompartments(program.Case):
    def test_rules_and_events_act_on_means(self):
        text = sbml.model(
            {"A": (2000, "cytosol"), "N": (0, "nucleus")},
            [("A -> N", "5 * A * gate")],
            compartments={"cytosol": 20, "nucleus": 10},
            parameters={"gate": 1, "ratio": 0, "exposure": 0},
            rules={"ratio": "N / A", "exposure'": "A"},
            events=[("N > 50", {"gate": 0})],
        )
        found = program.run(self.write(text), *BOXES, "-D", 1, "-t", 4, "--select", "A,N,ratio,exposure", "--seed", 1)
        self.assertAlmostEqual(found["N"][-1], 50, delta=1)
        self.assertAlmostEqual(found["ratio"][-1], found["N"][-1] / found["A"][-1])
        area = 0.04 * (sum(found["A"]) - (found["A"][0] + found["A"][-1]) / 2)
        self.assertAlmostEqual(found["exposure"][-1] / area, 1, delta=0.005)

    def test_a_trigger_finds_a_field_equal_to_a_value(self):
        """B rises and is reset once a second. Events give A two values in turn, on which it rests exactly."""
        text = sbml.model(
            {"A": (1.1e6, "cytosol"), "B": (0, "cytosol"), "S": (5, "nucleus")},
            [("-> B", "2e6")],
            compartments={"cytosol": 20, "nucleus": 10},
            parameters={"rests": 0, "passes": 0, "excesses": 0, "level": 33333.3},
            events=[
                ("B > 1e5", {"B": 0, "A": "level"}),
                ("A == level", {"rests": "rests + 1"}),
                ("B == 3e4", {"passes": "passes + 1"}),
                ("B == 5e4", {"A": 55000}),
                ("A > 55000", {"excesses": "excesses + 1"}),
                ("A < level", {"excesses": "excesses + 1"}),
            ],
        )
        line = [self.write(text), *BOXES, "-t", 4.2, "-n", 1, "--mesh", "0.3um", "--select", "rests,passes,excesses"]
        for solver in (["--solver", "pde"], ["--field", "A,B", "--particles", "S", "--seed", 1]):
            found = program.run(*line, *solver)
            self.assertEqual([found[name][-1] for name in ("rests", "passes", "excesses")], [4, 4, 0], solver)

    def test_a_steep_law_reads_the_means_of_even_species(self):
        """Shared among cells, the 40 molecules of R would let through several times as much."""
        text = sbml.model(
            {"R": (40, "nucleus"), "P": (0, "nucleus"), "A": (1, "cytosol")},
            [("-> P", "3e3 / (1 + (R / 2.5)**8)")],
            compartments={"cytosol": 20, "nucleus": 10},
        )
        line = [self.write(text), *BOXES, "-t", 2, "-n", 1, "--units", "count"]
        expected = 6e3 / (1 + 1.6**8)
        self.assertAlmostEqual(program.run(*line, "-D", 150, "--seed", 1)["P"][-1], expected, delta=4 * expected**0.5)
        for options in (["-D", 0.01], ["-D", 150, "--mesh", 1]):
            self.assertEqual(program.check(*line, *options)["reactions"][0]["kind"], "local propensity")

    def test_so_does_a_law_that_saturates_in_a_sum(self):
        """Either species at its mean would saturate it, but most cells hold neither."""
        text = sbml.model(
            {"R": (1, "nucleus"), "Q": (1, "nucleus"), "P": (0, "nucleus"), "A": (1, "cytosol")},
            [("-> P", "200 * (R + Q) / (1e-4 + R + Q)")],
            compartments={"cytosol": 20, "nucleus": 10},
        )
        found = program.run(self.write(text), *BOXES, "-t", 2, "-n", 1, "--units", "count", "-D", 150, "--seed", 1)
        self.assertAlmostEqual(found["P"][-1], 400, delta=80)

    def test_an_even_field_has_an_even_profile(self):
        profile = self.folder / "profile.csv"
        for along in ("x:50", "z:37", "r:20"):
            options = [
                "--solver",
                "pde",
                "--mesh",
                0.5,
                "--profile",
                profile,
                "--along",
                along,
                "--units",
                "concentration",
            ]
            mean = program.run(self.write(importer(0)), *NESTED, "--times", 0, *options)["A"][0]
            levels = [level for level in program.columns(profile.read_text())["A"] if not math.isnan(level)]
            self.assertAlmostEqual(min(levels) / mean, 1, places=6)
            self.assertAlmostEqual(max(levels) / mean, 1, places=6)

    def test_a_species_that_is_never_made_sets_no_pace(self):
        def interval(dose):
            text = sbml.model(
                {"A": (200, "cytosol"), "I": (0, "cytosol"), "N": (0, "nucleus")},
                [("A -> N", "A"), ("A -> I", "drug * A"), ("I -> A", "2000 * I")],
                compartments={"cytosol": 20, "nucleus": 10},
                parameters={"drug": 0},
                rules={"drug": f"{dose} if time > 5 else 0"},
            )
            return program.check(self.write(text), *BOXES, "-D", 0.01, "-t", 10)["lattice"]["census_interval_s"]

        self.assertGreater(interval(0), 5 * interval(100))


class Thinning(program.Case):
    MODEL = sbml.model(
        {"A": (1e6, "cytosol"), "N": (0, "nucleus"), "R": (2e4, "cytosol"), "S": (0, "cytosol"), "G": (30, "nucleus")},
        [("A -> N", "A * S / 100"), ("N -> A", "50 * N"), ("R -> S", "R"), ("N -> A", "N * G / (1 + G * G)")],
        compartments={"cytosol": 20, "nucleus": 10},
    )

    def plan(self, text, *options):
        plan = program.check(self.write(text), *BOXES, *options)
        return plan, {species["id"] for species in plan["species"] if species["on_lattice"]}

    def test_a_long_run_that_fields_cannot_stand_for_is_thinned_and_scarce_species_are_named(self):
        plan, placed = self.plan(self.MODEL, "-D", 1, "-t", 100, "--rates", "intrinsic")
        self.assertLess(plan["molecules_per_amount"], 0.05)
        self.assertLess(plan["expected_core_seconds"], 300)
        self.assertEqual(placed, set("ANRSG"))
        self.assertTrue(any("too few molecules of 'G'" in warning for warning in plan["warnings"]), plan["warnings"])


class WithoutTheFiles(program.Case):
    def setUp(self):
        super().setUp()
        self.files = [
            self.write(shapes.obj(shapes.cube(6, (-1, -1, -1))), "cell.obj"),
            self.write(shapes.tiff([[[1] * 3] * 3] * 3), "nucleus.tif"),
            self.write("A;0,3\n", "d.csv"),
            self.write(importer(1, 300)),
        ]
        mesh, image, table, model = self.files
        self.given = [model, "--shape", f"cytosol={mesh}", "--shape", f"nucleus={image}:1@0,0,0", "--pixel", "0.7"]
        self.given += ["--diffusion-file", table, "-D", 0.1, "--set", "N=2", "--set", "nucleus=12"]
        self.course = ["-t", 1, "-n", 4, "--seed", 3, "-q"]

    @unittest.skipUnless(libsbml, "needs python-libsbml")
    def test_what_is_written_is_valid(self):
        text = program.output("annotate", *self.given, "--shape", "nucleus=rod:1x0.8@2.5,2.5,2.5", "-o", "-")
        parsed = libsbml.readSBMLFromString(text)
        parsed.checkConsistency()
        self.assertEqual(parsed.getModel().getPlugin("spatial").getGeometry().getNumGeometryDefinitions(), 2)
        faults = [parsed.getError(n) for n in range(parsed.getNumErrors())]
        self.assertEqual([fault.getMessage() for fault in faults if fault.isError() or fault.isFatal()], [])

    def test_annotate_takes_a_model_that_would_run_as_fields(self):
        saved = self.folder / "spatial.xml"
        program.output("annotate", self.write(importer(1, 1e8)), *NESTED, "-t", 10, "-o", saved)
        self.assertEqual({species["form"] for species in program.check(saved)["species"]}, {"field"})

    def test_annotate_and_resume(self):
        expected = program.output("run", *self.given, *self.course)
        self.assertGreater(program.columns(expected)["N"][-1], 3)
        annotated, saved, table = (self.folder / name for name in ("spatial.xml", "run.hxc", "run.csv"))
        program.output("annotate", *self.given, "-o", annotated)
        stop = ["--checkpoint", saved, "--max-wall", "1ns", "-o", table]
        self.assertEqual(program.attempt("run", *self.given, *self.course, *stop, ranks=2).returncode, 5)
        for path in self.files:
            path.unlink()
        self.assertEqual(program.output("run", annotated, *self.course), expected)
        program.output("resume", saved, "--max-wall", "1h")
        self.assertEqual(table.read_text(), expected)


if __name__ == "__main__":
    unittest.main()

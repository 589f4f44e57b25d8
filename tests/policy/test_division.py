"""Which species of a spatial model are fields, and which stay particles."""

import math
import unittest

from support import program, sbml, spatial

BINDING = [("skin", "R + L -> RL", "1e-7 * R * L"), ("skin", "RL -> R + L", "RL")]
IN_SHAPE = sbml.model({"S": 1e9, "E": 50, "P": 0}, [("E + S -> E + P", "1e-3 * E * S")], volume=4)
SPHERE = ["--shape", "sphere:1um", "-D", 20]


def receptors(ligand=1e7, density=16, laws=BINDING, **more):
    species = {"L": ("inside", ligand, 20), "R": ("skin", density, 0.1), "RL": ("skin", 0, 0.1), **more}
    return spatial.ball(species, laws)


class Case(program.Case):
    def plan(self, model, *options, time=1):
        plan = program.check(self.write(model), "-t", time, *options)
        plan["said"] = " ".join(plan["notes"] + plan["warnings"])
        plan["fields"] = [each["id"] for each in plan["species"] if each["form"] == "field"]
        return plan


class Automatic(Case):
    def test_a_model_that_fits_stays_all_particles(self):
        plan = self.plan(receptors(1e4))
        self.assertEqual({each["form"] for each in plan["species"]}, {"particles"})

    def test_a_large_model_keeps_its_size_and_its_scarce_particles(self):
        plan = self.plan(receptors())
        self.assertEqual((plan["scale"], plan["solver"], plan["warnings"]), (1, "lattice", []))
        self.assertEqual([each["form"] for each in plan["species"]], ["field", "particles", "particles"])
        self.assertIn("fields, which are abundant: 'L'", plan["said"])

    def test_without_scarce_species_it_is_the_pde(self):
        model = self.write(receptors(density=1e5))
        options = ["-t", 0.1, "-n", 2, "--mesh", "0.3um"]
        self.assertEqual(program.run(model, *options), program.run(model, *options, "--solver", "pde"))

    def test_a_field_grows_back_from_a_deep_trough(self):
        """It falls by e^25, and rises by as much."""
        model = sbml.model({"A": 1e15}, [("A -> 2 A", "50 * (time - 1) * A * cell")], volume=4)
        table = program.run(self.write(model), "-t", 2, "-n", 1, *SPHERE, "--mesh", "1um")
        self.assertAlmostEqual(table["A"][1] / table["A"][0], 1, delta=0.05)

    def test_a_source_refills_a_field_that_has_all_but_vanished(self):
        laws = [("A ->", "(1e7 if time > 5.01 else 6) * A * cell"), ("-> A", "5e21 if time > 5.01 else 0")]
        model = self.write(sbml.model({"A": 1e15}, laws, volume=4))
        table = program.run(model, "-t", 6, "-n", 1, *SPHERE, "--mesh", "1um")
        self.assertAlmostEqual(table["A"][1] / table["A"][0], 0.5, delta=1e-4)

    def test_kinetics_that_magnify_errors_get_a_tighter_tolerance(self):
        """Thirty cycles of predator and prey."""
        laws = [("A -> 2 A", "A * cell"), ("A + B -> 2 B", "1e-15 * A * B * cell"), ("B ->", "B * cell")]
        model = self.write(sbml.model({"A": 2e16, "B": 4e15}, laws, volume=4))
        line = ["-t", 300, *SPHERE, "--mesh", "1um"]
        exact = program.run(model, *line, "--solver", "ode")["A"]

        def error(*options):
            found = program.run(model, *line, *options)["A"]
            return max(abs(one - other) for one, other in zip(found, exact, strict=True)) / max(exact)

        self.assertLess(error(), 0.02)
        self.assertGreater(error("--tolerance", 1e-5), 0.02)
        self.assertNotIn("--tolerance", self.plan(receptors(density=1e5))["said"])

    def test_a_model_whose_few_molecules_would_bias_a_law_gets_a_field(self):
        """The source holds A at 10 a cubic micrometre. Among 40 molecules, some cell would always be below that."""
        model = spatial.ball({"A": ("inside", 9, 1)}, [("inside", "-> A", "1000 if A < 10 else 0")])
        self.assertRegex(self.plan(model)["said"], "may bias 'r1' by .* a field")
        self.assertAlmostEqual(program.run(self.write(model), "-t", 1, "-n", 1)["A"][1], 10, delta=0.1)
        for options in (["--particles", "A"], ["--mesh", "0.5um"]):
            plan = self.plan(model, *options)
            self.assertEqual(plan["fields"], [])
            self.assertIn("may bias it", plan["said"])

    def test_an_enzyme_that_would_be_rounded_to_nothing_is_a_field(self):
        model = spatial.ball({"A": ("inside", 1000, 1), "E": ("inside", 0.05, 1)}, [("inside", "A + E -> E", "A * E")])
        table = program.run(self.write(model), "-t", 10, "-n", 1, "--seed", 1, "--mesh", "0.5um")
        self.assertAlmostEqual(table["A"][1] / table["A"][0], math.exp(-0.5), delta=0.03)

    def test_a_model_in_arbitrary_units_is_not_counted_in_a_shape(self):
        """Logistic growth, from 0.3 towards 2."""
        model = sbml.model({"A": 0.3}, [("A -> 2 A", "A * cell"), ("A ->", "A * A * cell * cell / 2")], volume=1e15)
        table = program.run(self.write(model), "-t", 2, "-n", 1, *SPHERE)
        self.assertAlmostEqual(table["A"][1] / table["A"][0], 2 / (0.3 + 1.7 * math.exp(-2)), delta=0.01)

    def test_even_fields_in_one_shape_get_coarse_cells(self):
        model = sbml.model({"A": 1e15}, [("A ->", "1e4 * A * cell")], volume=4)
        self.assertRegex(self.plan(model, *SPHERE)["said"], r"cells of about 0\.1\d* um resolve the geometry")

    def test_thinning_that_leaves_a_field_less_than_a_molecule_is_warned_of(self):
        plan = self.plan(receptors(3e7), "--particles", "L")
        self.assertIn("It is thinned", plan["said"])
        self.assertRegex(" ".join(plan["warnings"]), r"'R' has only 0\.0\d+ molecules.*'r1'.*never happen")

    def test_a_scarce_species_is_a_field_where_its_grain_would_bias_the_run(self):
        cases = {
            "single molecules would bias": ([("inside", "L ->", "L * E / (10 + E)")], 20),
            "use up their partners": ([("inside", "E + L -> E", "20 * E * L")], 0.2388),
            "parts of molecules": ([("inside", "E + L -> E", "1e-3 * E * L")], 0.35),
            "abundant in some place": ([("inside", "-> E", "1e7 if x > 0.5 + time else 0")], 0),
            "take too long": ([("inside", "L -> E", "100 * L"), ("inside", "E -> L", "1e7 * E")], 0),
        }
        for words, (laws, density) in cases.items():
            with self.subTest(words):
                plan = self.plan(receptors(laws=BINDING + laws, E=("inside", density, 1)), "--mesh", "0.2um", time=0.1)
                self.assertEqual(plan["fields"], ["L", "E"])
                self.assertRegex(plan["said"], words + "[^:]*: 'E'")

    def test_a_marker_is_a_field_unless_it_is_a_few_molecules(self):
        for density, fields in ((100, ["L", "E"]), (0.2388, ["L"])):
            self.assertEqual(self.plan(receptors(E=("inside", density, 0)), "--mesh", "0.2um")["fields"], fields)

    def test_an_absent_species_is_no_reason_for_a_lattice(self):
        self.assertEqual(self.plan(receptors(density=0), "--mesh", "0.3um")["solver"], "pde")

    def test_what_an_event_injects_off_centre_is_a_field(self):
        model = spatial.extended(receptors(E=("inside", 0, 1)), events=[("time > 0.5", {"E": "1e8 if x > 0.5 else 0"})])
        self.assertEqual(self.plan(model, "--mesh", "0.3um")["fields"], ["L", "E"])

    def test_a_model_in_a_shape_is_not_thinned(self):
        plan = self.plan(IN_SHAPE, *SPHERE)
        self.assertEqual((plan["scale"], plan["fields"]), (1, ["S", "P"]))

    def test_a_scarce_species_that_mixes_fast_keeps_its_noise_off_the_lattice(self):
        model = sbml.model({"G": 1, "M": 50}, [("G -> G + M", "5 * G"), ("M ->", "0.1 * M")], volume=4)
        plan = self.plan(model, "--shape", "sphere:1um", "-D", "M=100", "-D", "G=0.001", time=1e5)
        self.assertEqual([each["form"] for each in plan["species"]], ["particles", "count"])

    def test_a_model_that_would_take_hours_gets_fields_with_a_warning(self):
        plan = self.plan(receptors(1e4), time=2000)
        self.assertIn("L", plan["fields"])
        self.assertIn("one by one", plan["warnings"][0])


class Options(Case):
    def test_molecules_still_thins(self):
        plan = self.plan(receptors(), "--molecules", 1e4)
        self.assertEqual(plan["fields"], [])
        self.assertAlmostEqual(plan["scale"], 1e4 / 4.19e7, delta=1e-5)

    def test_field_overrides_a_model_that_fits(self):
        self.assertEqual(self.plan(receptors(1e4), "--field", "L")["fields"], ["L"])

    def test_particles_overrides_the_plan_with_a_warning_where_that_biases(self):
        model = receptors(laws=[("inside", "L ->", "L * E / (10 + E)")], E=("inside", 20, 1))
        plan = self.plan(model, "--particles", "E")
        self.assertEqual(plan["fields"], ["L"])
        self.assertIn("few molecules of 'E'", plan["warnings"][0])

    def test_an_abundant_species_that_is_followed_is_thinned_among_fields(self):
        plan = self.plan(receptors(), "--msd", "L")
        self.assertEqual(plan["fields"], ["R", "RL"])
        self.assertLess(plan["scale"], 0.01)

    def test_particles_keeps_a_slow_model_literal(self):
        plan = self.plan(IN_SHAPE.replace("1000000000.0", "30000"), *SPHERE, "--particles", "S", time=100)
        self.assertEqual((plan["scale"], plan["fields"]), (1, []))

    def test_a_channel_that_senses_its_own_ions_draws_a_warning(self):
        laws = [("skin", "R -> R + L", "1e9 * R"), ("skin", "R -> RL", "1e-7 * R * L"), ("inside", "L ->", "40 * L")]
        plan = self.plan(receptors(laws=laws, density=1 / 12.566), time=0.01)
        self.assertIn("each molecule of 'R' reacts to the 'L'", plan["warnings"][0])

    def test_crowders_need_particles(self):
        self.assertEqual(self.plan(receptors(), "--crowding", 0.1)["fields"], [])

    def test_without_a_geometry_a_field_is_continuous_and_particles_stay(self):
        model = sbml.model({"A": 100, "B": 100}, [("A ->", "A"), ("B ->", "B")])
        plan = self.plan(model, "--field", "A", "--particles", "B")
        self.assertEqual([each["form"] for each in plan["species"]], ["continuous", "particles"])
        row = program.run(self.write(model), "--times", 1, "--field", "A", "--units", "count")
        self.assertAlmostEqual(row["A"][0], 36.788, delta=0.01)

    def test_annotate_keeps_them_and_the_command_line_wins(self):
        annotated = program.output("annotate", self.write(receptors(1e3)), "--field", "L,R", "-t", 1, "-o", "-")
        self.assertEqual(self.plan(annotated)["fields"], ["L", "R"])
        self.assertEqual(self.plan(annotated, "--particles", "R")["fields"], ["L"])

    def test_contradictions_are_refused(self):
        line = ["check", self.write(spatial.extended(receptors(), boundary=["R"])), "-t", 1]
        for other in ("--particles", "--well-mixed", "--msd"):
            self.assert_fails(2, f"--field and {other} both name 'L'", *line, "--field", "L", other, "L")
        self.assert_fails(2, "'R' is a boundary species", *line, "--field", "R")
        self.assert_fails(2, "--field", *line, "--field", "Q")


if __name__ == "__main__":
    unittest.main()

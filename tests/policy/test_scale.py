"""The automatic choice of counts, volume, radius and diffusion coefficient."""

import math
import unittest

from support import program, sbml

LITRE = 1e15  # um3
NANOMOLAR = 0.602214076  # molecules in a um3
DECAY = [("A -> B", "0.1*cell*A")]


def counts(plan):
    return {species["id"]: species["count"] for species in plan["species"]}


def volumes(plan):
    return {compartment["id"]: compartment["volume_um3"] for compartment in plan["compartments"]}


class Scale(program.Case):
    def plan(self, species, reactions=DECAY, *options, time=1, **more):
        return program.check(self.write(sbml.model(species, reactions, **more)), "-t", time, *options)

    def placed(self, species, reactions=DECAY, *options, **more):
        """The plan of a run that reads positions, so that molecules are placed although none collides."""
        return self.plan(species, reactions, *options, "--snapshots", self.folder / "snapshots", **more)

    def assert_noted(self, words, lines):
        self.assertTrue(any(words in line for line in lines), lines)

    def test_a_feasible_model_is_taken_literally_on_a_dilute_lattice(self):
        plan = self.placed({"A": 5000, "B": 0}, volume=3)
        self.assertEqual(counts(plan), {"A": 5000, "B": 0})
        self.assertAlmostEqual(volumes(plan)["cell"], 3)
        self.assertAlmostEqual(plan["lattice"]["occupancy"], 0.02, delta=0.001)
        self.assertEqual(plan["species"][0]["diffusion_um2_s"], 1)
        self.assertEqual(plan["warnings"], [])

    def test_a_litre_keeps_its_concentrations_in_a_small_volume(self):
        plan = self.plan({"A": 100 * NANOMOLAR * LITRE, "B": 0}, volume=LITRE)
        self.assertAlmostEqual(counts(plan)["A"] / volumes(plan)["cell"] / NANOMOLAR, 100, delta=0.01)
        self.assertTrue(2e3 < counts(plan)["A"] < 2e5)
        self.assert_noted("concentrations are kept", plan["notes"])

    def test_a_given_volume_keeps_the_concentrations_for_every_solver(self):
        for solver in ("lattice", "ssa", "ode"):
            options = ("--volume", "10fL", "--solver", solver)
            plan = self.plan({"A": 100 * NANOMOLAR * LITRE, "B": 0}, DECAY, *options, volume=LITRE)
            self.assertAlmostEqual(counts(plan)["A"], 1000 * NANOMOLAR, delta=0.5)

    def test_a_few_molecules_in_a_litre_keep_their_counts(self):
        plan = self.placed({"A": 100, "B": 0}, volume=LITRE)
        self.assertEqual(counts(plan)["A"], 100)
        self.assertLess(volumes(plan)["cell"], 1e6)
        self.assertEqual(counts(self.plan({"A": 100, "B": 0}, DECAY, "--volume", 1, volume=LITRE))["A"], 100)

    def test_molecules_sets_the_peak_total(self):
        self.assertEqual(counts(self.plan({"A": 70, "B": 0}, DECAY, "--molecules", 1000, time=50))["A"], 1000)
        growth = self.plan({"A": 70}, [("A -> 2 A", "A")], "--molecules", 1000, time=math.log(10))
        self.assertEqual(counts(growth)["A"], 100)

    def test_well_mixed_species_do_not_count_towards_the_molecules(self):
        plan = self.placed({"A": 70, "B": 0, "W": 7000}, DECAY, "--molecules", 1000, "--well-mixed", "W")
        self.assertEqual(counts(plan), {"A": 1000, "B": 0, "W": 100000})
        self.assertEqual([species["on_lattice"] for species in plan["species"]], [True, True, False])

    def test_the_lattice_has_room_for_what_is_yet_to_be_made(self):
        plan = self.placed({"A": 0}, [("-> A", "5000")], time=2)
        self.assertAlmostEqual(10000 / plan["compartments"][0]["voxels"], 0.02, delta=0.001)

    def test_a_huge_pool_stays_off_the_lattice(self):
        plan = self.placed({"A": 2000, "B": 0, "ATP": 3e9}, [("A + ATP -> B", "1e-9*A*ATP")], volume=1000)
        self.assertEqual([species["on_lattice"] for species in plan["species"]], [True, True, False])
        self.assertEqual(counts(plan)["A"], 2000)
        self.assert_noted("'ATP' is a pool", plan["notes"])

    def test_a_scarce_catalyst_is_kept_or_its_loss_is_told(self):
        species = {"A": 1e4 * LITRE, "B": 0, "E": 0.1 * LITRE}
        reactions = [("A -> B", "cell*E*A/(100 + A)")]
        self.assertGreaterEqual(counts(self.plan(species, reactions, volume=LITRE))["E"], 5)
        thinned = self.plan(species, reactions, "--molecules", 1000, volume=LITRE)
        self.assert_noted("'E' starts with under one molecule", thinned["warnings"])

    def test_a_species_that_a_law_divides_by_keeps_a_molecule(self):
        species = {"E": 1e-7, "F": 1e-8, "A": 5000, "B": 0}
        model = self.write(sbml.model(species, [("A -> B", "A * E / (E + F)")]))
        for solver in ("lattice", "ssa"):
            options = ("--solver", solver, "--molecules", 5000, "--units", "count")
            done = program.attempt("run", model, "-t", 1, "-q", "--seed", 1, *options)
            self.assertIn("'E' starts with under one molecule, and reaction", done.stderr)
            table = program.columns(done.stdout)
            self.assertEqual((table["E"][0], table["F"][0]), (1, 0))
            self.assertAlmostEqual(table["A"][-1], 5000 / math.e, delta=4 * math.sqrt(5000 * 0.233))

    def test_a_divisor_that_runs_out_is_named(self):
        model = self.write(sbml.model({"E": 3, "B": 0}, [("E -> ", "10 * E"), ("-> B", "1 / E")]))
        line = ("run", model, "-t", 3, "--seed", 1, "--solver", "ssa", "--molecules", 10**7)
        self.assert_fails(1, "when 'E' has no molecules", *line)

    def test_the_largest_pools_are_set_aside_until_the_rest_fit(self):
        made = {"B": 400, "C": 16000, "D": 640000, "A": 1500000}
        reactions = [("E -> ", "0.001 * E * cell"), *((f"-> {name}", str(count)) for name, count in made.items())]
        plan = self.placed({"E": 10, **dict.fromkeys(made, 0)}, reactions, volume=20)
        self.assertEqual(counts(plan)["E"], 10)
        self.assertEqual([species["on_lattice"] for species in plan["species"]], [True, True, True, True, False])

    def test_the_products_of_a_busy_catalyst_make_way_for_the_next(self):
        model = self.write(sbml.model({"E": 2, "A": 0}, [("E -> E + A", "30000 * E * cell")], volume=5000))
        done = program.attempt("run", model, "-t", 0.2, "-q", "--seed", 1, "--units", "count")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertAlmostEqual(program.columns(done.stdout)["A"][-1], 12000, delta=4 * math.sqrt(12000))

    def test_a_species_that_only_a_rate_rule_reads_matters_too(self):
        more = {"parameters": {"x": 0}, "rules": {"x'": "1 / E"}}
        plan = self.plan({"A": 1e9, "E": 10}, [("A -> ", "A * cell")], "--molecules", 1000, **more)
        self.assert_noted("'E' starts with under one molecule", plan["warnings"])

    def test_compartments_get_regions_in_proportion(self):
        sizes = {"cell": 8, "nucleus": 1.5, "golgi": 1.5, "endosome": 0.04}
        species = {"A": 4000, "B": (100, "nucleus"), "C": (100, "golgi"), "E": (20, "endosome")}
        for name, volume in volumes(self.placed(species, compartments=sizes)).items():
            self.assertAlmostEqual(volume / sizes[name], 1, delta=0.02, msg=name)

    def test_a_speck_of_a_compartment_still_holds_its_molecules(self):
        plan = self.placed({"A": 4000, "B": (500, "speck")}, compartments={"cell": 100, "speck": 1e-9})
        self.assertLess(500 / plan["compartments"][1]["voxels"], 0.05)
        self.assert_noted("'speck' is too small", plan["notes"])

    def test_any_two_of_volume_size_and_radius_fix_the_third(self):
        species, volume = {"A": 500, "B": 0}, 40**3 * 4 * math.sqrt(2) * 0.02**3
        options = {"--volume": volume, "--size": "40x40x40", "--radius": "20nm"}
        for omitted in options:
            given = [word for name, value in options.items() if name != omitted for word in (name, value)]
            plan = self.plan(species, DECAY, *given)
            self.assertAlmostEqual(volumes(plan)["cell"] / volume, 1, delta=0.015)
            self.assertAlmostEqual(plan["lattice"]["radius_nm"], 20)
            self.assertEqual(counts(plan)["A"], round(500 * volume))

    def test_too_many_molecules_for_the_voxels_are_refused(self):
        model = self.write(sbml.model({"A": 5000, "B": 0}, DECAY))
        self.assert_fails(4, "lower --radius", "check", model, "-t", 1, "--radius", "50nm")
        self.assert_fails(4, "beyond the limit", "check", model, "-t", 1, "--radius", "1e-9")

    def test_few_steps_end_on_the_rows(self):
        plan = self.plan({"A": 1000, "B": 0}, [("2 A -> B", f"{1e-4 * LITRE**2}*A*A")], time=7, volume=LITRE)
        steps = 7 / plan["species"][0]["interval_s"]
        self.assertAlmostEqual(steps, round(steps, -2), places=5)
        self.assertLess(plan["reactions"][0]["probability"], 0.1)

    def test_a_slow_model_gets_a_lower_default_coefficient_but_never_a_lower_given_one(self):
        arguments = ({"A": 5000, "B": 0}, [("A -> B", "1e-6*A")])
        plan = self.placed(*arguments, time=1e6)
        self.assertLess(plan["expected_core_seconds"], 60)
        self.assert_noted("lowered", plan["notes"])
        given = self.placed(*arguments, "-D", 1, time=1e6)
        self.assertEqual(given["species"][0]["diffusion_um2_s"], 1)
        self.assert_noted("will take hours", given["warnings"])

    def test_collisions_are_given_up_only_with_a_note_and_without_a_given_coefficient(self):
        arguments = ({"A": 5000, "B": 5000, "C": 0}, [("A + B -> C", "A*B")])
        plan = self.plan(*arguments, time=1e4)
        self.assertIn(plan["reactions"][0]["kind"], ("propensity", "continuous"))
        self.assert_noted("compartment-wide amounts", plan["notes"])
        self.assertEqual(self.plan(*arguments, "-D", 100, time=1e4)["reactions"][0]["kind"], "collision")


if __name__ == "__main__":
    unittest.main()

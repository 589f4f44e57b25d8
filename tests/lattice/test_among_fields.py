"""Particles among fields, against closed forms. Lengths are in micrometres."""

import math
import statistics
import unittest

from support import program, sbml, spatial

BOX = [(0, 2), (0, 1), (0, 1)]
COUNTS = ["--units", "count"]
SEED = ["--seed", 1, "--threads", 1]
COARSE = ["--mesh", "0.5um"]


def box(species, reactions=(), **extras):
    """`species` maps ids to (density or formula, D), in a box of 2 x 1 x 1."""
    homes = {name: ("cell", *rest) for name, rest in species.items()}
    model = spatial.model(BOX, spatial.analytic(cell=1), homes, [("cell", *each) for each in reactions])
    return spatial.extended(model, **extras)


def receptors(ligand, binding, release, density=16):
    """On a sphere of radius 1, which holds the ligand."""
    species = {"L": ("inside", ligand, 20), "R": ("skin", density, 0.1), "RL": ("skin", 0, 0.1)}
    laws = [("skin", "R + L -> RL", f"{binding} * R * L"), ("skin", "RL -> R + L", f"{release} * RL")]
    return spatial.ball(species, laws)


class Case(program.Case):
    def table(self, model, *options):
        return program.run(self.write(model), *COUNTS, *SEED, *options)

    def assert_moments(self, samples, mean, variance, independent):
        """`independent` is how many of the samples are, in effect."""
        self.assertAlmostEqual(statistics.fmean(samples), mean, delta=4 * math.sqrt(variance / independent))
        self.assertAlmostEqual(statistics.variance(samples) / variance, 1, delta=4 * math.sqrt(2 / independent))

    def assert_survivors(self, count, start, share):
        self.assertAlmostEqual(count, start * share, delta=4 * math.sqrt(start * share * (1 - share)))


class Statistics(Case):
    def test_a_dense_spot_of_a_field_takes_the_molecules_that_pass_through(self):
        """One cell in 128 holds E, and takes A at 200 /s. The well-mixed rate would suggest spans of 64 ms."""
        spot = "1e9 if x < 0.25 and y < 0.25 and z < 0.25 else 0"
        model = box({"A": (1000, 10), "E": (spot, 0)}, [("A + E -> E", "2e-7 * A * E")])
        line = ["-t", 30, "--times", "0,1"]
        start, left = self.table(model, *line, "--mesh", "0.25um", "--field", "E", "--particles", "A")["A"]
        smooth = self.table(model, *line, "--mesh", "0.0625um", "--solver", "pde")["A"]
        self.assert_survivors(left, start, smooth[1] / smooth[0])

    def test_receptors_in_a_field_of_ligand_are_bound_binomially(self):
        table = self.table(receptors(1e6, 1e-5, 30), "-t", 20, "-n", 400, *COARSE)
        count = table["R"][0]
        self.assert_moments(table["RL"][3:], count / 4, count * 3 / 16, 300)

    def test_one_channel_makes_a_field_as_noisy_as_a_telegraph(self):
        """It opens and shuts at 10 /s, and its ions leave at 20 /s."""
        laws = [("C -> O", "10 * C"), ("O -> C", "10 * O"), ("O -> O + Ca", "2e8 * O"), ("Ca ->", "20 * Ca")]
        model = box({"C": (0.5, 0), "O": (0, 0), "Ca": (2.5e6, 10)}, laws)
        table = self.table(model, "-t", 40, "-n", 400, *COARSE)
        self.assertEqual(set(table["O"]), {0, 1})
        self.assert_moments(table["Ca"][3:], 5e6, 1e14 / 4 * 20 / 40, 200)

    def test_a_field_makes_particles_where_it_is(self):
        model = box({"F": ("1e7 * x", 0), "P": (0, 0)}, [("F -> P", "2e-4 * F")])
        table = self.table(model, "--times", "0,1", "--region", "left=x<1", "--mesh", "0.25um")
        self.assertAlmostEqual(table["P"][1], 4000, delta=4 * math.sqrt(4000))
        self.assert_survivors(table["P@left"][1], table["P"][1], 1 / 4)
        self.assertAlmostEqual(table["F"][1] + table["P"][1], table["F"][0], delta=1e-5)

    def test_a_law_reads_the_true_square_of_a_thin_field(self):
        """A cell holds a third of a molecule, whose count of pairs would be negative."""
        model = box({"F": (20, 1), "P": (2000, 0)}, [("P ->", "F**2 * P / 400")])
        self.assert_survivors(
            self.table(model, "--times", 1, "--field", "F", "--mesh", "0.25um")["P"][0], 4000, 1 / math.e
        )


class Conservation(Case):
    def test_cells_with_a_fraction_of_a_molecule_bind_at_the_full_rate_and_stay_positive(self):
        folder = self.folder / "snapshots"
        options = ["--field", "L", "--mesh", "0.15um", "-t", 1, "-n", 4, "--snapshots", folder]
        table = self.table(receptors(150, 0.01, 0, density=50), *options)
        ligand, free = table["L"][0], table["R"][0]
        for row in range(5):
            self.assertAlmostEqual(table["L"][row] + table["RL"][row], ligand, delta=1e-8)
            self.assertEqual(table["R"][row] + table["RL"][row], free)
        # Both start near 630, so they fall as 1 / (1 + k c t).
        self.assert_survivors(table["R"][-1], free, 1 / 2.5)
        held = spatial.pixels(folder, 4, "L").values()
        self.assertAlmostEqual(statistics.fmean(held) / 150, table["L"][-1] / ligand, delta=0.02)

    def test_a_spot_of_a_few_voxels_starts_with_its_true_amount(self):
        model = box({"F": ("1e10 if (x - 0.93)**2 + (y - 0.45)**2 + (z - 0.52)**2 < 0.15**2 else 0", 1)})
        table = self.table(model, "--times", 0, "--mesh", "0.25um")
        self.assertAlmostEqual(table["F"][0] / (1e10 * 4 / 3 * math.pi * 0.15**3), 1, delta=0.02)

    def test_a_field_is_used_up_to_its_last_whole_molecule(self):
        model = box({"F": (10.25, 5), "P": (100, 1)}, [("P + F ->", "0.2 * P * F")])
        table = self.table(model, "--times", 2, "--field", "F", *COARSE)
        self.assertEqual(table["P"], [180])
        self.assertAlmostEqual(table["F"][0], 0.5, delta=1e-9)

    def test_a_well_mixed_pool_gets_what_fields_lose(self):
        model = box({"F": (1e7, 1), "W": (1e6, 0), "P": (50, 1)}, [("F -> W", "0.02 * F * P")])
        table = self.table(model, "--times", 1, "--well-mixed", "W", "--field", "F", "--mesh", "2um")
        self.assertAlmostEqual(table["F"][0] / 2e7, 1 / math.e, delta=2e-3)
        self.assertAlmostEqual(table["F"][0] + table["W"][0], 2.2e7, delta=1e-4)


class RulesAndEvents(Case):
    def test_an_event_bleaches_a_field_and_particles_alike(self):
        bleach = {"F": "0 if x < 1 else F", "P": "0 if x < 1 else P * F / 2e7"}
        model = box({"F": (1e7, 0), "P": (1000, 0)}, events=[("time >= 0.5", bleach)])
        table = self.table(model, "--times", 1, "--region", "left=x<1", *COARSE)
        self.assertEqual((table["F@left"], table["P@left"]), ([0], [0]))
        self.assertAlmostEqual(table["F"][0] / 1e7, 1, delta=0.02)
        self.assertAlmostEqual(table["P"][0], 500, delta=4 * math.sqrt(500) / 2)

    def test_an_event_of_a_model_in_a_shape_acts_on_a_fields_total(self):
        """When half of S is left, an event halves it again."""
        events = [("S < 1.25e8", {"S": "S / 2"})]
        model = sbml.model({"S": 1e9, "E": 200, "P": 0}, [("E + S -> E + P", "0.08 * E * S")], volume=4, events=events)
        table = self.table(model, "--shape", "box:2x2x1", "-D", 20, "--times", 1, "--mesh", "1um")
        self.assertEqual(table["E"], [200])
        self.assertAlmostEqual(table["S"][0] / 1e9, 0.5 / math.e, delta=2e-3)

    def test_a_short_pulse_has_its_true_length(self):
        laws = [("P -> P + F", "1e9 * P if time > 0.5001 and time < 0.5002 else 0")]
        table = self.table(box({"F": (0, 1), "P": (50, 1)}, laws), "--times", 1, "--field", "F", *COARSE)
        self.assertAlmostEqual(table["F"][0] / 1e7, 1, delta=1e-3)

    def test_an_output_time_just_after_a_census_does_not_upset_the_fields(self):
        model = box({"F": (1e7, 1), "P": (50, 1)}, [("P -> P + F", "1e5 * P"), ("F ->", "F")])
        table = self.table(model, "--times", "0.10000000001,0.20000000000011,1", *COARSE)
        self.assertAlmostEqual(table["F"][-1] / 1e7, 1 + 1 / math.e, delta=2e-3)

    def test_particles_read_a_value_that_cells_integrate_from_a_field(self):
        species = {"F": ("2e7 if x < 1 else 0", 0), "G": (0, 0), "P": (2000, 0)}
        model = box(species, [("P ->", "G * P")], rates={"G": "F / 1e7"}, boundary=["G"])
        table = self.table(model, "--times", "0,1", "--region", "left=x<1", "--particles", "P", *COARSE)
        self.assert_survivors(table["P@left"][1], table["P@left"][0], 1 / math.e)
        self.assertEqual(table["P"][1] - table["P@left"][1], table["P"][0] - table["P@left"][0])


class Layouts(program.Case):
    def test_ranks_threads_and_a_resume_give_the_same_bytes(self):
        """Several tiles, whose patches take from cells of other ranks and make a second field."""
        species = {"L": ("inside", "3000 * (1 + x)", 20), "M": ("outside", 0, 5)}
        species |= {"R": ("skin", 100, 0.1), "RL": ("skin", 0, 0.1)}
        laws = [("R + L -> RL", "0.02 * R * L"), ("RL -> R + L", "30 * RL"), ("RL -> RL + M", "1e4 * RL")]
        model = spatial.ball(species, [("skin", *law) for law in laws])
        model = self.write(spatial.extended(model, events=[("time >= 0.001", {"L": "0 if y < 0 else L"})]))
        line = ["run", model, "--field", "L,M", "--mesh", "0.13um", "-t", 0.002, "-n", 2, "--seed", 5, *COUNTS]
        line += ["--region", "left=x<0", "--snapshots", self.folder]
        image = self.folder / "fields_00002.vti"
        whole = program.output(*line, "--threads", 1), image.read_bytes()
        self.assertGreater(program.columns(whole[0])["RL"][-1], 50)

        rows, checkpoint = self.folder / "rows.csv", self.folder / "run.hxc"
        image.unlink()
        stop = ["-o", rows, "--checkpoint", checkpoint, "--max-wall", "1ns"]
        self.assert_fails(5, "resume", *line, *stop, "--threads", 3)
        self.assert_fails(5, "resume", "resume", checkpoint, "--threads", 3)
        self.assert_fails(5, "resume", "resume", checkpoint, "--threads", 3)
        program.output("resume", checkpoint, "--max-wall", "1d", "--threads", 1, ranks=2)
        self.assertEqual((rows.read_text(), image.read_bytes()), whole)


if __name__ == "__main__":
    unittest.main()

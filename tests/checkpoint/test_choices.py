"""A resumed run keeps the choices that it began with: stored in format 3, and made again for formats 1 and 2."""

import json
import math
import struct
import unittest

from support import checkpoint, program, sbml, spatial

FIXTURES = program.ROOT / "tests" / "checkpoint" / "fixtures"
BINDING = sbml.model({"A": 300, "B": 300, "C": 0}, [("A + B -> C", "k * A * B * cell")], parameters={"k": 0.01})
ONE_STEP = ["--max-wall", "1ns", "--threads", 1]
TO_THE_END = ["--max-wall", "1d"]


def note(text):
    """A record of notes that holds one."""
    return (1, 0, struct.pack("<II", 1, 0) + checkpoint.block(text.encode()))


class StoredChoices(program.Case):
    def stop(self, *options):
        self.path = self.folder / "run.hxc"
        self.line = ["run", self.write(BINDING), "-t", 0.5, "-n", 4, "--seed", 1, *options]
        self.assert_fails(5, "resume", *self.line, "--checkpoint", self.path, *ONE_STEP)

    def change(self, where=checkpoint.FIRST_CHOICES, **changes):
        records = checkpoint.read(self.path)
        choices = {**checkpoint.split_choices(records[where]), **changes}
        records[where] = checkpoint.join_choices({name: value for name, value in choices.items() if value})
        checkpoint.write(self.path, records)

    def test_resuming_follows_the_records_and_runs_no_policy(self):
        self.stop("--solver", "ssa", "--replicates", 2, "--each", "--units", "count")
        records = checkpoint.read(self.path)
        checkpoint.write(self.path, {name: record for name, record in records.items() if name[0] == checkpoint.JOB})
        self.change(scale=(1, 1, struct.pack("<d", 3)), notes=note("from the file"))
        done = program.attempt("resume", self.path, *TO_THE_END)
        self.assertIn("from the file", done.stderr)
        self.assertEqual(program.columns(done.stdout)["A"][5], 900)

    def test_a_later_release_may_add_records(self):
        self.stop()
        self.change(colour=(7, 0, b"anything"))
        self.assertEqual(program.output("resume", self.path, *TO_THE_END), program.output(*self.line))

    def test_choices_that_cannot_be_followed_are_refused(self):
        self.stop()
        sound = self.path.read_bytes()
        for status, words, changes in (
            (4, "'colour' in version 7", {"colour": (7, 1, b"")}),
            (4, "'walks' in version 2", {"walks": (2, 1, b"")}),
            (3, "record 'walks'", {"walks": None}),
            (3, "record 'scale'", {"scale": (1, 1, struct.pack("<d", math.nan))}),
            (3, "record 'channels'", {"channels": (1, 1, struct.pack("<I", 0))}),
            (4, "another scale", {"scale": (1, 1, struct.pack("<d", 2))}),
        ):
            with self.subTest(words):
                self.path.write_bytes(sound)
                self.change(**changes)
                self.assert_fails(status, words, "resume", self.path)

    def test_a_small_cell_is_cut_into_tiles_of_equal_work(self):
        """A quarter of a ball lies beyond 0.347 radii, which is 0.145 of this box from its middle."""
        species = {"A": ("inside", 1000, 1), "R": ("skin", 20, 0.1), "C": ("skin", 0, 0)}
        model = spatial.ball(species, [("skin", "A + R -> C", "0.01 * A * R"), ("inside", "A ->", "A**2 / (1 + A)")])
        self.path = self.folder / "run.hxc"
        line = ["run", self.write(model), "-t", 0.02, "-n", 2, "--seed", 1, "--radius", "10nm"]
        self.assert_fails(5, "resume", *line, "--checkpoint", self.path, *ONE_STEP)
        choices = checkpoint.split_choices(checkpoint.read(self.path)[checkpoint.FIRST_CHOICES])
        sizes = struct.unpack("<6i", choices["lattice"][2][8:])
        side = sizes[sizes.index(4) - 1]
        for start, share in zip(struct.unpack("<3i", choices["row"][2]), (0.355, 0.5, 0.645), strict=True):
            self.assertAlmostEqual(start / side, share, delta=0.015)
        sound = self.path.read_bytes()
        self.assertEqual(program.output("resume", self.path, *TO_THE_END, ranks=2), program.output(*line))
        self.path.write_bytes(sound)
        self.change(row=(1, 1, struct.pack("<3i", 20, 21, 60)))
        self.assert_fails(4, "tiles", "resume", self.path)

    def test_a_value_of_a_scan_keeps_its_choices_until_its_runs_are_finished(self):
        self.stop("--scan", "k=0.01,0.02,0.04", "--replicates", 2)
        seen = set()
        while program.attempt("resume", self.path, *ONE_STEP).returncode == 5:
            records = checkpoint.read(self.path)
            stored = [run // 2 for run, part in records if part == checkpoint.RUN_CHOICES]
            (finished,) = struct.unpack_from("<Q", records[checkpoint.JOB, 2])
            begun = {run // 2 for run, part in records if part == 0 and run != checkpoint.JOB}
            self.assertLessEqual((begun | {finished // 2} if finished % 2 else begun) - {0}, set(stored))
            self.assertEqual(len(stored), len(set(stored)))
            seen |= set(stored)
        self.assertEqual(seen, {1, 2})
        self.assertEqual(program.output("resume", self.path), program.output(*self.line))


class FrozenPolicy(program.Case):
    """Files that release 0.2.0 wrote with automatic plans, and those plans as its summaries gave them."""

    def copy(self, name):
        return self.write((FIXTURES / f"{name}.hxc").read_bytes(), f"{name}.hxc")

    def test_the_plans_are_those_of_the_release(self):
        for name, expected in json.loads((FIXTURES / "plans.json").read_text()).items():
            path = self.copy(name)
            for format_read in (2, 3):
                with self.subTest(name, format=format_read):
                    self.assertEqual(struct.unpack_from("<I", path.read_bytes(), 8), (format_read,))
                    self.assert_fails(5, "resume", "resume", path, *ONE_STEP)
                    summary = json.loads(path.with_suffix(".json").read_text())
                    plan = {
                        "molecules_per_amount": summary["molecules_per_amount"],
                        "radius_nm": summary["lattice"]["radius_nm"],
                        "diffusion_um2_s": [species["diffusion_um2_s"] for species in summary["species"]],
                        "kinds": [reaction["kind"] for reaction in summary["reactions"]],
                        "probabilities": [reaction["probability"] for reaction in summary["reactions"]],
                    }
                    self.assertEqual(plan, expected)

    def finish(self, name):
        path = self.copy(name)
        program.output("resume", path, *TO_THE_END)
        return program.columns(path.with_suffix(".csv").read_text())

    def test_a_run_with_a_pool_ends_right(self):
        table = self.finish("pool")
        self.assertEqual(table["A"][:2], [400, 272])
        self.assertAlmostEqual(table["A"][4], 1 / (1 / 272 + 0.01 * 0.375), delta=4 * 6.5)
        self.assertAlmostEqual(5e7 - table["P"][4], 2500, delta=4 * 50)

    def test_a_run_with_local_laws_keeps_its_rate_rule_on_means(self):
        """400 A decay at the rate E x, where E grows by S / 100, and S is 200 on the left of a box of 2 x 1 x 1."""
        table = self.finish("neighbourhoods")
        self.assertEqual(table["A"][:2], [400, 390])
        self.assertAlmostEqual(table["E"][-1], 2)
        self.assertAlmostEqual(table["A"][-1], 400 * (1 - math.exp(-1)), delta=4 * math.sqrt(400 / 4))

    def test_a_scan_ends_right(self):
        table = self.finish("ensemble")
        self.assertEqual(table["A-mean"][:5], [300, 214.75, 166.75, 137.75, 117.75])
        for row, constant in ((9, 0.02), (14, 0.04)):
            left = 1 / (1 / 300 + constant * 0.5)
            self.assertAlmostEqual(table["A-mean"][row], left, delta=4 * math.sqrt(left / 3 / 4))


if __name__ == "__main__":
    unittest.main()

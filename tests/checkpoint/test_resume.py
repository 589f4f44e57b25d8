"""Checkpoints. A wall time of 1 ns stops a run at its first pause, so each resume goes one step."""

import itertools
import json
import math
import random
import signal
import struct
import subprocess
import unittest
import zlib

from support import program, sbml, spatial

MODEL = sbml.model(
    {"A": 300, "B": 200, "C": 0},
    [("A + B -> C", "k * A * B * cell"), ("C -> A + B", "20 * C * cell"), ("-> B", "900 * A / (50 + A)")],
    parameters={"k": 0.02},
    events=[("time >= 0.03", {"A": "A + 40"})],
)
LATTICE = ["--size", "48x40x40", "-D", "A=2", "--msd", "A"]
ONE_STEP = ["--max-wall", "1ns"]
TO_THE_END = ["--max-wall", "1d"]


class Resume(program.Case):
    def setUp(self):
        super().setUp()
        self.model = self.write(MODEL)
        self.checkpoint = self.folder / "run.hxc"

    def line(self, *options):
        return ["run", self.model, "--seed", 5, "-t", 0.05, *options]

    def stop(self, line, **options):
        return self.assert_fails(5, "hexcyte resume", *line, "--checkpoint", self.checkpoint, *ONE_STEP, **options)

    def step_to_the_end(self, layouts):
        """Resumes on each of the layouts in turn; the number of stops."""
        for stops, (ranks, threads) in enumerate(layouts):
            done = program.attempt("resume", self.checkpoint, "--threads", threads, ranks=ranks)
            if done.returncode == 0:
                return stops
            self.assertEqual(done.returncode, 5, done.stderr)
        raise AssertionError("the run never ended")

    def assert_resumes(self, options, layouts, name="rows.csv"):
        whole, broken = self.folder / f"whole-{name}", self.folder / name
        program.output(*self.line(*options), "-o", whole)
        self.stop(self.line(*options, "-o", broken, "--threads", 3))
        with broken.open("ab") as file:
            file.write(b"0.01,3")
        self.assertGreater(self.step_to_the_end(itertools.chain(layouts, [(None, 2)] * 60)), 2)
        self.assertEqual(broken.read_bytes(), whole.read_bytes())

    def test_well_mixed_solvers(self):
        self.assert_resumes(["--solver", "ssa", "-n", 5], [(2, 1)], "rows.csv.gz")
        self.assert_resumes(["--solver", "ode", "-n", 5], [])

    def test_the_lattice_on_changing_layouts(self):
        self.assert_resumes([*LATTICE, "-n", 5], [(None, 1), (3, 1), (2, 2), (None, 3)])

    def test_ensembles_on_changing_layouts(self):
        options = ["-n", 2, "--scan", "k=0.01,0.02", "--replicates", 3]
        self.assert_resumes(["--solver", "ssa", *options], [(None, 1), (2, 2), (None, 1), (None, 1)])
        self.assert_resumes([*LATTICE, *options, "--each"], [(None, 1), (None, 4), (None, 1)], "each.csv")

    def test_an_ensemble_whose_first_member_all_threads_share(self):
        self.assert_resumes([*LATTICE, "-n", 2, "--replicates", 3, "--snapshots", self.folder / "positions"], [])

    def test_finished_members_are_not_run_again(self):
        summary = self.folder / "summary.json"
        self.stop(
            self.line("--solver", "ssa", "--times", 0.05, "--replicates", 4, "--threads", 1, "--summary", summary)
        )
        finished = []
        for _ in range(3):
            finished.append(json.loads(summary.read_text())["finished_runs"])
            program.attempt("resume", self.checkpoint, "--threads", 1)
        self.assertEqual(finished, [1, 2, 3])
        last = json.loads(summary.read_text())
        self.assertEqual([last[key] for key in ("complete", "finished_runs")], [True, 4])

    def test_a_later_end_extends_the_run(self):
        for options in (["--solver", "ssa"], LATTICE):
            first = program.output(*self.line(*options, "-n", 5, "--checkpoint", self.checkpoint))
            self.assertEqual(program.output("resume", self.checkpoint), first)
            longer = program.output("resume", self.checkpoint, "-t", "75ms")
            self.assertTrue(longer.startswith(first))
            self.assertEqual(program.columns(longer)["time"][5:], [0.05, 0.06, 0.07, 0.075])
            self.assertEqual(program.output("resume", self.checkpoint), longer)
        self.assert_fails(2, "only extend", "resume", self.checkpoint, "-t", 0.01)
        self.stop(self.line("--solver", "ssa", "--replicates", 2))
        self.assert_fails(4, "cannot be extended", "resume", self.checkpoint, "-t", 1)

    def interrupt(self, line, rows, number):
        """Signals a run that a full pipe holds back, after reading some of its rows; its status."""
        line = program.command(*line, "--checkpoint", self.checkpoint)
        with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            for _ in range(rows):
                process.stdout.readline()
            process.send_signal(number)
            process.stdout.read()
        return process.returncode

    def test_signals_stop_at_a_checkpoint(self):
        line = self.line("--solver", "ssa", "-n", 10000)
        whole = program.output(*line)
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1):
            self.assertEqual(self.interrupt(line, 2, number), 5)
            self.assertEqual(program.output("resume", self.checkpoint), whole)

    def test_kill_at_random_moments(self):
        line = self.line("--solver", "ssa", "-n", 10000)
        whole = program.output(*line)
        for rows in random.Random(1).sample(range(3, 5000), 3):
            self.assertEqual(self.interrupt([*line, "--checkpoint-every", "2ms"], rows, signal.SIGKILL), -9)
            self.assertEqual(program.output("resume", self.checkpoint), whole)

    def test_the_folder_may_move_and_the_model_may_go(self):
        line = self.line("--solver", "ssa")
        whole = program.output(*line)
        (self.folder / "here").mkdir()
        self.assert_fails(
            5, "resume", *line, "-o", "here/rows.csv", "--checkpoint", "here/c", *ONE_STEP, cwd=self.folder
        )
        (self.folder / "here").rename(self.folder / "there")
        self.model.unlink()
        program.output("resume", self.folder / "there" / "c", *TO_THE_END)
        self.assertEqual((self.folder / "there" / "rows.csv").read_text(), whole)

    def test_another_file_in_the_place_of_the_output_is_kept(self):
        self.stop(self.line("--solver", "ssa", "-o", self.folder / "rows.csv"))
        other = self.write("my notes\n", "rows.csv")
        self.assert_fails(2, "no longer holds", "resume", self.checkpoint)
        self.assert_fails(2, "choose another path", "resume", self.checkpoint, "-o", self.checkpoint)
        self.assertEqual(other.read_text(), "my notes\n")

    def test_damaged_and_newer_files_are_refused(self):
        self.stop(self.line("--solver", "ssa"))
        sound = self.checkpoint.read_bytes()
        header = sound[:8] + struct.pack("<I", 4) + sound[12:32]
        for status, words, content in (
            (3, "cut short", sound[:-1]),
            (3, "fails its checksum", sound.replace(b"<species", b"<Species")),
            (3, "not a hexcyte checkpoint", MODEL),
            (3, "not a hexcyte checkpoint", b""),
            (4, "format version 4", header + struct.pack("<I", zlib.crc32(header)) + sound[36:]),
        ):
            done = self.assert_fails(status, words, "resume", self.write(content, "bad.hxc"))
            self.assertIn("bad.hxc", done.stderr)


class KeptFiles(program.Case):
    """Of 200 A that become B at 2 /s, beside 100 T, stopped on the way to 0.4 s. One is in format 2, the rest in 1."""

    def resume(self, solver, **options):
        kept = program.ROOT / "tests" / "checkpoint" / "fixtures" / f"{solver}.hxc"
        copy = self.write(kept.read_bytes(), kept.name)
        table = program.columns(program.output("resume", copy, *TO_THE_END, **options))
        self.assertEqual(table["time"][-5:], [0, 0.1, 0.2, 0.3, 0.4])
        for a, b, t in zip(table["A"], table["B"], table["T"], strict=True):
            self.assertAlmostEqual(a + b, 200)
            self.assertEqual(t, 100)
        return table

    def assert_decays(self, before, after, time):
        share = math.exp(-2 * time)
        self.assertAlmostEqual(after, before * share, delta=4 * math.sqrt(before * share * (1 - share)))

    def test_lattice(self):
        for name, kept in (("lattice", [200, 167, 140]), ("lattice-2", [200, 166])):
            with self.subTest(name):
                table = self.resume(name)
                self.assertEqual(table["A"][: len(kept)], kept)
                self.assert_decays(kept[-1], table["A"][4], 0.4 - table["time"][len(kept) - 1])
                # 6 D t, for D = 0.1; the mean of 100 squares has a relative error of sqrt(2 / 300).
                self.assertAlmostEqual(table["msd(T)"][4], 0.24, delta=4 * 0.24 * math.sqrt(2 / 300))
                self.assertEqual(self.resume(name, ranks=2), table)

    def test_ssa_ensemble(self):
        table = self.resume("ssa")
        self.assertEqual(table["A"][:7], [200, 169, 141, 117, 95, 200, 156])
        self.assert_decays(156, table["A"][9], 0.3)

    def test_ode(self):
        self.assertAlmostEqual(self.resume("ode")["A"][4], 200 * math.exp(-0.8), places=4)


class FirstEdition(program.Case):
    def test_a_run_keeps_the_plan_that_it_began_with(self):
        """A version 1 file of a model for which later editions of the planner keep A and D off the lattice."""
        kept = program.ROOT / "tests" / "checkpoint" / "fixtures" / "first-edition.hxc"
        copy = self.write(kept.read_bytes(), kept.name)
        for _ in range(2):  # the second time from a file of today's format
            self.assert_fails(5, "resume", "resume", copy, *ONE_STEP, cwd=self.folder)
        self.assertEqual(struct.unpack_from("<I", copy.read_bytes(), 8), (3,))
        table = program.columns((self.folder / "rows.csv").read_text())
        made = 1.5e6 * table["time"][-1]
        self.assertGreater(made, 2000)
        self.assertAlmostEqual(table["A"][-1], made, delta=4 * math.sqrt(made))

    def test_a_run_keeps_its_tiles(self):
        """A version 1 file of 200 walkers among 4,000 fixed molecules, in more tiles than a new run would have."""
        kept = program.ROOT / "tests" / "checkpoint" / "fixtures" / "finer-tiles.hxc"
        program.output("resume", self.write(kept.read_bytes(), kept.name), *TO_THE_END)
        walkers, fixed = (
            [set(spatial.positions(self.folder / "positions", row, species)) for row in (1, 2)] for species in (0, 1)
        )
        self.assertEqual([len(places) for places in walkers + fixed], [200, 200, 4000, 4000])
        self.assertEqual(fixed[0], fixed[1])
        self.assertNotEqual(walkers[0], walkers[1])


if __name__ == "__main__":
    unittest.main()

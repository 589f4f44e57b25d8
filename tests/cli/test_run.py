"""Rows, columns, units and summaries of a single run."""

import gzip
import json
import math
import os
import pty
import re
import subprocess
import unittest

from support import program, sbml

DECAY = sbml.model({"A": 1000, "B": 0}, [("A -> B", "k * A * cell")], volume=4, parameters={"k": 0.5})


class Run(program.Case):
    def setUp(self):
        super().setUp()
        self.model = self.write(DECAY)

    def ode(self, line):
        return program.run(self.model, "--solver", "ode", *line.split())

    def test_default_rows_and_columns(self):
        table = self.ode("-t 2")
        self.assertEqual(list(table), ["time", "A", "B"])
        self.assertEqual(table["time"], [n / 50 for n in range(101)])
        for time, value in zip(table["time"], table["A"], strict=True):
            self.assertAlmostEqual(value, 250 * math.exp(-0.5 * time), delta=1e-3)

    def test_times(self):
        self.assertEqual(self.ode("-t 1min -n 2")["time"], [0, 30, 60])
        self.assertEqual(self.ode("--times 500ms,2")["time"], [0.5, 2])
        self.assertEqual(self.ode("-t 10 --log-from 0.01 -n 3")["time"], [0.01, 0.1, 1, 10])
        self.assertEqual(self.ode("-t 0"), {"time": [0], "A": [250], "B": [0]})

    def test_units_on_every_solver(self):
        for solver in ("ode", "ssa", "lattice"):
            for units, value in (("model", 250), ("concentration", 250), ("amount", 1000), ("count", 1000)):
                with self.subTest(solver=solver, units=units):
                    table = program.run(self.model, "-t", 0, "--solver", solver, "--units", units, "--select", "k,A")
                    self.assertEqual(table, {"time": [0], "k": [0.5], "A": [value]})

    def test_rescaling_changes_counts_only(self):
        line = ["-t", 1, "-n", 1, "--solver", "ssa", "--molecules", 100000]
        count = program.run(self.model, *line, "--units", "count")["A"][0]
        self.assertAlmostEqual(count, 100000, delta=5000)
        # The start is rounded to a whole molecule.
        self.assertAlmostEqual(program.run(self.model, *line)["A"][0], 250, delta=0.5 * 250 / count)

    def test_set(self):
        table = self.ode("--times 0,1 --set k=2 --set A=1uM")
        self.assertAlmostEqual(table["A"][0], 602.214076)
        self.assertAlmostEqual(table["A"][1] / table["A"][0], math.exp(-2), delta=1e-5)

    def test_a_parameter_takes_any_unit_of_its_kind(self):
        self.write(DECAY.replace('<parameter id="k"', '<parameter id="k" units="um2"'))
        self.assertEqual(self.ode("-t 0 --select k --set k=3000nm2")["k"], [0.003])
        self.assert_fails(2, "unit of that kind", "check", self.model, "--set", "k=3nm")
        line = ["-t", 0, "--solver", "ode", "--select", "k1"]
        stated = program.run(program.MODELS / "mapk.xml", *line)["k1"][0]
        doubled = program.run(program.MODELS / "mapk.xml", *line, "--set", "k1=54/uM/s")["k1"][0]
        self.assertAlmostEqual(doubled / stated, 2)

    def test_the_reported_seed_repeats_the_run(self):
        line = ["run", self.model, "-t", 1, "--solver", "ssa"]
        first = program.attempt(*line)
        seed = int(re.search(r"--seed (\d+)", first.stderr)[1])
        again = program.attempt(*line, "--seed", seed, "-q")
        self.assertEqual((again.stdout, again.stderr), (first.stdout, ""))
        self.assertNotEqual(program.output(*line, "--seed", seed + 1), first.stdout)

    def test_files_and_pipes_hold_the_same_rows(self):
        line = ["-t", 1, "-n", 3000, "--solver", "ssa", "--seed", 1]
        text = program.output("run", "-", *line, input=DECAY)
        program.output("run", self.model, *line, "-o", self.folder / "é a.csv")
        program.output("run", self.model, *line, "-o", self.folder / "a.csv.gz")
        self.assertEqual((self.folder / "é a.csv").read_text(), text)
        self.assertEqual(gzip.decompress((self.folder / "a.csv.gz").read_bytes()).decode(), text)

    def test_check_and_summary(self):
        line = ["-t", "10ms", "-n", 1, "--size", "32x32x32", "-D", 2, "--msd", "A", "--set", "k=0"]
        plan = program.check(self.model, *line)
        self.assertEqual(plan["lattice"]["size"], [32, 32, 32])
        self.assertEqual(plan["compartments"][0]["voxels"], 32**3)
        self.assertEqual([plan["species"][0][key] for key in ("id", "count", "diffusion_um2_s")], ["A", 1000, 2])
        self.assertIn("32 x 32 x 32", program.output("check", self.model, *line))

        path = self.folder / "summary.json"
        options = ["--seed", 9, "--threads", 1, "--summary", path]
        table = program.run(self.model, *line, *options, ranks=2, env={"HEXCYTE_KERNEL": "portable"})
        summary = json.loads(path.read_text())
        self.assertLessEqual(plan.keys(), summary.keys())
        self.assertEqual([summary[key] for key in ("seed", "ranks", "threads", "kernel")], [9, 2, 1, "portable"])
        self.assertAlmostEqual(summary["hops"] / 1000, plan["steps"], delta=1)
        self.assertAlmostEqual(sum(summary["displacements"][0]["msd_um2"]), table["msd(A)"][1])
        self.assertGreater(summary["peak_memory_bytes"], summary["peak_rank_memory_bytes"])

    def test_reactions_that_find_no_room_are_reported(self):
        model = self.write(sbml.model({"A": 100, "B": 0}, [("A -> 9 B", "1000 * A * cell")]))
        line = ["run", model, "-q", "-t", "1ms", "-n", 1, "--size", "24x24x24", "--seed", 1, "--msd", "A"]
        self.assertIn("found no vacant voxel", program.attempt(*line, "--crowding", 0.7).stderr)
        self.assertEqual(program.attempt(*line).stderr.count("found no vacant voxel"), 0)

    def start_endless_run(self, **streams):
        model = self.write(sbml.model({"A": 1000}, [("-> A", 1000), ("A ->", "A * cell")]))
        line = program.command("run", model, "--times", "0,1,1e7", "--solver", "ssa", "--molecules", 1000)
        process = self.enterContext(subprocess.Popen(line, stdout=subprocess.PIPE, **streams))
        self.addCleanup(process.kill)
        return process

    def test_rows_come_before_the_run_ends(self):
        process = self.start_endless_run(stderr=subprocess.DEVNULL)
        self.assertEqual([process.stdout.readline()[:2] for _ in range(3)], [b"ti", b"0,", b"1,"])
        self.assertIsNone(process.poll())

    def test_a_terminal_shows_time_left(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.start_endless_run(stderr=terminal, env=program.environment(env={"TERM": "xterm"}))
        os.close(terminal)
        shown = b""
        while b"left\x1b" not in shown:
            shown += os.read(screen, 4096)
        self.assertRegex(shown, rb"\r\[[#.]+\] +[\d.]+%  [\d.]+ \w+ left")


if __name__ == "__main__":
    unittest.main()

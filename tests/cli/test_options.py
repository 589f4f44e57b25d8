"""The command line: help, the man page, completion, and mistakes."""

import re
import subprocess
import unittest

from support import program, sbml

DECAY = sbml.model({"Enzyme": 100}, [("Enzyme ->", "decay * Enzyme * cell")], parameters={"decay": 1})


class Manuals(unittest.TestCase):
    def test_the_man_page_has_the_options_of_help_with_their_values(self):
        helped = re.findall(r"^  (?:-(\w), | {4})--([a-z-]+)(?: (\S+))?", program.output("--help"), re.M)
        page = (program.ROOT / "man" / "hexcyte.1").read_text()
        documented = re.findall(r"^\.It (?:Fl (\w) , |Fl )-([a-z-]+)(?: Ar (\S+))?$", page, re.M)
        self.assertGreater(len(helped), 30)
        self.assertEqual(helped, documented)

    def test_each_command_has_examples_that_parse(self):
        for name in ("run", "check", "annotate", "resume"):
            examples = re.findall(rf"hexcyte ({name} [a-z].*)", program.output(name, "--help").split("Examples:")[1])
            self.assertTrue(examples, name)
            for example in examples:
                done = program.attempt(*example.split())
                self.assertEqual(done.returncode, 1, example)
                self.assertIn("No such file", done.stderr)

    def test_version(self):
        self.assertRegex(program.output("--version"), r"^hexcyte \d+\.\d+\.\d+\n$")

    def test_completion(self):
        script = '. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _hexcyte "$1"; echo "${COMPREPLY[@]}"'
        for words, expected in (
            (["r"], "run resume"),
            (["run", "--sol"], "--solver"),
            (["run", "--solver", ""], "lattice ssa ode pde"),
            (["run", "--threading", "=", "v"], "voxel-lock"),
            (["resume", "--s"], "--summary"),
            (["run", "--output", ""], ""),
        ):
            line = ["bash", "-c", script, "-", program.ROOT / "completion" / "hexcyte", program.PROGRAM, *words]
            self.assertEqual(subprocess.check_output(line, text=True).strip(), expected)


class Extents(program.Case):
    def test_a_radius_alone_keeps_the_volume(self):
        plan = program.check(program.MODELS / "enzyme.xml", "--radius", "20nm")
        self.assertAlmostEqual(plan["compartments"][0]["volume_um3"], 909, delta=15)
        self.assertAlmostEqual(plan["species"][0]["count"], 9090, delta=150)

    def test_a_size_alone_keeps_a_geometry(self):
        plan = program.check(program.MODELS / "gradient.xml", "--size", "60x70x74", "-t", 0.01)
        self.assertEqual(plan["lattice"]["size"], [60, 70, 74])


class Mistakes(program.Case):
    def test_options_that_do_nothing_are_named(self):
        model = self.write(DECAY)
        for line, words in (
            ("--solver ode --crowding 0.3", "--crowding has no effect"),
            ("--solver ssa -D 2", "--diffusion has no effect"),
            ("--thickness 1", "--thickness has no effect"),
            ("-D crowder=1", "without --crowding"),
        ):
            self.assertIn(words, program.attempt("run", model, "-t", 0.01, "-q", *line.split()).stderr)

    def test_a_scan_says_when_its_scale_changes(self):
        model = self.write(sbml.model({"A": 1e9}, [("A -> ", "A * cell")]))
        done = program.attempt("run", model, "-t", 0.01, "-q", "--solver", "ssa", "--scan", "A=1e9,1e11")
        self.assertIn("its own scale", done.stderr)

    def test_a_species_named_like_the_first_column_is_pointed_out(self):
        model = self.write(sbml.model({"A": 5, "time": 7}, [("A -> ", "A * cell")]))
        done = program.attempt("run", model, "-t", 1, "-n", 1, "-q", "--solver", "ode")
        self.assertIn("two columns are named 'time': the second, number 3,", done.stderr)
        self.assertEqual(done.stdout.splitlines()[:2], ["time,A,time", "0,5,7"])

    def test_a_checkpoint_is_no_model(self):
        self.assert_fails(2, "hexcyte resume", "run", program.ROOT / "tests" / "checkpoint" / "fixtures" / "ode.hxc")

    def test_without_a_model(self):
        self.assert_fails(2, "no command")
        self.assert_fails(2, "did you mean 'check'?", "chekc", "x.xml")
        self.assert_fails(2, "no input file", "run")
        self.assert_fails(1, "absent.xml", "run", "absent.xml", "-t", 1)

    def test_each_is_named(self):
        model = self.write(DECAY)
        for line, words in (
            ("", "no end time"),
            ("-t 1 --raduis 5nm", "did you mean '--radius'?"),
            ("-t 1 --scan decay=1,2 --set decay=3", "both scanned and set"),
            ("-t 1 --plot chart.png", "--plot writes SVG"),
            ("--times 5,1", "1 follows 5"),
            ("-t 1 -seed 5", "did you mean '--seed'?"),
            ("-t 1 --select enzime", "did you mean 'Enzyme'?"),
            ("-t 1 --set decy=2", "did you mean 'decay'?"),
            ("-t 1 -D Enzym=2", "did you mean 'Enzyme'?"),
            ("-t 1,5", "decimal point"),
            ("-t 1 --radius 10 nm", "without a space"),
            ("-t 10nm", "not a time"),
            ("-t -1", "negative"),
            ("-t", "needs a value"),
            ("-t 1 --steps 2.5", "whole number"),
            ("-t 1 --units moles", "model|count|amount|concentration"),
            ("-t 1 --set Enzyme=3s", "unit of that kind"),
            ("--times 2,1,3", "rising"),
            ("-t 1 --log-from 2", "before the end time"),
            ("-t 1 --each", "needs --replicates"),
            ("-t 1 --max-wall 1h", "needs --checkpoint"),
            ("-t 1 --msd Enzyme", "needs positions"),
            ("-t 1 --json", "not an option of run"),
        ):
            with self.subTest(line):
                done = self.assert_fails(2, words, "run", model, "--solver", "ode", *line.split())
                self.assertEqual(done.stdout, "")

    def test_limits(self):
        model = self.write(DECAY)
        for line in ("--steps 1e8", "--scan decay=1:2:1e7", "--replicates 1e10", "--threads 5000"):
            self.assert_fails(4, "past the limit", "run", model, "-t", 1, *line.split())


if __name__ == "__main__":
    unittest.main()

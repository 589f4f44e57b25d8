"""--region, --profile and --along."""

import math
import unittest

from support import program, sbml, spatial

ROD = [(0, 2), (0, 0.6), (0, 0.6)]
SEEN = ["--region", "low=z<0", "--region", "cap=z>0.5", "--along", "z:12"]


def rod(density, diffusion=0):
    return spatial.model(ROD, spatial.analytic(cell=1), {"A": ("cell", density, diffusion)})


def busy_ball():
    species = {"A": ("inside", "400 if z < 0 else 0", 1), "M": ("skin", 50, 0.1)}
    return spatial.ball(species, [("skin", "A -> M", "k * A")], parameters=[spatial.parameter("k", 0.5)])


class Case(program.Case):
    def both(self, model, *options, **how):
        """The texts of the CSV and of the profile."""
        path = self.folder / "profile.csv"
        rows = program.output("run", model, "-q", "--seed", 1, "--profile", path, *options, **how)
        return rows, path.read_text()

    def measure(self, text, *options):
        return [program.columns(each) for each in self.both(self.write(text), *options)]


class Values(Case):
    def test_a_step_is_found_where_it_is(self):
        options = ["-t", 0, "--radius", "20nm", "--region", "left=x<1", "--region", "right=not x<1"]
        rows, profile = self.measure(rod("5000 if x < 1 else 0"), *options, "--units", "count")
        self.assertEqual(list(rows), ["time", "A", "A@left", "A@right"])
        self.assertEqual((rows["A@left"], rows["A@right"]), (rows["A"], [0]))
        self.assertEqual(list(profile), ["time", "position", "A"])
        self.assertEqual(profile["position"], [round(0.02 + 0.04 * n, 2) for n in range(50)])
        self.assertEqual((sum(profile["A"][:25]), sum(profile["A"][25:])), (rows["A"][0], 0))
        rows, _ = self.measure(rod("5000 if x < 1 else 0"), *options)
        self.assertAlmostEqual(rows["A@left"][0], 5000, delta=10)

    def test_an_even_density_has_no_stripes(self):
        for axis in "xyz":
            options = ["-t", 0, "--radius", "20nm", "--along", f"{axis}:13", "--units", "count", "--replicates", 30]
            _, profile = self.measure(rod(5000), *options)
            expected = 3600 / 13
            for mean in profile["A-mean"]:
                self.assertAlmostEqual(mean, expected, delta=4 * math.sqrt(expected / 30) + 0.02 * expected)

    @program.lengthy
    def test_concentrations_are_over_the_part_in_the_compartment(self):
        model = spatial.ball({"A": ("inside", 2000, 1), "M": ("skin", 100, 1)})
        rows, profile = self.measure(model, "-t", 0, "--radius", "35nm", "--replicates", 20, *SEEN)
        self.assertAlmostEqual(rows["A@cap-mean"][0], 2000, delta=50)
        self.assertAlmostEqual(rows["M@cap-mean"][0], 100, delta=5)
        for a, m in zip(profile["A-mean"][1:-1], profile["M-mean"][1:-1], strict=True):
            self.assertAlmostEqual(a, 2000, delta=120)
            self.assertAlmostEqual(m, 100, delta=8)

    def test_shells_and_species_without_positions(self):
        model = spatial.ball({"A": ("inside", 2000, 1), "M": ("skin", 100, 1), "W": ("inside", 1000, 1)})
        options = ["-t", 0, "--radius", "25nm", "--well-mixed", "W", "--along", "r:9", "--region", "cap=z>0.5"]
        rows, profile = self.measure(model, *options, "--units", "count")
        width = 1.2 * math.sqrt(3) / 9
        self.assertAlmostEqual(profile["position"][0], width / 2)
        self.assertEqual(profile["M"][4], rows["M"][0])
        self.assertAlmostEqual(rows["W@cap"][0] / rows["W"][0], 5 / 32, delta=0.008)
        for n in range(1, 4):
            share = ((n + 1) ** 3 - n**3) * width**3
            self.assertAlmostEqual(profile["W"][n] / rows["W"][0], share, delta=0.02 * share)
            self.assertAlmostEqual(profile["A"][n], share * rows["A"][0], delta=4 * math.sqrt(share * rows["A"][0]))
        rows, profile = self.measure(model, *options)
        self.assertEqual(profile["W"][:5], rows["W"] * 5)
        self.assertTrue(math.isnan(profile["W"][6]))

    def test_the_bins_of_a_large_lattice(self):
        options = ["-t", 0, "--size", 400, "--radius", "5nm", "--well-mixed", "W", "--units", "count", "--along", "y:7"]
        rows, profile = self.measure(sbml.model({"A": 100, "W": 7000}), *options)
        for count in profile["W"]:
            self.assertAlmostEqual(count * 7 / rows["W"][0], 1, delta=0.002)

    def test_formulas(self):
        same = ["0.5<x<=1", "x>.5&&!(x>1)", "abs(x - 0.75) < 2^-2", "-(x-.75)**2 > -1/16 or y < 0", "min(x-.5,1-x)>0"]
        regions = [word for n, formula in enumerate(same) for word in ("--region", f"r{n}={formula}")]
        rows, _ = self.measure(rod(5000), "-t", 0, "--radius", "25nm", "--units", "count", *regions)
        self.assertAlmostEqual(rows["A@r0"][0], 900, delta=120)
        self.assertEqual([rows[f"A@r{n}"] for n in range(len(same))], [rows["A@r0"]] * len(same))


class Runs(Case):
    OPTIONS = ("-t", 0.05, "-n", 4, "--radius", "40nm", *SEEN)

    def test_any_layout_gives_the_same_bytes(self):
        model = self.write(busy_ball())
        for more in ([], ["--replicates", 3, "--scan", "k=0.5,1"]):
            alone = self.both(model, *self.OPTIONS, *more, "--threads", 1)
            self.assertEqual(self.both(model, *self.OPTIONS, *more, "--threads", 2, ranks=3), alone)
        self.assertTrue(alone[1].startswith("scan:k,time,position,A-mean,A-sd,M-mean,M-sd\n"))

    def test_means_are_those_of_the_replicates(self):
        means = self.measure(busy_ball(), *self.OPTIONS, "--replicates", 2, "--units", "count")
        each = self.measure(busy_ball(), *self.OPTIONS, "--replicates", 2, "--units", "count", "--each")
        for table, name in ((0, "M@cap"), (1, "M")):
            values = each[table][name]
            pairs = list(zip(values, values[len(values) // 2 :], strict=False))
            self.assertEqual(means[table][f"{name}-mean"], [(a + b) / 2 for a, b in pairs])
            for deviation, (a, b) in zip(means[table][f"{name}-sd"], pairs, strict=True):
                self.assertAlmostEqual(deviation, abs(a - b) / math.sqrt(2))

    def test_a_resumed_run_writes_both_files_whole(self):
        model, saved, rows = self.write(busy_ball()), self.folder / "run.hxc", self.folder / "rows.csv"
        for more in ([], ["--replicates", 2]):
            whole = self.both(model, *self.OPTIONS, *more)
            profile = self.folder / "profile.csv"
            files = ["--profile", profile, "-o", rows, "--checkpoint", saved, "--max-wall", "1e-9"]
            self.assertEqual(program.attempt("run", model, "--seed", 1, *self.OPTIONS, *more, *files).returncode, 5)
            profile.unlink()
            program.output("resume", saved, "--max-wall", "1h")
            self.assertEqual((rows.read_text(), profile.read_text()), whole)

    def test_annotate_keeps_them(self):
        model, annotated = self.write(busy_ball()), self.folder / "annotated.xml"
        program.output("annotate", model, "--radius", "40nm", *SEEN, "-o", annotated)
        self.assertEqual(self.both(annotated, "-t", 0.05, "-n", 4), self.both(model, *self.OPTIONS))
        self.assertEqual(list(program.run(annotated, "-t", 1, "--solver", "ode")), ["time", "A", "M"])


class Errors(Case):
    def test_bad_options_show_the_place(self):
        model = self.write(rod(100))
        for options, words in (
            (["--region", "a=x<*1"], "at character 3: 'x<[here]*1'"),
            (["--region", "a=(x<1"], "')' is missing, at character 5"),
            (["--region", "a=x<1 and w>0"], "'x<1 and [here]w>0'"),
            (["--region", "a=x<1um"], "without a unit"),
            (["--region", "a=x+1"], "a condition such as x<1"),
            (["--region", "a=" + "(" * 500], "nested too deeply"),
            (["--region", "x<=1"], "write NAME=FORMULA"),
            (["--region", "a=x<1", "--region", "a=x>1"], "two regions"),
            (["--region", "far=x>3"], "'x>3' is empty"),
            (["--region", "far=x>3"], "x from 0 to 2, y from 0 to 0.6"),
            (["--region", "a=x<1", "--solver", "ssa"], "needs positions"),
            (["--region", "a=x<1", "--select", "cell"], "no column is one"),
            (["--along", "w"], "not x, y, z or r"),
            (["--along", "x:0"], "whole number"),
        ):
            with self.subTest(options):
                self.assert_fails(2, words, "run", model, "-t", 1, *options)


if __name__ == "__main__":
    unittest.main()

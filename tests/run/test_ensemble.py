"""Replicates and scans."""

import math
import statistics
import unittest

from support import program, sbml

DECAY = sbml.model({"A": 100}, [("A ->", "k * A * cell")], parameters={"k": 1})


class Ensemble(program.Case):
    def setUp(self):
        super().setUp()
        self.model = self.write(DECAY)

    def table(self, line):
        return program.run(self.model, "--seed", 3, *line.split())

    def test_means_and_deviations_are_those_of_the_replicates(self):
        line = "--solver ssa --times 1 --replicates 3000"
        each, summed = self.table(line + " --each"), self.table(line)
        self.assertEqual(list(each), ["replicate", "time", "A"])
        self.assertEqual(list(summed), ["time", "A-mean", "A-sd"])
        self.assertEqual(each["replicate"], list(range(1, 3001)))
        self.assertAlmostEqual(summed["A-mean"][0], statistics.fmean(each["A"]), places=11)
        self.assertAlmostEqual(summed["A-sd"][0], statistics.stdev(each["A"]), places=11)
        # The survivors are binomial.
        deviation = math.sqrt(100 * math.exp(-1) * (1 - math.exp(-1)))
        self.assertAlmostEqual(summed["A-mean"][0], 100 * math.exp(-1), delta=4 * deviation / math.sqrt(3000))
        self.assertAlmostEqual(summed["A-sd"][0], deviation, delta=4 * deviation / math.sqrt(2 * 3000))

    def test_the_first_replicate_is_the_single_run(self):
        line = "--solver ssa -t 1 -n 9"
        self.assertEqual(self.table(line + " --replicates 3 --each")["A"][:10], self.table(line)["A"])

    def test_scans(self):
        for values, expected in (("3,1", [3, 1]), ("0:1:5", [0, 0.25, 0.5, 0.75, 1]), ("0.01:1:3:log", [0.01, 0.1, 1])):
            table = self.table(f"--solver ode --times 1 --scan k={values}")
            self.assertEqual(list(table), ["scan:k", "time", "A"])
            self.assertEqual(table["scan:k"], expected)
            for k, value in zip(expected, table["A"], strict=True):
                self.assertAlmostEqual(value, 100 * math.exp(-k), delta=1e-3)

    def test_each_value_has_its_own_means(self):
        table = self.table("--solver ssa --times 0 --scan A=5,70 --replicates 3")
        self.assertEqual(table, {"scan:A": [5, 70], "time": [0, 0], "A-mean": [5, 70], "A-sd": [0, 0]})

    def test_the_same_bytes_on_any_layout(self):
        for line in (
            "--solver ssa -t 1 -n 4 --scan k=1,2,3 --replicates 1100",
            "--size 16x16x16 -t 0.1 -n 4 --scan k=1,5 --replicates 4 --each --msd A",
        ):
            line = ["run", self.model, "--seed", 3, *line.split()]
            alone = program.output(*line, "--threads", 1)
            self.assertEqual(program.output(*line, "--threads", 3), alone)
            self.assertEqual(program.output(*line, "--threads", 2, ranks=3), alone)

    def test_a_failing_member_is_named_once_after_the_rows_before_it(self):
        model = self.write(sbml.model({"A": 0}, [("-> A", "1 if time < k else ln(-1)")], parameters={"k": 2}))
        line = ["run", model, "--solver", "ode", "--times", 1, "--scan", "k=2,3,4,0.5,5,0.1,6"]
        for ranks in (None, 2):
            done = self.assert_fails(1, "with k=0.5", *line, "--threads", 2, ranks=ranks)
            self.assertEqual(done.stderr.count("hexcyte: error"), 1)
            self.assertEqual(program.columns(done.stdout)["scan:k"], [2, 3, 4])


if __name__ == "__main__":
    unittest.main()

"""An automatic choice of scale and forms may add noise, but never changes the answer."""

import math
import statistics
import unittest

from support import program, sbml

LITRE = 1e15  # um3
# One infected among 1e17: no affordable number of molecules holds both.
EPIDEMIC = sbml.model(
    {"S": 100 * LITRE, "I": 1e-6 * LITRE, "R": 0},
    [("S + I -> 2 I", "0.02*cell*S*I"), ("I -> R", "0.5*cell*I")],
    volume=LITRE,
)
# A trace of E activates K, which binds T.
CASCADE = sbml.model(
    {"E": 1e-4 * LITRE, "K": 100 * LITRE, "Kp": 0, "T": 100 * LITRE, "C": 0},
    [("K -> Kp", "1e4*cell*E*K"), ("Kp + T -> C", "0.01*cell*Kp*T")],
    volume=LITRE,
)
BURSTS = sbml.model({"Off": 1, "On": 0, "M": 0}, [("Off -> On", "0.1*Off"), ("On -> On + M", "30000*On")])


def forms(plan):
    return {species["id"]: species["form"] for species in plan["species"]}


class Forms(program.Case):
    def assert_follows_ode(self, model, time, *options):
        """Each species ends within 5% of its peak, which is several deviations of the fewest that are counted."""
        done = program.attempt("run", model, "-q", "-t", time, "--seed", 1, *options)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        table = program.columns(done.stdout)
        for name, course in program.run(model, "-t", time, "--solver", "ode").items():
            self.assertAlmostEqual(table[name][-1], course[-1], delta=0.05 * max(course), msg=name)
        return table

    def test_a_seed_starts_its_epidemic(self):
        for solver in ("lattice", "ssa"):
            table = self.assert_follows_ode(self.write(EPIDEMIC), 30, "--solver", solver)
            self.assertGreater(table["R"][-1], 90)

    def test_half_a_molecule_stays_half(self):
        model = self.write(sbml.model({"S": 5000, "I": 0.5}, [("S + I -> 2 I", "2e-4*S*I")]))
        self.assertEqual(forms(program.check(model, "-t", 12))["I"], "particles")
        table = program.run(model, "-t", 12, "-n", 12, "--seed", 1)
        self.assertEqual(table["I"][0], 0.5)
        self.assertAlmostEqual(table["I"][3], 0.5 * math.exp(3), delta=0.1)

    def test_a_literal_run_does_not_stop_where_the_ode_goes_on(self):
        """One whole molecule of X meets a pole that the equations stay clear of."""
        model = self.write(sbml.model({"X": 0, "Y": 0}, [("-> X", 0.5), ("X ->", "X"), ("-> Y", "1/(1 - X)")]))
        self.assert_follows_ode(model, 50)

    def test_continuous_and_whole_species_conserve_their_total(self):
        table = program.run(self.write(EPIDEMIC), "-t", 30, "--seed", 1)
        molecule = 1 / (LITRE * program.check(self.write(EPIDEMIC), "-t", 30)["scale"])
        for row in zip(table["S"], table["I"], table["R"], strict=True):
            self.assertAlmostEqual(sum(row), 100, delta=2 * molecule)

    def test_a_trace_stays_continuous_beside_molecules_that_collide(self):
        model = self.write(CASCADE)
        plan = program.check(model, "-t", 5)
        self.assertEqual([forms(plan)[name] for name in ("E", "Kp", "T")], ["continuous", "particles", "particles"])
        self.assertEqual(plan["reactions"][1]["kind"], "collision")
        self.assertLess(plan["scale"], 1e-9)
        self.assertGreater(self.assert_follows_ode(model, 5)["C"][-1], 60)

    def test_a_hybrid_run_has_the_same_bytes_on_any_layout_and_across_a_resume(self):
        saved, table = self.folder / "saved.hxc", self.folder / "table.csv"
        for model, time in ((CASCADE, 0.3), (EPIDEMIC, 20)):
            line = ("run", self.write(model), "-q", "-t", time, "-n", 5, "--seed", 1)
            whole = program.output(*line, "--threads", 1)
            self.assert_fails(5, "hexcyte resume", *line, "-o", table, "--checkpoint", saved, "--max-wall", "1ns")
            for _ in range(2):
                self.assert_fails(5, "hexcyte resume", "resume", saved)
            program.output("resume", saved, "--max-wall", "1d", ranks=2)
            self.assertEqual(table.read_text(), whole)

    def test_a_scale_that_the_user_sets_is_kept_and_its_loss_is_named(self):
        done = program.attempt("run", self.write(EPIDEMIC), "-q", "-t", 30, "--seed", 1, "--molecules", 1000)
        self.assertEqual(program.columns(done.stdout)["R"][-1], 0)
        self.assertIn("'I' starts with under one molecule", done.stderr)
        self.assertRegex(done.stderr, "far from the well-mixed ODE in 'S'.* likely cause is scale")

    def test_the_noise_of_one_gene_is_kept(self):
        """Beside it are more firings than a run can afford."""
        reactions = [("Off -> On", "Off"), ("On -> Off", "On"), ("A -> B", "1e4*A"), ("B -> A", "1e4*B")]
        model = self.write(sbml.model({"Off": 1, "On": 0, "A": 1e5, "B": 1e5}, reactions))
        plan = program.check(model, "-t", 400)
        self.assertEqual((plan["scale"], forms(plan)["On"], forms(plan)["A"]), (1, "count", "continuous"))
        on = program.run(model, "-t", 400, "--seed", 1)["On"]
        self.assertEqual(set(on), {0, 1})
        self.assertAlmostEqual(statistics.mean(on), 0.5, delta=4 * 0.05)

    def test_real_noise_is_named_as_the_cause_of_a_departure(self):
        switch = sbml.model({"G": 1, "P": 0}, [("G ->", "1e-3*G"), ("-> P", "1000*(1 - G)"), ("P ->", "P")])
        done = program.attempt("run", self.write(switch), "-q", "-t", 100, "--seed", 1)
        self.assertRegex(done.stderr, "far from the well-mixed ODE in 'P'.* likely cause is noise")

    @program.lengthy
    def test_bursts_beyond_the_odes_peak_never_fill_the_lattice(self):
        """One gene in twenty starts, and then makes twenty times the mean."""
        options = ("--times", 0.5, "--seed", 1, "--msd", "M", "--select", "M", "--replicates", 100, "--each")
        made = program.run(self.write(BURSTS), *options)["M"]
        self.assertGreater(max(made), 5000)
        self.assertAlmostEqual(statistics.mean(made), 369, delta=4 * 190)

    def test_no_law_divides_by_a_count_that_rescaling_emptied(self):
        reactions = [("A ->", "cell*A"), ("B ->", "2*cell*B"), ("-> C", "cell*A/(A + B)")]
        model = self.write(sbml.model({"A": 10 * LITRE, "B": 10 * LITRE, "C": 0}, reactions, volume=LITRE))
        for solver in ("lattice", "ssa"):
            table = self.assert_follows_ode(model, 20, "--solver", solver)
            self.assertAlmostEqual(table["C"][-1], 20 - math.log(2), delta=1)

    def test_a_logistic_law_keeps_its_capacity_at_any_scale(self):
        model = self.write(sbml.model({"X": 0.1}, [("-> X", "X*(1 - X)")]))
        for options in ((), ("--molecules", 5000)):
            self.assertAlmostEqual(program.run(model, "-t", 20, "--seed", 1, *options)["X"][-1], 1, delta=0.01)

    def test_a_trigger_sees_every_value_of_a_count(self):
        """Each tenth molecule is counted and starts anew, whether or not the molecules have positions."""
        for trigger in ("A >= 10", "A == 10"):
            events = [(trigger, {"A": 0, "n": "n + 1"})]
            model = self.write(sbml.model({"A": 0}, [("-> A", 5000)], parameters={"n": 0}, events=events))
            for more in ((), ("--snapshots", self.folder / "snapshots")):
                table = program.run(model, "--times", 4, "--select", "n", "--seed", 1, *more)
                self.assertAlmostEqual(table["n"][-1], 2000, delta=4 * math.sqrt(20000) / 10)


if __name__ == "__main__":
    unittest.main()

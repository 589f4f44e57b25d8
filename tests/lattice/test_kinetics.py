"""Reactions on the lattice give the rates and equilibria that their SBML laws state."""

import math
import statistics
import unittest

from support import program, sbml

VOLUME = 20  # cubic micrometres: 3.5 million voxels of 10 nm


class Kinetics(program.Case):
    """Counts are such that 3% is four standard errors or more."""

    layout = ("--threads", 1)

    def simulate(self, species, reactions, *options, time, steps=2):
        model = self.write(sbml.model(species, reactions, volume=VOLUME))
        common = [model, "-t", time, "-n", steps]
        lattice = ["--volume", VOLUME, "--radius", "10nm", "--seed", 1, "--units", "count", *self.layout]
        return program.run(*common, *lattice, *options), program.run(*common, "--solver", "ode", "--units", "amount")

    def assert_near(self, actual, expected):
        self.assertAlmostEqual(actual / expected, 1, delta=0.03)

    def assert_conserved(self, counts, **weights):
        totals = {
            sum(weight * counts[name][row] for name, weight in weights.items()) for row in range(len(counts["time"]))
        }
        self.assertEqual(len(totals), 1, totals)

    def test_decay_fires_all_that_fall_due(self):
        counts, _ = self.simulate({"A": 64000, "B": 0, "C": 0}, [("A -> B + C", "2000 * A * cell")], time=0.0005)
        self.assert_near(counts["A"][-1], 64000 / math.e)
        self.assert_conserved(counts, A=1, B=1)
        self.assertEqual(counts["B"], counts["C"])

    def test_twelve_products(self):
        counts, _ = self.simulate({"A": 40000, "B": 0}, [("A -> 12 B", "1000 * A * cell")], time=0.0005)
        self.assert_near(counts["A"][-1], 40000 * math.exp(-0.5))
        self.assert_conserved(counts, A=12, B=1)

    def test_source_and_sink(self):
        counts, ode = self.simulate({"A": 0}, [(" -> A", "4000000"), ("A -> ", "100 * A * cell")], time=0.02)
        self.assert_near(counts["A"][-1], ode["A"][-1])

    def check_binding(self, species, reactions, *options):
        counts, ode = self.simulate(species, reactions, *options, time=0.06, steps=12)
        self.assert_near(counts["C"][3], ode["C"][3])
        self.assert_near(statistics.mean(counts["C"][8:]), statistics.mean(ode["C"][8:]))
        return counts

    @program.lengthy
    def test_binding_and_its_equilibrium(self):
        reactions = [("A + B -> C", "0.04 * A * B * cell"), ("C -> A + B", "40 * C * cell")]
        counts = self.check_binding({"A": 40000, "B": 40000, "C": 0}, reactions, "-D", "A=1.5", "-D", "B=0.5")
        self.assert_conserved(counts, A=1, C=1)
        self.assertEqual(counts["A"], counts["B"])

    @program.lengthy
    def test_dimers(self):
        reactions = [("2 A -> C", "0.015 * A * A * cell"), ("C -> 2 A", "40 * C * cell")]
        self.assert_conserved(self.check_binding({"A": 80000, "C": 0}, reactions, "-D", 1), A=1, C=2)

    @program.lengthy
    def test_immobile_partner(self):
        reactions = [("A + B -> C", "0.02 * A * B * cell"), ("C -> A + B", "40 * C * cell")]
        self.check_binding({"A": 80000, "B": 40000, "C": 0}, reactions, "-D", 0, "-D", "A=1")

    def test_competing_channels(self):
        reactions = [("A + B -> C", "0.024 * A * B * cell"), ("A + B -> D", "0.016 * A * B * cell")]
        counts, ode = self.simulate({"A": 80000, "B": 80000, "C": 0, "D": 0}, reactions, "-D", 1, time=0.0125)
        for name in "ACD":
            self.assert_near(counts[name][-1], ode[name][-1])


class KineticsWithVoxelLocks(Kinetics):
    layout = ("--threads", 2, "--threading", "voxel-lock")

    def test_several_ranks_conserve_molecules(self):
        options = ["--set", "k1=2", "-t", 0.02, "-n", 5, "--units", "count", "--boundary", "periodic", *self.layout]
        counts = program.run(program.MODELS / "enzyme.xml", *options, ranks=2)
        self.assertGreater(counts["ES"][-1], 5000)
        self.assert_conserved(counts, E=1, ES=1)
        self.assert_conserved(counts, S=1, ES=1, P=1)


class Limits(program.Case):
    def test_mapk_follows_mass_action(self):
        common = [program.MODELS / "mapk.xml", "-t", 0.5, "-n", 2]
        ode = program.run(*common, "--solver", "ode")
        lattice = program.run(*common, "--volume", "30fL", "--seed", 1)
        molecules_per_nanomolar = 30e-15 * 6.02214e14
        for name in ode.keys() - {"time"}:
            for actual, expected in zip(lattice[name], ode[name], strict=True):
                # No count varies more than a Poisson one does; the last term is rounding at the start.
                error = 4 * math.sqrt(expected / molecules_per_nanomolar) + 1 / molecules_per_nanomolar
                self.assertAlmostEqual(actual, expected, delta=error, msg=name)

    def test_a_full_lattice_stops_the_run(self):
        for law in ("30000", "30000 * (2 + time)"):
            model = self.write(sbml.model({"A": 0}, [(" -> A", law)]))
            done = program.attempt("run", model, "-t", 1, "--size", "16x16x16", "--volume", 1, "--seed", 1)
            self.assertIn(done.returncode, (1, 4), done.stderr)
            self.assertRegex(done.stderr, "error: .*(full|room|fit).*--radius")


if __name__ == "__main__":
    unittest.main()

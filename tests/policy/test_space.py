"""Whether space matters: what `check` says of it, what it costs when it does not, and scans that show it."""

import re
import unittest

from support import program, sbml

DECAY = sbml.model({"A": 5000, "B": 0}, [("A -> B", "1e-6*A")])
BINDING = sbml.model({"A": 500, "B": 500, "C": 0}, [("A + B -> C", "0.02*A*B")])
FIXED = ("-t", 0.1, "--radius", "10nm", "--rates", "intrinsic")


class Space(program.Case):
    def test_molecules_whose_positions_nothing_reads_do_not_hop(self):
        for options in ((), ("-D", 10)):
            plan = program.check(self.write(DECAY), "-t", 1e6, *options)
            self.assertEqual((plan["scale"], plan["space"]["effect"]), (1, "none"))
            self.assertIsNone(plan["space"]["mixing_diffusion_um2_s"])
            self.assertLess(plan["expected_core_seconds"], 1)
            self.assertFalse(any("lowered" in note for note in plan["notes"]))
            table = program.run(self.write(DECAY), "-t", 1e6, "--seed", 1, *options)
            self.assertAlmostEqual(table["A"][-1], 1839, delta=4 * 34)

    def test_an_option_that_cannot_act_is_named(self):
        for options in (("-D", 0), ("--crowding", 0.4), ("--rates", "intrinsic")):
            warnings = program.check(self.write(DECAY), "-t", 1, *options)["warnings"]
            self.assertRegex("".join(warnings), f"{options[0]}.* cannot affect the result.* would make space matter")
        warnings = program.check(self.write(BINDING), *FIXED, "-D", 1, "--crowding", 0.2)["warnings"]
        self.assertNotIn("cannot affect", "".join(warnings))

    def test_the_mixing_coefficient_parts_possible_from_negligible(self):
        model = self.write(BINDING)
        slow = program.check(model, *FIXED, "-D", 0.05)["space"]
        self.assertEqual(slow["effect"], "possible")
        self.assertIn("'r1'", slow["reason"])
        self.assertIn(slow["reason"], program.output("check", model, *FIXED, "-D", 0.05))
        for factor, effect in ((0.8, "possible"), (1.2, "negligible")):
            plan = program.check(model, *FIXED, "-D", factor * slow["mixing_diffusion_um2_s"])
            self.assertEqual(plan["space"]["effect"], effect)

    def test_space_is_named_as_the_cause_of_a_departure(self):
        done = program.attempt("run", self.write(BINDING), "-q", *FIXED, "-D", 0.001, "--seed", 1)
        self.assertRegex(done.stderr, "far from the well-mixed ODE in 'A'.* likely cause is space")

    def test_a_scan_of_diffusion_plots_the_outcome(self):
        """Well mixed, 250 molecules would bind."""
        plot = self.folder / "plot.svg"
        scan = ("--scan", "option:diffusion=0.001,0.03,10", "--select", "C", "-n", 1, "--plot", plot)
        table = program.run(self.write(BINDING), *FIXED, *scan, "--seed", 1, "--report", self.folder / "report.html")
        self.assertEqual(table["scan:option:diffusion"][1::2], [0.001, 0.03, 10])
        slow, middling, fast = table["C"][1::2]
        self.assertLess(slow + 50, middling)
        self.assertLess(middling + 30, fast)
        self.assertAlmostEqual(fast, 250, delta=4 * 9)
        self.assertIn("diffusion (µm²/s)", " ".join(re.findall(">([^<]+)</text>", plot.read_text())))

    def test_the_other_options_can_be_scanned(self):
        model = self.write(BINDING)
        table = program.run(model, "--times", 0, "--scan", "option:volume=1,4", "--units", "count")
        self.assertEqual(table["A"], [500, 2000])
        for name, values in (("crowding", [0, 0.2]), ("radius", [0.005, 0.01])):
            scan = f"option:{name}={values[0]},{values[1]}"
            self.assertEqual(program.run(model, "--times", 0.001, "--scan", scan)[f"scan:option:{name}"], values)
        self.assert_fails(2, "diffusion", "run", model, "-t", 1, "--scan", "option:seed=1,2")


if __name__ == "__main__":
    unittest.main()

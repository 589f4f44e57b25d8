"""Rules, events and local laws hold at each point, against closed forms. Lengths are in micrometres."""

import math
import statistics
import unittest

from support import program, sbml, spatial

BOX = [(0, 2), (0, 1), (0, 1)]
LEFT = ["--region", "left=x<1"]
COUNTS = ["--units", "count"]
SEED = ["--seed", 1, "--threads", 1]


def box(species, reactions=(), *, rules=None, parameters=None, **extras):
    """`species` maps ids to (density or formula, D), in a box of 2 x 1 x 1."""
    homes = {name: ("cell", *rest) for name, rest in species.items()}
    laws = [("cell", *each) for each in reactions]
    values = [spatial.parameter(*each) for each in (parameters or {}).items()]
    return spatial.extended(
        spatial.model(BOX, spatial.analytic(cell=1), homes, laws, parameters=values, rules=rules), **extras
    )


def halves(species, reactions, **options):
    """The same box, with the membrane `wall` between `left` and `right`, where tiles meet too."""
    shapes = spatial.analytic(left="x < 1", right=1)
    return spatial.model(BOX, shapes, species, reactions, membranes={"wall": ("left", "right")}, **options)


class Case(program.Case):
    def last(self, model, *options, time=1):
        table = program.run(self.write(model), "--times", time, *SEED, *options)
        return {name: column[-1] for name, column in table.items()}

    def assert_poisson(self, count, expected):
        self.assertAlmostEqual(count, expected, delta=4 * math.sqrt(expected))

    def assert_survivors(self, count, start, share):
        self.assertAlmostEqual(count, start * share, delta=4 * math.sqrt(start * share * (1 - share)))


class Events(Case):
    def test_a_bleached_spot_is_as_sharp_as_a_voxel(self):
        inside = "(x - 1)**2 + (y - 0.5)**2 < 0.09"
        model = box({"A": (2000, 0)}, events=[("time >= 0.5", {"A": f"0 if {inside} else A"})])
        region = ["--region", "spot=" + inside.replace("**", "^")]
        table = program.run(self.write(model), "--times", "0,1", *COUNTS, *region, "--mesh", "0.5um", *SEED)
        self.assert_poisson(table["A@spot"][0], 2000 * math.pi * 0.09)
        self.assertEqual(table["A@spot"][1], 0)
        self.assertEqual(table["A"][1], table["A"][0] - table["A@spot"][0])

    def test_a_uniform_value_spreads_a_species_evenly(self):
        row = self.last(box({"A": ("1000 if x < 1 else 0", 0)}, events=[("time >= 0.5", {"A": 500})]), *COUNTS, *LEFT)
        self.assertEqual(row["A"], 1000)
        self.assert_survivors(row["A@left"], 1000, 0.5)

    def test_molecules_are_added_in_the_pattern_assigned(self):
        row = self.last(box({"A": (100, 0)}, events=[("time >= 0.5", {"A": "A + 1000 * x"})]), *COUNTS, *LEFT)
        self.assertAlmostEqual(row["A"], 200 + 2000, delta=1)
        self.assert_poisson(row["A@left"], 100 + 500)

    def test_events_at_one_time_read_the_values_at_their_triggers(self):
        species = {"A": ("600 if x < 1 else 0", 0), "B": ("0 if x < 1 else 300", 0)}
        model = box(species, events=[("time >= 0.5", {"A": "B"}), ("time >= 0.5", {"B": "A"})])
        row = self.last(model, *COUNTS, *LEFT)
        self.assertEqual([row[name] for name in ("A", "A@left", "B", "B@left")], [300, 0, 600, 600])

    def test_a_law_follows_an_event_on_a_patterned_boundary_species(self):
        species = {"A": (5000, 0), "E": ("2 if x < 1 else 0", 0)}
        model = box(species, [("A ->", "E * A")], events=[("time >= 0.1", {"E": 0})], boundary=["E"])
        table = program.run(self.write(model), "--times", "0,1", *LEFT, *SEED)
        self.assertEqual([round(value, 9) for value in table["E"] + table["E@left"]], [1, 0, 2, 0])
        self.assert_survivors(table["A@left"][1], table["A@left"][0], math.exp(-0.2))

    def test_an_event_gives_a_parameter_a_pattern(self):
        events = [("time >= 0.5", {"k": "4 if x < 0.7 else 0"})]
        model = box({"A": (0, 0)}, [("-> A", "1000 * k")], parameters={"k": 0}, events=events)
        row = self.last(model, "--select", "A,k", *COUNTS, *LEFT, "--radius", "15nm")
        self.assertAlmostEqual(row["k"], 1.4, delta=4 * 0.015 / 2)
        self.assert_poisson(row["A"], 1400)
        self.assertEqual(row["A@left"], row["A"])

    def test_a_negative_value_is_named(self):
        model = self.write(box({"A": (100, 0)}, events=[("time >= 0.5", {"A": "100 * (x - 1)"})]))
        self.assert_fails(1, "gives 'A' a value that is negative", "run", model, "-t", 1)


class Rules(Case):
    def test_a_rate_rule_reads_the_molecules_at_each_point(self):
        species = {"A": (5000, 0), "S": ("5000 if x < 1 else 0", 0), "E": (0, 0)}
        model = self.write(box(species, [("A ->", "E * A")], rates={"E": "0.0008 * S"}))
        table = program.run(model, "--times", "0,1", *LEFT, *SEED)
        self.assertAlmostEqual(table["E@left"][1], 4)
        self.assertAlmostEqual(table["E"][1], 2)
        self.assert_survivors(table["A@left"][1], table["A@left"][0], math.exp(-2))

    def test_a_rate_rule_is_integrated_accurately_however_fast(self):
        rates = {"p": "1e4 * (q - p)", "q": "time if x < 1 else -q", "r": "time**4 * (x < 1)"}
        model = box({"A": (10, 0)}, parameters={"p": 0, "q": 1, "r": 0}, rates=rates)
        row = self.last(model, "--select", "p,q,r", "--mesh", "1um")
        self.assertAlmostEqual(row["q"], (1.5 + math.exp(-1)) / 2, delta=1e-5)
        self.assertAlmostEqual(row["p"], row["q"] - 1e-4 * (1 - math.exp(-1)) / 2, delta=1e-5)
        self.assertAlmostEqual(row["r"], 0.1, delta=1e-5)

    def test_the_column_of_a_rule_is_its_mean(self):
        species = {"A": ("1000 if x < 1 else 0", 0), "B": ("0 if x < 1 else 1000", 0), "E": (0, 0)}
        rules = {"both": "A * B", "square": "A**2", "wave": "sin(3 * x)", "E": "4 * time if x < 1 else 0"}
        model = box(species, rules=rules, parameters=dict.fromkeys(["both", "square", "wave"], 0))
        model = model.replace(f'<initialAssignment symbol="E">{sbml.math(0)}</initialAssignment>', "")
        row = self.last(model, "--select", "both,square,wave,E", *LEFT, "--mesh", "0.25um")
        self.assertEqual(row["both"], 0)
        # The square's variance is 2 / n^2 in each of 64 cells; read as n^2, it would be 6% too high.
        self.assertAlmostEqual(row["square"], 5e5, delta=4 * 5e5 * math.sqrt(2 / 64) / (1000 / 64))
        self.assertAlmostEqual(row["wave"], (1 - math.cos(6)) / 6, delta=1e-3)
        self.assertAlmostEqual(row["E"], 2)
        self.assertAlmostEqual(row["E@left"], 4)

    def test_the_profile_of_a_rule_has_no_stripes(self):
        model = box({"A": (100, 0), "E": (0, 0)}, rules={"E": "time * (1 + x)"})
        model = model.replace(f'<initialAssignment symbol="E">{sbml.math(0)}</initialAssignment>', "")
        profile = self.folder / "profile.csv"
        self.last(model, "--profile", profile, "--along", "y:17", "--radius", "25nm")
        for level in program.columns(profile.read_text())["E"][-17:]:
            self.assertAlmostEqual(level, 2, delta=0.02)

    def test_the_plan_knows_that_a_rule_feels_position(self):
        species = {"A": ("1000 if x < 1 else 0", 0), "B": ("0 if x < 1 else 1000", 0)}
        model = box(species, rules={"both": "A * B"}, parameters={"both": 0})
        plan = program.check(self.write(model), "-t", 1, "-D", 0.1)
        self.assertEqual((plan["space"]["effect"], plan["warnings"]), ("possible", []))

    def test_a_pulse_between_two_censuses_has_its_true_length(self):
        law = "(1e9 if time > 0.30011 and time < 0.300111 else 0) * x"
        self.assert_poisson(self.last(box({"A": (0, 0)}, [("-> A", law)]), *COUNTS, "--radius", "20nm")["A"], 2000)

    def test_a_source_smaller_than_a_cell_is_found(self):
        law = "1e5 if (x - 0.6)**2 + (y - 0.6)**2 < 0.01 else 0"
        row = self.last(box({"A": (0, 0)}, [("-> A", law)]), *COUNTS, "--radius", "10nm", "--mesh", "0.25um")
        # 128 cells have 256 samples each, which place the spot's volume to about 3%.
        self.assertAlmostEqual(row["A"], 1e5 * math.pi * 0.01, delta=4 * math.hypot(56, 0.03 * 3142))


class Laws(Case):
    """The molecules that a law reads are catalysts, so its rate stays as it is."""

    def made(self, law, *options, density=2000):
        model = box({"S": (density, 0.2), "P": (0, 0)}, [("-> P", law)])
        return self.last(model, *COUNTS, "--radius", "12nm", *options)["P"]

    def test_a_polynomial_is_unbiased_on_few_molecules(self):
        # Cells hold four molecules, on which the cube would be 80% too high. Exclusion lowers it by 3 / voxels.
        self.assert_poisson(self.made("1000 * (S / 2000)**3 + S**2 / 8000", "--mesh", "0.125um"), 3000)

    def test_cells_grow_until_a_saturating_law_has_its_rate(self):
        law = "4000 * S**4 / (3000**4 + S**4)"
        exact = 2 * 4000 * 16 / (81 + 16)
        self.assert_poisson(self.made(law), exact)
        self.assertGreater(self.made(law, "--mesh", "0.125um"), exact + 8 * math.sqrt(exact))
        done = program.attempt("check", self.folder / "model.xml", "-t", 1, "--mesh", "0.125um")
        self.assertIn("'r1' is read on about", done.stdout + done.stderr)

    def test_cells_are_flat_across_a_steep_gradient(self):
        model = box({"A": (10000, 0)}, [("A ->", "5 * A * exp(-z / 0.05)")])
        # The integral of 1 - exp(-5 exp(-z / w)) is w (ln 5 + Euler's constant + E1(5)).
        self.assert_poisson(20000 - self.last(model, *COUNTS)["A"], 20000 * 0.05 * (math.log(5) + 0.5772 + 0.0011))

    def test_pieces_that_do_not_touch_are_not_mixed(self):
        shapes = spatial.analytic(wall="abs(x - 1) < 0.1", cell=1)
        species = {"S": ("cell", "500 if x < 1 else 0", 0), "P": ("cell", 0, 0)}
        model = spatial.model(BOX, shapes, species, [("cell", "-> P", "S * (1 + time)")])
        # A tilted pattern gives the mesh no plane to end its cells on.
        row = self.last(model.replace(sbml.math("500 if x < 1 else 0"), sbml.math("500 if x + 0.01 * y < 1 else 0")),
                        *COUNTS, *LEFT, "--mesh", "2um")  # fmt: skip
        self.assert_poisson(row["P"], 1.5 * row["S"])
        self.assertEqual(row["P@left"], row["P"])

    def test_a_membrane_law_reaches_the_tile_beyond_it(self):
        species = {"A": ("left", 8000, 2), "B": ("right", 0, 2), "C": ("right", 8000, 2), "D": ("left", 0, 2)}
        model = halves(species, [("wall", "A -> B", "0.2 * time * A"), ("wall", "C -> D", "0.2 * time * C")])
        row = self.last(model, *COUNTS, "--radius", "15nm")
        self.assertEqual((row["A"] + row["B"], row["C"] + row["D"]), (8000, 8000))
        # Diffusion to the wall slows the loss by a share k L / 3 D, which is at most 3%.
        for name in "AC":
            self.assert_survivors(row[name], 8000, math.exp(-0.098))

    def test_a_fast_sink_is_refilled_between_censuses(self):
        source, rate, depth, diffusion = 100, 100, 0.2, 4
        model = box({"A": (30, diffusion)}, [("-> A", source), ("A ->", f"{rate} * A if x < {depth} else 0")])
        table = program.run(self.write(model), "-t", 40, "--steps", 400, "--radius", "50nm", *COUNTS, *SEED)
        rest, length = 2 - depth, math.sqrt(diffusion / rate)
        at_edge = source / rate + source * rest * length / diffusion / math.tanh(depth / length)
        exact = rest * (at_edge + source * rest**2 / (3 * diffusion)) + 2 * source / rate
        # The count is Poisson, and forgets itself in the molecules' mean lifetime.
        lifetime = exact / (2 * source)
        mean = statistics.fmean(table["A"][20:])
        self.assertAlmostEqual(mean, exact, delta=4 * math.sqrt(exact * 2 * lifetime / 38))

    def test_tiles_never_take_more_than_a_pool_has(self):
        model = box({"P": (20, 0), "A": (8000, 0), "B": (0, 0)}, [("P -> B", "1e5 * (1 + x)")])
        row = self.last(model, *COUNTS, "--well-mixed", "P", time=0.01)
        self.assertEqual((row["P"], row["B"]), (0, 40))


class Layouts(Case):
    def test_the_bytes_are_the_same_on_any_layout_and_across_a_resume(self):
        species = {"A": ("left", "8000 * (1 + y)", 0.3), "B": ("right", 9000, 0.3), "M": ("wall", 200, 0.01)}
        species |= {"E": ("right", "y", 0), "P": ("left", 50, 0)}
        laws = [
            ("wall", "B -> A", "g * M * B / (5000 + B)"),
            ("right", "B ->", "E * B"),
            ("left", "P -> A", "9 * y * P"),
        ]
        parameters = [spatial.parameter("g", 1), spatial.parameter("T", 0)]
        model = spatial.extended(
            halves(species, laws, parameters=parameters, rules={"T": "A * B"}),
            events=[("time >= 0.02", {"A": "A * z + 100", "E": "E + z", "M": "M * y"})],
            rates={"E": "B / 9000 - E", "g": "A / 100 - g"},
        )
        line = ["run", self.write(model), "-t", 0.05, "--steps", 5, "--seed", 3, "--select", "A,B,M,E,P,g,T,r1"]
        line += ["--well-mixed", "P", "--radius", "14nm", "--region", "low=y<0.4"]
        whole = program.output(*line, "--threads", 1)
        self.assertEqual(program.output(*line, "--threads", 3), whole)
        self.assertEqual(program.output(*line, "--threads", 1, ranks=2), whole)
        rows, checkpoint = self.folder / "rows.csv", self.folder / "run.hxc"
        self.assert_fails(5, "resume", *line, "-o", rows, "--checkpoint", checkpoint, "--max-wall", "1ns")
        for _ in range(3):
            self.assert_fails(5, "resume", "resume", checkpoint)
        program.output("resume", checkpoint, "--max-wall", "1d", "--threads", 1, ranks=2)
        self.assertEqual(rows.read_text(), whole)


class Refusals(Case):
    def refused(self, words, model, *options):
        self.assert_fails(4, words, "check", self.write(model), "-t", 1, *options)

    def test_a_trigger_cannot_read_what_varies_in_space(self):
        model = box({"A": (100, 0), "B": (100, 0)}, events=[("A > 50", {"B": 0})])
        self.refused("the trigger of event '#1' reads 'A'", model)
        self.assertEqual(self.last(model, "--well-mixed", "A")["B"], 0)
        self.refused("reads 'x'", box({"A": (100, 0)}, events=[("time > x", {"A": 0})]))

    def test_what_has_one_value_cannot_read_position(self):
        model = box({"A": (100, 0)}, [("A ->", "x * A")])
        self.refused("'r1' has one value", model.replace('isLocal="true"', 'isLocal="false"'))
        self.refused("'A' has one value", box({"A": (9, 0)}, events=[("time > 0.5", {"A": "x"})]), "--well-mixed", "A")

    def test_a_delay_cannot_keep_a_field(self):
        delayed = f"</trigger><delay>{sbml.math(0.2)}</delay>"
        model = box({"A": (100, 0)}, events=[("time > 0.5", {"A": "A / 2"})]).replace("</trigger>", delayed)
        self.refused("would have to keep 'A'", model)
        table = program.run(self.write(model.replace('Time="true"', 'Time="false"')), "--times", "0.6,0.8", *SEED)
        self.assertEqual(table["A"], [100, 50])

    def test_a_well_mixed_solver_names_what_it_ignores(self):
        model = self.write(box({"A": ("100 * x", 0)}, [("A ->", "y * A")], events=[("time > 0.5", {"A": "z"})]))
        for solver in ("ode", "ssa"):
            said = program.attempt("run", model, "-t", 1, "--solver", solver).stderr
            self.assertIn("takes the middle of the box for reaction 'r1', event '#1'", said)
            self.assertIn("ignores the initial pattern of 'A'", said)


class Option(Case):
    def test_annotate_keeps_the_edge(self):
        model, annotated = self.write(box({"A": (500, 0)}, [("A ->", "x * A")])), self.folder / "annotated.xml"
        program.output("annotate", model, "--mesh", "500nm", "-o", annotated)
        self.assertIn("cells about 0.5 x 0.5 x 0.5 um", program.output("check", annotated, "-t", 1))


if __name__ == "__main__":
    unittest.main()

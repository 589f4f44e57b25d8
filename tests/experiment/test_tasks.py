"""Time courses, solvers and repeated tasks, against the closed form of a decay."""

import json
import math
import statistics
import unittest

from support import program, sbml, sedml
from support.sedml import course, decayed, document, repeated, set_value, task, uniform, vector

ENDS = [course(start=1, end=1, steps=0)]
NULL = "KISAO:0000629"


def settings(values):
    entries = (f'<algorithmParameter kisaoID="KISAO:{term:07}" value="{value}"/>' for term, value in values.items())
    return sbml.listed("AlgorithmParameters", entries)


def functional(name, formula, *variables):
    content = sbml.listed("Variables", variables) + sbml.math(formula)
    return f'<functionalRange id="{name}" range="x">{content}</functionalRange>'


class TimeCourses(sedml.Case):
    def test_output_may_start_late(self):
        table = self.perform(document(simulations=[course(start=1, end=3, steps=4)]))
        self.assertEqual(table["time"], [1, 1.5, 2, 2.5, 3])
        self.assert_close(table["A"], map(decayed, table["time"]))

    def test_the_model_sees_the_initial_time(self):
        clock = sbml.model({"A": 0, "B": 0}, [("-> A", "time")], events=[("time >= 12", {"B": 7})])
        self.write(clock)
        table = self.perform(document(simulations=[course(initial=10, start=11, end=13, steps=2)]))
        self.assert_close(table["A"], ((time**2 - 100) / 2 for time in (11, 12, 13)))
        self.assertEqual(table["B"], [0, 7, 7])

    def test_the_command_line_wins(self):
        changed = document(models=[sedml.model(changes=[sedml.change("k", "value", 3)])])
        table = self.perform(changed, "-t", "0.1min", "-n", 2, "--set", "k=0.25")
        self.assertEqual(table["time"], [0, 3, 6])
        self.assert_close(table["A"], (decayed(time, 0.25) for time in table["time"]))

    def test_options_that_cannot_apply_are_refused(self):
        self.assert_refused(2, "--scan is for an SBML model", document(), "--scan", "k=1,2")
        self.assert_refused(2, "no species, parameter or compartment 'kk'", document(), "--set", "kk=1")
        self.assert_fails(2, "-o results", "run", self.write(document(), "experiment"))

    def test_only_tasks_that_outputs_need_are_read(self):
        other = {"simulations": [course(), '<analysis id="rest"/>']}
        self.assertEqual(len(self.perform(document(**other, tasks=[task("u", simulation="rest"), task()]))["A"]), 5)
        self.results = self.folder / "other"
        self.assert_refused(4, "<analysis> is not supported", document(**other, tasks=[task(simulation="rest")]))

    def test_faults_are_named(self):
        cases = {
            "must come in that order": document(simulations=[course(start=5)]),
            "must be a whole number": document(simulations=[course(steps=2.5)]),
            "modelReference 'other' is not in": document(tasks=[task(of="other")]),
            "its id is used twice": document(tasks=[task(), task()]),
            "subtask of itself": document(tasks=[repeated("r", [vector("x", 1)], subtasks=["r"])]),
            "it has 1 values": document(tasks=[task(), repeated("r", [vector("x", 1, 2), vector("y", 1)])]),
            "'y' is not one of": document(tasks=[task(), repeated("r", [vector("x", 1)], [set_value("k", "y")])]),
        }
        for words, content in cases.items():
            with self.subTest(words):
                self.assert_refused(3, words, content)

    def test_limits_are_met_before_any_run(self):
        nested = [task("r0"), *(repeated(f"r{n + 1}", [uniform("x", 0, 1, 99)], subtasks=[f"r{n}"]) for n in range(9))]
        self.assert_refused(4, "the runs exceed the limit", document(tasks=nested))
        long = document(simulations=[course(steps=10000)], tasks=nested[:3])
        self.assert_refused(4, "the values to record exceed the limit", long)
        deep = [task("r0"), *(repeated(f"r{n + 1}", [vector("x", 1)], subtasks=[f"r{n}"]) for n in range(40))]
        self.assert_refused(4, "nesting of repeated tasks", document(tasks=deep))


class Solvers(sedml.Case):
    def check(self, algorithm, *arguments):
        return program.check(self.write(document(simulations=[course(algorithm=algorithm)]), "e.sedml"), *arguments)

    def test_the_term_picks_the_solver(self):
        for term, solver in {"KISAO_0000088": "ode", "KISAO:0000039": "ssa", sedml.SMOLUCHOWSKI: "lattice"}.items():
            plan = self.check(term)
            self.assertEqual(plan["tasks"][0]["solver"], solver)
            self.assertIn(f"asks for {term}; the solver {solver}", plan["notes"][0])
        self.assertEqual(self.check(sedml.ODE)["notes"], [])

    def test_solver_overrides_with_a_warning(self):
        plan = self.check(sedml.ODE, "--solver", "ssa")
        self.assertEqual(plan["tasks"][0]["solver"], "ssa")
        self.assertIn("the solver ssa", plan["warnings"][0])

    def test_flux_balance_is_refused(self):
        self.assert_refused(4, "KISAO:0000437", document(simulations=[course(algorithm="KISAO:0000437")]))

    def test_the_policy_limits_substitutes(self):
        levels = ["NONE", "SAME_MATH", "SIMILAR_APPROXIMATIONS", "DISTINCT_APPROXIMATIONS", "ANY"]
        for needed, term in enumerate((19, 27, 88, 39, 437)):
            line = ["check", self.write(document(simulations=[course(algorithm=f"KISAO:{term:07}")]), "e.sedml")]
            program.output(*line, env={"ALGORITHM_SUBSTITUTION_POLICY": levels[needed]})
            if needed:
                stricter = {"ALGORITHM_SUBSTITUTION_POLICY": levels[needed - 1]}
                self.assert_fails(4, f"asks for KISAO:{term:07}", *line, env=stricter)
                program.output(*line, "--solver", "ssa", env=stricter)
        self.assert_fails(2, "is 'SOME'", *line, env={"ALGORITHM_SUBSTITUTION_POLICY": "SOME"})

    def test_an_unused_parameter_is_noted_or_under_the_strictest_policy_refused(self):
        line = ["check", self.write(document(simulations=[course(parameters=settings({428: 1}))]), "e.sedml")]
        self.assertIn("KISAO:0000428 is not used", program.output(*line))
        self.assert_fails(4, "no parameter KISAO:0000428", *line, env={"ALGORITHM_SUBSTITUTION_POLICY": "NONE"})

    def error_with(self, values, start=500):
        table = self.perform(document(simulations=[course(parameters=settings(values))]))
        self.assertNotIn("not used", self.messages)
        return abs(table["A"][-1] / decayed(4, start=start) - 1)

    def test_tolerances_set_the_error(self):
        self.assertTrue(1e-6 < self.error_with({209: 1e-3}) < 1e-2)
        self.assertTrue(1e-8 < self.error_with({211: 1e-4}) < 1e-4)
        self.assertLess(self.error_with({209: 1e-13}), self.error_with({}) / 30)
        self.assertLess(self.error_with({209: 1e-3, 467: 0.001}), 1e-6)
        self.assertEqual(self.error_with({209: NULL, 488: NULL}), self.error_with({}))
        self.assert_fails(
            3, "below 1", "check", self.write(document(simulations=[course(parameters=settings({209: 2}))]))
        )

    def test_an_absolute_tolerance_does_not_swamp_a_model_in_small_units(self):
        self.write(sbml.model({"A": 1e-18, "B": 0}, [("A -> B", "0.5 * A")]))
        self.assertLess(self.error_with({211: 1e-12}, start=1e-18), 1e-4)

    def test_a_seeded_task_does_not_depend_on_the_others(self):
        parts = {
            "simulations": [course(algorithm=sedml.GILLESPIE, parameters=settings({488: 5}))],
            "tasks": [task(), task("u")],
            "generators": [sedml.generator(name, "A", sedml.variable("A", name)) for name in "tu"],
        }
        both = self.perform(document(**parts))
        self.assertNotEqual(both["t"], both["u"])
        self.assertEqual(self.perform(document(**parts, outputs=[sedml.report(["u"])]))["u"], both["u"])

    def test_the_documents_seed_counts_unless_one_is_given(self):
        seed = settings({488: 5})
        seeded = document(simulations=[course(algorithm=sedml.GILLESPIE, parameters=seed)])
        own = self.perform(seeded)
        self.assertEqual(own, self.perform(document(simulations=[course(algorithm=sedml.GILLESPIE)]), "--seed", 5))
        self.assertNotEqual(own, self.perform(seeded, "--seed", 6))


class Repeats(sedml.Case):
    def ends(self, *tasks):
        return self.perform(document(simulations=ENDS, tasks=[task(), *tasks]))["A"]

    def test_a_scan_numbers_its_runs(self):
        scan = repeated("r", [vector("x", 1, 2)], [set_value("k", "x / 4")])
        table = self.perform(document(simulations=[course(end=2, steps=2)], tasks=[task(), scan]))
        self.assertEqual(table["run"], [1, 1, 1, 2, 2, 2])
        self.assert_close(table["A"], (decayed(time, k) for k in (0.25, 0.5) for time in (0, 1, 2)))

    def test_ranges(self):
        squares = f'<functionalRange id="y" range="x">{sbml.math("x * x")}</functionalRange>'
        for ranges, name, values in (
            ([uniform("x", 1, 2, 2)], "x", [1, 1.5, 2]),
            ([uniform("x", 0.01, 1, 2, "log")], "x", [0.01, 0.1, 1]),
            ([squares, vector("x", 1, 0.5)], "y", [1, 0.25]),
        ):
            self.assert_close(self.ends(repeated("r", ranges, [set_value("k", name)])), (decayed(1, k) for k in values))

    def rates(self, *tasks):
        generators = sedml.observed(tasks[-1].split('"')[1], "k")
        return self.perform(document(simulations=ENDS, tasks=[task(), *tasks], generators=generators))["k"]

    def test_a_functional_range_reads_the_model_before_any_change(self):
        ranges = [vector("x", 2, 3, 4), functional("y", "k * x", sedml.variable("k", None))]
        self.assertEqual(self.rates(repeated("r", ranges, [set_value("k", "y")], reset=False)), [1, 1.5, 2])

    def test_a_functional_range_may_read_a_later_one_but_not_itself(self):
        ranges = [vector("x", 1, 2), functional("z", "y + 1"), functional("y", "2 * x")]
        circle = repeated("r", [*ranges[:2], functional("y", "z")])
        self.assert_refused(3, "computed from itself", document(tasks=[task(), circle]))
        self.assertEqual(self.rates(repeated("r", ranges, [set_value("k", "z")])), [3, 5])

    def test_a_variable_may_name_a_range(self):
        change = set_value("k", "v", variables=['<variable id="v" target="#x"/>'])
        self.assertEqual(self.rates(repeated("r", [vector("x", 2, 3)], [change])), [2, 3])

    def test_a_set_value_takes_the_place_of_a_parameters_rule(self):
        self.write(sbml.model({"A": 500, "B": 0}, [("A -> B", "k * A")], parameters={"k": 1}, rules={"k": "2 * 3"}))
        found = self.ends(repeated("r", [vector("x", 1, 2)], [set_value("k", "x", "value")]))
        self.assert_close(found, (decayed(1, k) for k in (1, 2)))
        self.assertIn("takes the place of the rule for 'k'", self.messages)

    def test_any_number_in_the_xml_may_be_read_and_set(self):
        place = "//sbml:listOfProducts/*/@stoichiometry"
        present = f'<variable id="v" target="{place}"/>'
        more = set_value("k", "v + x", variables=[present]).replace(sedml.target("k"), place)
        scan = repeated("r", [vector("x", 1, 2)], [set_value("k", 1), more], reset=False)
        table = self.perform(document(simulations=ENDS, tasks=[task(), scan]), "--set", "A=8")
        left = [decayed(time, 1, 8) for time in range(3)]
        self.assert_close(table["B"], [2 * (8 - left[1]), 2 * (8 - left[1]) + 4 * (left[1] - left[2])])

    def test_a_variable_keeps_its_last_value_while_another_model_runs(self):
        table = self.perform(
            document(
                models=[sedml.model(), sedml.model("n")],
                simulations=[course(end=1, steps=1)],
                tasks=[task(), task("u", "n"), repeated("r", [vector("x", 1)], subtasks=["t", "u"])],
                generators=[sedml.generator(m, "A", sedml.variable("A", "r", f'modelReference="{m}"')) for m in "mn"],
            )
        )
        self.assert_close(table["m"], map(decayed, (0, 1, 1, 1)))
        self.assert_close(table["n"], map(decayed, (0, 0, 0, 1)))

    def test_without_reset_each_run_goes_on_from_the_last(self):
        self.assert_close(self.ends(repeated("r", [vector("x", 1, 1, 1)], reset=False)), map(decayed, (1, 2, 3)))

    def test_set_holds_for_the_start_only(self):
        going_on = document(simulations=ENDS, tasks=[task(), repeated("r", [vector("x", 1, 1)], reset=False)])
        self.assert_close(self.perform(going_on, "--set", "A=8")["A"], (decayed(time, start=8) for time in (1, 2)))

    def test_set_cannot_undo_a_scan(self):
        scan = document(tasks=[task(), repeated("r", [vector("x", 1)], [set_value("k", "x")])])
        self.assert_refused(2, "it changes 'k'", scan, "--set", "k=2")

    def test_a_change_reads_the_present_state(self):
        dose = set_value("A", "A + 100", variables=[sedml.variable("A", None)])
        first = decayed(1, start=600)
        found = self.ends(repeated("r", [vector("x", 1, 1)], [dose], reset=False))
        self.assert_close(found, [first, decayed(1, start=first + 100)])

    def test_an_amount_is_not_taken_for_a_concentration(self):
        for attribute, start in {"initialAmount": 5, "initialConcentration": 10, None: 10}.items():
            found = self.ends(repeated("r", [vector("x", 10)], [set_value("A", "x", attribute)]))
            self.assert_close(found, [decayed(1, start=start)])

    def test_an_inner_reset_keeps_the_outer_change(self):
        inner = repeated("inner", [vector("y", 1, 2)], [set_value("A", "x * y")])
        for reset in (True, False):
            outer = repeated("outer", [vector("x", 1, 3)], [set_value("k", "x")], ["inner"], reset)
            self.assert_close(self.ends(inner, outer), (decayed(1, x, x * y) for x in (1, 3) for y in (1, 2)))

    def test_subtasks_run_in_order_on_one_state(self):
        simulations = [*ENDS, course("long", start=3, end=3, steps=0)]
        both = repeated("r", [vector("x", 1)], subtasks=[("t", 2), ("u", 1)])
        table = self.perform(document(simulations=simulations, tasks=[task(), task("u", simulation="long"), both]))
        self.assert_close(table["A"], map(decayed, (3, 4)))

    def test_steps_go_on_in_time_and_an_event_fires_once(self):
        self.write(sbml.model({"A": 0, "B": 0}, [("-> A", "time")], events=[("time > 0.7", {"B": "B + 1"})]))
        step = f'<oneStep id="s" step="0.5"><algorithm kisaoID="{sedml.ODE}"/></oneStep>'
        steps = repeated("r", [uniform("x", 0, 3, 3)], reset=False)
        table = self.perform(document(simulations=[step], tasks=[task(), steps]))
        self.assertEqual(table["time"], [0.5, 1, 1.5, 2])
        self.assert_close(table["A"], (time**2 / 2 for time in table["time"]))
        self.assertEqual(table["B"], [0, 1, 1, 1])

    def test_a_waiting_event_is_not_dropped_between_runs(self):
        model = sbml.model({"A": 0, "B": 0}, [("-> A", "1")], events=[("A > 0.5", {"B": 1})])
        self.write(model.replace("</trigger>", f"</trigger><delay>{sbml.math(9)}</delay>"))
        going_on = document(tasks=[task(), repeated("r", [vector("x", 1, 2)], reset=False)])
        self.assert_refused(4, "events that wait for their delay", going_on)

    def test_stochastic_repeats_are_independent_and_the_same_on_any_ranks(self):
        runs, chance = 200, math.exp(-0.5)
        variance = 1000 * chance * (1 - chance) / 4
        simulations = [course(start=1, end=1, steps=0, algorithm=sedml.GILLESPIE)]
        tables = []
        for changes, ranks in (([], None), ([], 2), ([set_value("k", 0.5)], None)):
            repeats = repeated("r", [uniform("x", 1, runs, runs - 1)], changes)
            summary = self.results / "summary.json"
            content = document(simulations=simulations, tasks=[task(), repeats])
            tables.append(self.perform(content, "--seed", 1, "--summary", summary, ranks=ranks))
            self.assertEqual(json.loads(summary.read_text())["finished_runs"], runs)
        self.assertEqual(tables[0], tables[1])
        self.assertEqual(tables[0], tables[2])
        self.assertAlmostEqual(statistics.mean(tables[0]["A"]), decayed(1), delta=4 * math.sqrt(variance / runs))
        self.assertAlmostEqual(statistics.variance(tables[0]["A"]) / variance, 1, delta=4 * math.sqrt(2 / runs))


if __name__ == "__main__":
    unittest.main()

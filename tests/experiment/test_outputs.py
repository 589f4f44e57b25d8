"""Data generators, and the files that reports and plots become."""

import math
import statistics
import unittest
from xml.etree import ElementTree

from support import program, sbml, sedml
from support.sedml import course, decayed, document, generator, plot, report, task, variable

SCAN = [task(), sedml.repeated("r", [sedml.vector("x", 1, 2, 4)], [sedml.set_value("k", "x")])]


class Generators(sedml.Case):
    def test_formulas_and_aggregates(self):
        total = '<apply><csymbol definitionURL="http://sed-ml.org/#sum">sum</csymbol><ci>A</ci></apply>'
        generators = [
            generator("share", "A / (A + B)", variable("A"), variable("B")),
            generator("scaled", "(A - min(A)) / max(A - min(A))", variable("A")),
            generator("total", sbml.MATH.format(total), variable("A")),
        ]
        table = self.perform(document(generators=generators))
        values = [decayed(time) for time in range(5)]
        self.assert_close(table["share"], (value / 500 for value in values))
        self.assert_close(table["scaled"], ((value - values[-1]) / (500 - values[-1]) for value in values))
        self.assert_close(table["total"], [sum(values)] * 5)

    def test_a_generator_may_read_another_but_not_itself(self):
        double = generator("double", "2 * v", '<variable id="v" target="#A"/>')
        circle = generator("A", "v", '<variable id="v" target="#double"/>')
        self.assert_refused(3, "computed from itself", document(generators=[double, circle]))
        table = self.perform(document(generators=[double, *sedml.observed("t", "A")]))
        self.assert_close(table["double"], (2 * decayed(time) for time in range(5)))

    def reduced(self, term, dimension):
        applied = sbml.listed("AppliedDimensions", [f'<appliedDimension target="{dimension}"/>'])
        statistic = generator("g", "A", variable("A", "r", f'dimensionTerm="KISAO:0000{term}"', applied))
        return self.perform(document(tasks=SCAN, generators=[statistic]))["g"]

    def test_statistics_over_runs_and_over_time(self):
        by_time = [[decayed(time, k) for k in (1, 2, 4)] for time in range(5)]
        self.assert_close(self.reduced(841, "r"), map(statistics.mean, by_time))
        self.assert_close(self.reduced(842, "r"), map(statistics.stdev, by_time))
        self.assert_close(self.reduced(845, "t"), map(sum, zip(*by_time, strict=True)))

    def test_shorter_columns_end_in_nan_with_a_warning(self):
        generators = [generator(name, "A", variable("A", name)) for name in "tu"]
        tasks = [task(), task("u", simulation="short")]
        table = self.perform(
            document(simulations=[course(), course("short", 1, 1)], tasks=tasks, generators=generators)
        )
        self.assertEqual([math.isnan(value) for value in table["u"]], [False, False, True, True, True])
        self.assertIn("warning: the columns of report.csv differ", self.messages)


class Files(sedml.Case):
    def names(self):
        return sorted(path.name for path in self.results.iterdir())

    def test_a_plot_is_a_chart_and_a_table(self):
        axes = '<yAxis type="log10" name="level &lt;b&gt;"/>'
        self.perform(document(tasks=SCAN, outputs=[plot(["A", "B"], axes=axes)]))
        self.assertEqual(list(self.table("plot.csv")), ["run", "time", "A", "B"])
        chart = ElementTree.parse(self.results / "plot.svg")
        self.assertEqual(len(chart.findall(".//*[@class='trace']")), 6)
        self.assertLessEqual({"time (s)", "level <b>", "10²"}, set(chart.getroot().itertext()))

    def test_ids_cannot_leave_the_folder_or_collide(self):
        ids = ["../../out", "/tmp/x", "a", "A", "", "-rf", "é" * 300]
        self.perform(document(outputs=[report(["A"], name) for name in ids]))
        expected = ["______out", "_tmp_x", "a", "A-2", "_", "_rf", "_" * 100]
        self.assertEqual(self.names(), sorted(f"{name}.csv" for name in expected))
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["experiment", "model.xml", "results"])

    def test_a_link_in_the_folder_is_not_written_through(self):
        precious = self.write("precious", "precious.txt")
        self.results.mkdir()
        (self.results / "report.csv").symlink_to(precious)
        self.assert_fails(1, "symbolic link", "run", self.write(document(), "e.sedml"), "-o", self.results)
        self.assertEqual(precious.read_text(), "precious")

    def test_an_output_never_replaces_the_model(self):
        source = self.write(sedml.DECAY, "report.csv")
        experiment = self.write(document(models=[sedml.model(source="report.csv")]), "e.sedml")
        self.assert_fails(2, "is an input", "run", experiment, "-o", self.folder)
        self.assertEqual(source.read_text(), sedml.DECAY)

    def test_labels_stay_text(self):
        table = self.perform(document().replace('label="A"', 'label="=SUM(1,2)"').replace('label="B"', "label='a\"b'"))
        self.assertEqual(list(table), ["time", "'=SUM(1,2)", 'a"b'])

    def test_what_is_not_drawn_is_reported(self):
        surface = '<surface id="s" xDataReference="time" yDataReference="A" zDataReference="B"/>'
        outputs = [f'<plot3D id="solid">{sbml.listed("Surfaces", [surface])}</plot3D>', '<figure id="panel"/>']
        self.perform(document(outputs=outputs), "-q")
        self.assertEqual(self.names(), ["solid.csv"])
        self.assertIn("plot3D 'solid' is not drawn", self.messages)
        self.assertIn("figure 'panel' is not written", self.messages)

    def test_without_outputs_each_tasks_species_are_written(self):
        both = sedml.repeated("both", [sedml.vector("x", 1)], subtasks=["t", "u"])
        content = document(models=[sedml.model(), sedml.model("n")], tasks=[*SCAN, task("u", "n"), both])
        self.perform(content[: content.index("<listOfDataGenerators>")] + "</sedML>")
        self.assertEqual(self.names(), ["both.csv", "r.csv", "t.csv", "u.csv"])
        self.assertEqual(list(self.table("t.csv")), ["time", "A", "B"])
        self.assertEqual(list(self.table("both.csv")), ["run", "time", "m.A", "m.B", "n.A", "n.B"])
        self.assert_close(self.table("r.csv")["A"], (decayed(time, k) for k in (1, 2, 4) for time in range(5)))

    def test_check_lists_tasks_and_files_and_writes_nothing(self):
        experiment = self.write(document(tasks=SCAN, outputs=[plot(["A"])]), "e.sedml")
        plan = program.check(experiment, "-o", self.results)
        self.assertEqual([(entry["id"], entry["repeats"]) for entry in plan["tasks"]], [("t", 3)])
        self.assertEqual(plan["outputs"], ["plot.csv", "plot.svg"])
        self.assertIn("t, run 3 times", program.output("check", experiment))
        self.assertFalse(self.results.exists())


if __name__ == "__main__":
    unittest.main()

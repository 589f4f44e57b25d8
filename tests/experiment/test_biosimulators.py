"""hexcyte -i ARCHIVE -o DIR: reports.h5, log.yml, and the simulator's specification."""

import importlib.util
import json
import math
import re
import unittest
import zipfile
from xml.etree import ElementTree

from support import program, sedml
from support.sedml import course, decayed, document, repeated, set_value, task, vector

needs_h5py = unittest.skipUnless(importlib.util.find_spec("h5py"), "reading reports.h5 needs h5py")
LOCATION = "in/e.sedml"


class Conventions(sedml.Case):
    def call(self, content, status=0, **options):
        """The log."""
        archive = self.write(sedml.archive({LOCATION: content, "in/model.xml": sedml.DECAY}), "e.omex")
        done = program.attempt("-i", archive, "-o", self.results, **options)
        if "built without HDF5" in done.stderr:
            self.skipTest("built without HDF5")
        self.assertEqual(done.returncode, status, done.stderr)
        return json.loads((self.results / "log.yml").read_text())

    def reports(self):
        file = importlib.import_module("h5py").File(self.results / "reports.h5")
        self.addCleanup(file.close)
        return file

    @needs_h5py
    def test_the_layout_of_reports_and_plots(self):
        self.call(document(outputs=[sedml.report(["time", "A"]), sedml.plot(["B"])]))
        file = self.reports()
        for group in ("in", LOCATION):
            self.assertEqual(dict(file[group].attrs), {"uri": group, "combineArchiveLocation": group})
        report, plot = file[LOCATION]["report"], file[LOCATION]["plot"]
        self.assertEqual(
            {name: value if isinstance(value, str) else list(value) for name, value in report.attrs.items()},
            {
                "_type": "SedReport",
                "uri": f"{LOCATION}/report",
                "sedmlId": "report",
                "sedmlDataSetIds": ["d0", "d1"],
                "sedmlDataSetLabels": ["time", "A"],
                "sedmlDataSetNames": ["", ""],
                "sedmlDataSetDataTypes": ["float64"] * 2,
                "sedmlDataSetShapes": ["5"] * 2,
            },
        )
        self.assert_close(report[1], map(decayed, range(5)))
        self.assertEqual((plot.attrs["_type"], list(plot.attrs["sedmlDataSetIds"])), ("SedPlot2D", ["time", "B"]))
        self.assert_close(self.table("report.csv")["A"], report[1])

    @needs_h5py
    def test_repeats_and_subtasks_are_dimensions(self):
        inner = repeated("inner", [vector("y", 1, 2, 3)], [set_value("k", "x * y")])
        outer = repeated("outer", [vector("x", 0.1, 0.2)], subtasks=["t", "inner"])
        joined = repeated("joined", [vector("x", 1, 2)]).replace("resetModel", 'concatenate="true" resetModel')
        generators = [sedml.generator(name, "A", sedml.variable("A", name)) for name in ("outer", "t", "joined")]
        self.call(
            document(simulations=[course(end=1, steps=1)], tasks=[task(), inner, outer, joined], generators=generators)
        )
        report = self.reports()[LOCATION]["report"]
        self.assertEqual(list(report.attrs["sedmlDataSetShapes"]), ["2,2,3,1,2", "2", "4"])
        self.assertEqual(report.shape, (3, 4, 2, 3, 1, 2))
        self.assert_close(report[0, 1, 1, :, 0, 1], (decayed(1, 0.2 * y) for y in (1, 2, 3)))
        self.assert_close(report[0, 0, 0, :2, 0, 0], map(decayed, (0, 1)))
        self.assert_close(report[2, :, 0, 0, 0, 0], map(decayed, (0, 1, 0, 1)))
        self.assertEqual(sum(not math.isnan(value) for value in report[:].flat), 2 * (2 + 3 * 2) + 2 + 4)

    @needs_h5py
    def test_a_report_too_wide_for_a_small_attribute(self):
        self.call(document(outputs=[sedml.report(["A"] * 5000)]))
        self.assertEqual(self.reports()[LOCATION]["report"].attrs["sedmlDataSetIds"][-1], "d4999")

    def test_a_plot_is_a_pdf_with_the_lines_and_words_of_its_chart(self):
        self.call(document(outputs=[sedml.plot(["A"], axes='<yAxis name="α (µM) &lt;b&gt;"/>'), sedml.report(["A"])]))
        with zipfile.ZipFile(self.results / "plots.zip") as plots:
            self.assertEqual(plots.namelist(), [f"{LOCATION}/plot.pdf"])
            pdf = plots.read(f"{LOCATION}/plot.pdf").decode("ascii")
        self.assertTrue(pdf[int(pdf.split()[-2]) :].startswith("xref"))
        for number, offset in enumerate(re.findall(r"(\d{10}) 00000 n", pdf), 1):
            self.assertTrue(pdf[int(offset) :].startswith(f"{number} 0 obj"))
        self.assertIn("a (µM) <b>", bytes.fromhex("".join(re.findall(r"<(\w\w)> Tj", pdf))).decode("latin-1"))
        trace = ElementTree.parse(self.results / "plot.svg").find(".//*[@class='trace']").get("d")
        corners = re.findall(r"L([\d.]+ [\d.]+)", trace)
        self.assertEqual(len(corners), 4)
        self.assertIn("".join(f"{corner} l\n" for corner in corners) + "S", pdf)

    def test_the_file_is_the_same_on_any_ranks(self):
        self.call(document())
        alone = (self.results / "reports.h5").read_bytes()
        self.assertEqual(alone[:4], b"\x89HDF")
        self.call(document(), ranks=2)
        self.assertEqual((self.results / "reports.h5").read_bytes(), alone)

    def test_the_log_tells_how_each_part_fared(self):
        log = self.call(
            document(
                simulations=[course(algorithm="KISAO:0000088"), '<analysis id="z"/>'],
                tasks=[task("idle"), task("u", simulation="z"), task(), repeated("r", [vector("x", 1)])],
                generators=[sedml.generator(name, "A", sedml.variable("A", name)) for name in "ru"],
                outputs=[sedml.report("r", "kept"), sedml.report("ru", "mixed")],
            ),
            status=4,
        )
        (inside,) = log["sedDocuments"]
        self.assertEqual([log["status"], inside["status"], inside["location"]], ["FAILED", "FAILED", LOCATION])
        tasks = [(entry["status"], entry["algorithm"]) for entry in inside["tasks"]]
        self.assertEqual(tasks, [("SKIPPED", None), ("FAILED", None), *[("SUCCEEDED", "KISAO_0000019")] * 2])
        self.assertIn("<analysis> is not supported", inside["tasks"][1]["exception"]["message"])
        kept, mixed = inside["outputs"]
        self.assertEqual([kept["status"], mixed["status"]], ["SUCCEEDED", "FAILED"])
        self.assertEqual(mixed["dataSets"], [{"id": "d0", "status": "SUCCEEDED"}, {"id": "d1", "status": "FAILED"}])
        self.assertEqual(self.call(document())["status"], "SUCCEEDED")

    def test_an_input_that_cannot_be_run_is_logged(self):
        self.call(document())
        for status, words, path in ((1, "No such file", "absent.omex"), (3, "neither a COMBINE", "model.xml")):
            self.assert_fails(status, words, "--archive", self.folder / path, "--out-dir", self.results)
            self.assertIn(words, json.loads((self.results / "log.yml").read_text())["exception"]["message"])

    def test_the_specification_holds(self):
        specification = json.loads((program.ROOT / "biosimulators.json").read_text())
        self.assertEqual(program.output("-v"), f"hexcyte {specification['version']}\n")
        self.assertEqual(len(specification["algorithms"]), 5)
        for algorithm in specification["algorithms"]:
            values = (
                f'<algorithmParameter kisaoID="{entry["kisaoId"]["id"]}" value="{entry["value"] or 1}"/>'
                for entry in algorithm["parameters"]
            )
            parameters = f"<listOfAlgorithmParameters>{''.join(values)}</listOfAlgorithmParameters>"
            simulation = course(end=0.01, algorithm=algorithm["kisaoId"]["id"], parameters=parameters)
            if algorithm["simulationTypes"] == ["SedSteadyStateSimulation"]:
                simulation = simulation.replace("uniformTimeCourse", "steadyState")
            log = self.call(document(simulations=[simulation]), env={"ALGORITHM_SUBSTITUTION_POLICY": "NONE"})
            self.assertEqual(log["sedDocuments"][0]["tasks"][0]["algorithm"], algorithm["kisaoId"]["id"])


if __name__ == "__main__":
    unittest.main()

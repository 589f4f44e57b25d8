"""Measurements in CSV, TSV and NuML."""

import math
import unittest
from xml.etree import ElementTree

from support import sbml, sedml
from support.sedml import data, decayed, document, measured, numl, task

TABLE = "t,A,remark\n0,5,\n1.5,3,good\n4,1e-1,\n"
COLUMNS = {"x": {"columns": "t"}, "y": {"columns": "A"}}
VALUES = {"x": [0, 1.5, 4], "y": [5, 3, 0.1]}
ROWS = {0: {"A": 5, "B": 7}, 1.5: {"A": 3, "B": 8}, 4: {"A": 0.1, "B": 9}}
CURVES = (
    '<plot2D id="plot"><listOfCurves><curve id="run" xDataReference="time" yDataReference="A"/>'
    '<curve id="dots" xDataReference="x" yDataReference="y"/></listOfCurves></plot2D>'
)


class Data(sedml.Case):
    def selecting(self, content, sources):
        self.write(content, "data")
        return document(descriptions=[data("data", sources)], generators=measured(*sources))

    def read(self, content, sources):
        table = self.perform(self.selecting(content, sources))
        return {name: [None if math.isnan(value) else value for value in column] for name, column in table.items()}

    def test_tables_as_programs_write_them(self):
        for content in (
            TABLE,
            TABLE.replace(",", "\t"),
            TABLE.replace(",", ";"),
            TABLE.replace(",", ";").replace(".", ","),
            "\ufeff" + TABLE.replace("\n", "\r\n"),
            TABLE.replace("\n", "\r").rstrip(),
            "# by hand, at 37 °C\n\n" + TABLE.replace(",", " , ") + ",,\n",
            TABLE.replace("t,A", '"t","A"').replace("good", '"so-so, ""cloudy""\nat first"'),
            TABLE.replace(",\n", "\n"),
        ):
            with self.subTest(content):
                self.assertEqual(self.read(content, COLUMNS), VALUES)

    def test_missing_values_keep_their_rows(self):
        found = self.read("t,A\n#N/A,1\n1,NA\n2,\n3\n4,nan\n", COLUMNS)
        self.assertEqual(found, {"x": [None, 1, 2, 3, 4], "y": [1, None, None, None, None]})

    def test_rows_and_index_sets_of_a_table(self):
        self.assertEqual(self.read(TABLE, {"n": "rows", "y": "A"}), {"n": [0, 1, 2], "y": VALUES["y"]})
        self.assertEqual(self.read(TABLE, {"y": {"columns": "A", "rows": 'startIndex="1"'}}), {"y": [3, 0.1]})
        self.assertEqual(self.read(TABLE, {"y": {"columns": "A", "rows": 1}}), {"y": [3]})

    def test_faults_of_a_table_are_named(self):
        for words, content in {
            "line 3 of the table has '1.5 s'": TABLE.replace("1.5", "1.5 s"),
            "line 3 has 4 fields": TABLE.replace("1.5", "1,5"),
            "no column 't'; its header starts with 'T'": TABLE.upper(),
            "line 3 of the table has '#DIV/0!'": TABLE.replace("1.5", "#DIV/0!"),
            "has '1.500', which is not a number such as 1,5": "t;A\n0,5;1\n1.500;2\n",
            "2 columns 't'": TABLE.replace("remark", "t"),
            "line 3: a quote is never closed": TABLE.replace("good", '"good'),
            "not text in UTF-8": TABLE.encode("utf-16"),
            "at least one row": "t,A\n",
        }.items():
            with self.subTest(words):
                self.assert_refused(3, words, self.selecting(content, {"x": "t"}))
        self.assert_refused(4, "it selects 3 columns", self.selecting(TABLE, {"x": {}}))

    def test_numl(self):
        for tuples in (False, True):
            content = numl(ROWS, tuples)
            self.assertEqual(self.read(content, {"x": "time", "y": {"species": "A"}}), VALUES)
            self.assertEqual(self.read(content, {"y": {"time": "1.50"}}), {"y": [3, 8]})
            self.assertEqual(self.read(content, {"y": {"time": 4, "species": "B"}}), {"y": [9]})

    def test_a_gap_in_numl_does_not_shift_later_values(self):
        self.assertEqual(self.read(numl({**ROWS, 1.5: {"B": 8}}), {"y": {"species": "A"}}), {"y": [5, None, 0.1]})

    def test_faults_of_numl_are_named(self):
        self.assert_refused(3, "no dimension 'space'", self.selecting(numl(ROWS), {"y": {"space": 1}}))
        self.assert_refused(3, "selects no number", self.selecting(numl(ROWS), {"y": {"species": "C"}}))
        self.assert_refused(4, "selects 2 dimensions", self.selecting(numl(ROWS), {"y": {}}))
        self.assert_refused(3, "is not NuML", self.selecting(sedml.DECAY, {"y": "time"}))

    def test_data_give_a_range_and_the_value_of_a_change(self):
        self.write(TABLE, "data")
        sources = {"x": "t", "first": {"columns": "A", "rows": 0}}
        first = sbml.listed("Variables", ['<variable id="v" target="#first"/>'])
        start = f'<computeChange target="{sedml.target("A")}">{first}{sbml.math("v")}</computeChange>'
        scan = sedml.repeated("r", ['<dataRange id="q" sourceReference="x"/>'], [sedml.set_value("k", "q")])
        content = document(
            descriptions=[data("data", sources)], models=[sedml.model(changes=[start])], tasks=[task(), scan]
        )
        self.assert_close(self.perform(content)["A"], (decayed(time, k, 5) for k in VALUES["x"] for time in range(5)))

    def test_data_on_the_web_are_asked_for_and_then_drawn_beside_the_run(self):
        content = document(
            descriptions=[data("https://example.org/files/1/download?version=2", {"x": "t", "y": "A"}, "assay")],
            generators=[*sedml.observed("t", "time", "A"), *measured("x", "y")],
            outputs=[CURVES],
        )
        archive = sedml.archive({"sedml/e.sedml": content.replace('"model.xml"', '"../m.xml"'), "m.xml": sedml.DECAY})
        done = self.assert_fails(
            4, f"{self.folder}/assay.csv", "run", self.write(archive, "e.omex"), "-o", self.results
        )
        self.assertIn("plot 'plot' lacks 'dots'", done.stderr)
        without = ElementTree.parse(self.results / "plot.svg")
        self.write(TABLE, "assay.csv")
        self.perform(archive)
        self.assertNotIn("warning", self.messages)
        self.assertEqual(self.table("plot.csv")["y"][:3], VALUES["y"])
        chart = ElementTree.parse(self.results / "plot.svg")
        self.assertEqual([len(each.findall(".//*[@class='trace']")) for each in (without, chart)], [1, 2])

    def test_data_are_not_read_from_outside_the_folder(self):
        content = document(descriptions=[data("../data.csv", {"x": "t"})], generators=measured("x"))
        self.assert_refused(4, "lies outside", content)


if __name__ == "__main__":
    unittest.main()

"""The chart of --plot, read back against the CSV."""

import re
import unittest
from xml.etree import ElementTree

from support import program, sbml, sedml

SVG = "{http://www.w3.org/2000/svg}"


def points(path):
    return [(float(x), float(y)) for x, y in re.findall(r"[ML]([-\d.]+) ([-\d.]+)", path.get("d"))]


class Chart:
    def __init__(self, path):
        self.root = ElementTree.parse(path).getroot()
        self.texts = [text.text for text in self.root.iter(f"{SVG}text")]

    def parts(self, kind):
        return self.root.findall(f".//*[@class='{kind}']")

    def value_at(self, y):
        """What a reader would make of a height, from the labels of the y axis."""
        ticks = self.root.findall(f".//{SVG}text[@text-anchor='end']")
        (y0, low), (y1, high) = ((float(tick.get("y")) - 4.5, float(tick.text)) for tick in (ticks[0], ticks[-1]))
        return low + (high - low) * (y - y0) / (y1 - y0)


class Plot(program.Case):
    def plot(self, model, *arguments):
        table = program.run(self.write(model), "-t", 4, "--seed", 1, "--plot", self.folder / "plot.svg", *arguments)
        return table, Chart(self.folder / "plot.svg")

    def test_curves_are_where_the_axes_say(self):
        table, chart = self.plot(sedml.DECAY, "--solver", "ode", "-n", 8, "--units", "count")
        self.assertLessEqual({"time (s)", "value (molecules)", "A", "B"}, set(chart.texts))
        for name, trace in zip("AB", chart.parts("trace"), strict=True):
            for (x, y), time, value in zip(points(trace), table["time"], table[name], strict=True):
                self.assertAlmostEqual(x / 640, time / 4, delta=1e-3)
                self.assertAlmostEqual(chart.value_at(y), value, delta=0.3)

    def test_an_ensemble_has_a_band_of_one_deviation(self):
        table, chart = self.plot(sedml.DECAY, "--solver", "ssa", "-n", 2, "--replicates", 20)
        band = [chart.value_at(y) for _, y in points(chart.parts("band")[0])]
        self.assertAlmostEqual(band[1], table["A-mean"][1] + table["A-sd"][1], delta=0.2)
        self.assertAlmostEqual(band[4], table["A-mean"][1] - table["A-sd"][1], delta=0.2)

    def test_fifty_species_are_told_apart_and_named(self):
        names = [f"species_{n}" for n in range(50)]
        _, chart = self.plot(sbml.model(dict.fromkeys(names, 9), [("species_0 ->", "species_0")]), "--solver", "ode")
        self.assertEqual([label.text for label in chart.parts("legend")], names)
        self.assertEqual(len({(label.get("x"), label.get("y")) for label in chart.parts("legend")}), 50)
        self.assertEqual(len({(line.get("stroke"), line.get("stroke-dasharray")) for line in chart.parts("trace")}), 50)

    def test_a_large_scan_says_what_it_left_out(self):
        _, chart = self.plot(sedml.DECAY, "--solver", "ode", "-n", 2, "--scan", "k=1:2:64", "--select", "A")
        self.assertEqual(len({trace.get("stroke") for trace in chart.parts("trace")}), 32)
        self.assertIn("1 scan value in 2", " ".join(chart.texts))

    def test_thinning_keeps_a_spike(self):
        spike = sbml.model({"A": 0}, [("A ->", "2000 * A")], events=[("time >= 1.2345", {"A": 100})])
        table, chart = self.plot(spike, "--solver", "ode", "-n", 20000)
        drawn = points(chart.parts("trace")[0])
        self.assertLess(len(drawn), 4 * 641)
        self.assertAlmostEqual(chart.value_at(min(y for _, y in drawn)), max(table["A"]), delta=0.1)

    def test_a_name_stays_text(self):
        _, chart = self.plot(sedml.DECAY.replace('id="test"', 'name="&lt;/text>&amp; é"'), "--solver", "ode")
        self.assertIn("</text>& é", chart.texts)

    def test_a_bad_path_is_found_before_the_run(self):
        model = self.write(sedml.DECAY)
        for option in ("--plot", "--report"):
            done = self.assert_fails(1, "cannot write", "run", model, "-t", 1, option, self.folder / "no" / "file")
            self.assertEqual(done.stdout, "")
            self.assert_fails(2, "never overwritten", "run", model, "-t", 1, option, model)


if __name__ == "__main__":
    unittest.main()

"""The page of --report: its data, and what headless Chromium makes of it."""

import base64
import json
import re
import shlex
import shutil
import struct
import subprocess
import unittest
from pathlib import Path

from support import program, sbml, sedml

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
BINDING = sbml.model({"A": 300, "B": 200, "C": 0}, [("A + B -> C", "0.02 * A * B")])
SHORT = ["-t", 0.2, "-n", 4, "--radius", "25nm"]


def frame_counts(frame):
    """Molecules by species."""
    words = [word for (word,) in struct.iter_unpack("<I", base64.b64decode(frame["runs"]))]
    counts = {}
    while words:
        counts[words[0]] = words[1]
        words = words[2 + words[1] :]
    return counts


class Report(program.Case):
    def report(self, model, *arguments, **options):
        self.page = self.folder / "report.html"
        table = program.run(self.write(model, "my model.xml"), "--report", self.page, *arguments, **options)
        return table, self.data()

    def data(self):
        return json.loads(re.search(r'type="application/json">(.*?)</script>', self.page.read_text())[1])

    def test_the_curves_are_the_rows_beside_the_ode(self):
        table, data = self.report(
            sedml.DECAY, "-t", 2, "-n", 2, "--solver", "ssa", "--units", "count", "--molecules", 100
        )
        self.assertEqual(data["course"]["sweeps"][0]["curves"][0]["values"], table["A"])
        for time, value in enumerate(data["course"]["reference"][0]["curves"][0]["values"]):
            self.assertAlmostEqual(value, sedml.decayed(time, start=table["A"][0]), delta=1e-3)

    def test_its_command_repeats_the_run(self):
        table, data = self.report(BINDING, *SHORT)
        self.assertEqual(program.columns(program.output(*shlex.split(data["command"])[1:])), table)

    def test_frames_hold_the_molecules_of_their_rows_on_any_ranks(self):
        table, data = self.report(BINDING, *SHORT, "--seed", 1)
        for row, frame in enumerate(data["cell"]["frames"]):
            self.assertEqual(
                frame_counts(frame), {n: table[name][row] for n, name in enumerate("ABC") if table[name][row]}
            )
        self.assertEqual([frame["time"] for frame in data["cell"]["frames"]], table["time"])
        self.assertEqual(self.report(BINDING, *SHORT, "--seed", 1, ranks=2)[1], data)

    def test_a_kymograph_is_the_profile_thinned(self):
        profile = self.folder / "profile.csv"
        options = ["-t", 0.02, "-n", 600, "--radius", "25nm", "--along", "y:4", "--profile", profile]
        table, data = self.report(BINDING, *options, "--seed", 1, "--region", "low=y<0.5")
        values, kymographs = program.columns(profile.read_text())["A"], data["kymographs"]
        self.assertEqual(kymographs["times"], table["time"][::2])
        shown, top = base64.b64decode(kymographs["species"][0]["levels"]), kymographs["species"][0]["top"]
        self.assertEqual(len(shown), 4 * 301)
        for cell, level in enumerate(shown):
            self.assertAlmostEqual(level / 254, min(values[cell // 4 * 8 + cell % 4] / top, 1), delta=0.002)
        self.assertEqual(data["course"]["sweeps"][0]["curves"][3]["values"][0], float(f"{table['A@low'][0]:.6g}"))

    def test_a_kymograph_leaves_out_a_sliver(self):
        """The third bin begins at r = 0.577, so it has only parts of a few voxels of the inner sphere."""
        model = sbml.model({"A": (50, "outer"), "N": (50, "inner")}, [], compartments={"outer": 3.35, "inner": 0.8})
        profile = self.folder / "profile.csv"
        options = ["--shape", "outer=sphere:1", "--shape", "inner=sphere:0.57", "--along", "r:6", "--profile", profile]
        _, data = self.report(model, "-t", "1ms", "-n", 1, "--radius", "20nm", *options, "--select", "N")
        self.assertEqual([value >= 0 for value in program.columns(profile.read_text())["N"][:4]], [True] * 3 + [False])
        levels = base64.b64decode(data["kymographs"]["species"][0]["levels"])
        self.assertEqual([level < 255 for level in levels[:4]], [True, True, False, False])

    def test_a_large_run_stays_small_and_shows_its_rare_species(self):
        model = sbml.model({"pool": 20000, "rare": 7}, [("pool ->", "1e-9 * pool")])
        _, data = self.report(model, "-t", "1ms", "-n", 500, "--radius", "10nm", "--seed", 1)
        self.assertLess(self.page.stat().st_size, 4e6)
        self.assertEqual({frame_counts(frame)[1] for frame in data["cell"]["frames"]}, {7})

    def test_a_resumed_run_has_the_same_page(self):
        _, whole = self.report(BINDING, *SHORT, "--seed", 1)
        saved, table = self.folder / "saved", self.folder / "table.csv"
        line = [*SHORT, "--seed", 1, "--report", self.page, "-o", table, "--checkpoint", saved, "--max-wall", "1ns"]
        self.assert_fails(5, "resume", "run", self.folder / "my model.xml", *line)
        self.assertFalse(self.data()["complete"])
        program.output("resume", saved, "--max-wall", "1h")
        self.assertEqual({**self.data(), "command": "", "notes": ""}, {**whole, "command": "", "notes": ""})

    def visit(self):
        visitor = Path(__file__).with_name("report_visit.js").read_text()
        visited = self.write(
            self.page.read_text().replace("<body>", f"<body><script>{visitor}</script>"), "visited.html"
        )
        line = [BROWSER, "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
        line += ["--disable-component-update", f"--user-data-dir={self.folder / 'profile'}"]
        line += ["--host-resolver-rules=MAP * ~NOTFOUND", "--virtual-time-budget=5000", "--dump-dom", visited.as_uri()]
        shown = subprocess.run(line, capture_output=True, text=True, timeout=600, check=True).stdout
        return json.loads(base64.b64decode(re.search(r"<body>SEEN([\w+/=]+)", shown)[1]))

    @unittest.skipUnless(BROWSER, "needs Chromium")
    def test_a_reader_can_toggle_rotate_and_play(self):
        name = "</script><img src=x onerror=alert(1)>"
        escaped = name.replace("<", "&lt;")
        model = BINDING.replace('id="test"', f'name="{escaped}"').replace('id="A"', f'id="A" name="{escaped}"')
        table, data = self.report(model, *SHORT, "--seed", 1, "--region", "low=z<0.5")
        seen = self.visit()
        self.assertEqual((seen["errors"], seen["requests"]), ([], 0))
        self.assertEqual(seen["text"].count(name), 2)
        for words in ("A + B → C", f"{data['reactions']['rows'][0]['probability']:.3g}", data["command"]):
            self.assertIn(words, seen["text"])
        for note in data["notes"]["rows"]:
            self.assertIn(note["text"], seen["text"])

        self.assertEqual((seen["opened"]["traces"], seen["opened"]["overlaid"]), (["A", "B", "C"],) * 2)
        self.assertEqual(seen["opened"]["molecules"], sum(table[name][-1] for name in "ABC"))
        self.assertNotEqual(seen["dragged"]["picture"], seen["opened"]["picture"])
        self.assertEqual(seen["toggled"]["traces"], ["B", "C"])
        self.assertEqual(seen["toggled"]["molecules"], 200)
        self.assertTrue(0 < seen["sliced"]["molecules"] < 150)
        self.assertEqual(seen["plain"]["overlaid"], [])
        self.assertEqual((seen["opened"]["clock"], seen["played"]["clock"]), ("0.2 s", "0 s"))
        self.assertEqual((seen["opened"]["kymographs"], seen["opened"]["painted"]), (["A", "B", "C"], [255] * 3))
        self.assertEqual((seen["toggled"]["kymographs"], seen["toggled"]["regions"]), (["B", "C"], ["B@low", "C@low"]))
        self.assertEqual(seen["sought"]["clock"], "0.2 s")


if __name__ == "__main__":
    unittest.main()

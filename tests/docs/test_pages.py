"""Runs the commands and programs that the tutorial and the pages on pictures and pipelines print."""

import importlib.util
import os
import re
import statistics
import subprocess
import sys
import unittest
from pathlib import Path

from support import program, sbml, sedml

# In place of the tutorial's download: the same ids and volumes, and only the import of the complex.
SMAD = sbml.model(
    {"S24_c": (457, "cytosol"), "S24_n": (0, "nucleus")},
    [("S24_c -> S24_n", "34 * S24_c")],
    compartments={"cytosol": 2270, "nucleus": 1000},
)
# Likewise for the one on rebinding: the same ids and the kinase's half of the scheme, with few molecules.
KINASE = sbml.model(
    {"M": 10, "Mp": 0, "Mpp": 0, "MAPKK": 2, "M_MAPKK": 0},
    [
        ("M + MAPKK -> M_MAPKK", "0.02 * M * MAPKK"),
        ("M_MAPKK -> Mp + MAPKK", "M_MAPKK"),
        ("Mp + MAPKK -> Mpp + MAPKK", "0.05 * Mp * MAPKK"),
    ],
)


class Pages(program.Case):
    def follow(self, page, language):
        """Standard output of all the page's blocks in one language."""
        blocks = re.findall(rf"```{language}\n(.*?)```", (program.ROOT / "docs" / page).read_text(), re.DOTALL)
        self.assertTrue(blocks)
        line = ["sh", "-ec"] if language == "sh" else [sys.executable, "-c"]
        path = f"{Path(program.PROGRAM).resolve().parent}{os.pathsep}{os.environ['PATH']}"
        variables = {**os.environ, "PATH": path, "OMP_NUM_THREADS": "1"}
        done = subprocess.run(
            [*line, "".join(blocks)], cwd=self.folder, env=variables, capture_output=True, text=True, check=False
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    @program.lengthy
    def test_the_tutorial(self):
        self.write(SMAD, "smad.xml")
        self.follow("tutorial.md", "sh")
        ode, fast, slow = (
            program.columns((self.folder / f"{name}.csv").read_text())["S24_n"][-1] for name in ("ode", "fast", "slow")
        )
        self.assertAlmostEqual(fast / ode, 1, delta=0.01)
        self.assertLess(slow / ode, 0.99)
        profile = program.columns((self.folder / "profile.csv").read_text())
        # Nothing refills this model's cytosol, so the nucleus evens out long before the end.
        early = {
            r: c for time, r, c in zip(*map(profile.get, ("time", "position", "S24_n")), strict=True) if time == 120
        }
        middle, envelope = (statistics.mean(early[r] for r in early if low < r < low + 1) for low in (1, 4.4))
        self.assertLess(middle, 0.8 * envelope)
        self.assertIn("kymograph", (self.folder / "slow.html").read_text())

    def test_the_tutorial_on_rebinding(self):
        self.write(KINASE)
        self.follow("rebinding.md", "sh")
        for name, column in {"ode": "Mpp", "fast": "Mpp-mean", "slow": "Mpp-mean"}.items():
            table = program.columns((self.folder / f"{name}.csv").read_text())
            self.assertEqual(table["time"][-1], 60)
            self.assertTrue(0 < table[column][-1] <= 10)
        self.assertIn('class="band"', (self.folder / "fast.svg").read_text())
        self.assertRegex((self.folder / "slow.html").read_text(), r'"diffusion": ?0\.003\b')

    def test_the_loop_over_a_folder(self):
        (self.folder / "models").mkdir()
        algebraic = f"<listOfRules><algebraicRule>{sbml.math('k - 1')}</algebraicRule></listOfRules><listOfReactions>"
        self.write(sedml.DECAY, "models/a decay.xml")
        self.write(sedml.DECAY.replace("<listOfReactions>", algebraic), "models/b.xml")
        self.write("<html></html>", "models/c.xml")
        self.follow("pipelines.md", "sh")
        rows = [line.split("\t") for line in (self.folder / "results" / "index.tsv").read_text().splitlines()]
        self.assertEqual([row[1] for row in rows], ["done", "refused", "invalid"])
        self.assertIn("algebraic", rows[1][2])
        self.assertLess(program.columns((self.folder / "results" / "a decay.xml.csv").read_text())["A"][-1], 20)
        self.assertRegex(self.follow("pipelines.md", "python"), r"^a decay.xml 1 .* \[\]\n$")

    def test_the_pictures(self):
        (self.folder / "sbml-models").symlink_to(program.MODELS)
        self.follow("pictures.md", "sh")
        self.assertEqual(len(list(self.folder.glob("mapk/*.vtp"))), 12)
        if not importlib.util.find_spec("vtkmodules"):
            self.skipTest("the profile needs VTK")
        profile = [float(word) for word in self.follow("pictures.md", "python").split()]
        whole = program.columns((self.folder / "mapk.csv").read_text())["MAPK"][-1]
        self.assertAlmostEqual(statistics.mean(profile), whole, delta=1e-4 * whole)


if __name__ == "__main__":
    unittest.main()

"""`make bench BASELINE=...`, with stand-ins for the two programs so that nothing is timed."""

import subprocess
import sys
import unittest

from support import program

STAND_IN = """#!/bin/sh
echo {name} >>"$(dirname "$0")/turns"
while [ "$1" != --summary ]; do shift; done
echo '{{"seconds": {seconds}}}' >"$2"
echo {name}
"""


class Baseline(program.Case):
    def stand_in(self, name, seconds):
        path = self.write(STAND_IN.format(name=name, seconds=seconds), name)
        path.chmod(0o755)
        return path

    def bench(self, baseline, rounds=2, part="baseline"):
        options = ["--program", self.stand_in("new", 1.5), "--baseline", baseline, "--rounds", str(rounds)]
        line = [sys.executable, "-m", "bench", *options, part]
        return subprocess.run(line, cwd=program.ROOT, capture_output=True, text=True, check=False)

    def test_the_programs_take_turns_and_are_compared(self):
        done = self.bench(self.stand_in("old", 2.5))
        self.assertIn("| mapk | 1.5 | 2.5 | 0.60 (0.60 to 0.60) | no |", done.stdout, done.stderr)
        self.assertEqual((self.folder / "turns").read_text().split(), ["new", "old", "old", "new"] * 3)

    def test_cells_are_timed_without_the_public_models(self):
        done = self.bench(self.stand_in("old", 2.5), part="cells")
        self.assertIn("CORPUS_FOLDER", done.stdout, done.stderr)
        self.assertRegex(done.stdout, r"\| min -t 20 --radius 20nm \| \S+ \| \S+ \| \S+ \(")
        self.assertEqual((self.folder / "turns").read_text().split(), ["new", "old"] * 6)

    def test_a_program_has_its_own_bytes(self):
        self.assertIn("| 1.00 (1.00 to 1.00) | yes |", self.bench(self.folder / "new").stdout)

    def test_bad_options_are_named(self):
        for done, words in (
            (self.bench(self.folder / "missing"), "missing is no file"),
            (self.bench(self.write("text")), "cannot be run"),
            (self.bench(self.folder / "new", rounds=0), "at least 1"),
        ):
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)


if __name__ == "__main__":
    unittest.main()

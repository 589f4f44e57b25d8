"""The quick form of `make validate`."""

import subprocess
import sys
import unittest

from support import program


@program.lengthy
class Quick(unittest.TestCase):
    def test_every_experiment_holds(self):
        line = [sys.executable, "-m", "validation", "--quick", "--program", program.PROGRAM]
        done = subprocess.run(line, cwd=program.ROOT, capture_output=True, text=True, check=False)
        print(done.stdout)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(done.stdout.count("| Holds |"), 10)


if __name__ == "__main__":
    unittest.main()

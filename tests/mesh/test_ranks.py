"""Runs the mesh's own test on several ranks, which share its faces, edges and corners."""

import subprocess
import unittest
from pathlib import Path

from support import program

TEST = Path(program.PROGRAM).parent / "tests" / "mesh" / "test_mesh"


class Ranks(unittest.TestCase):
    def test_ranks_share_the_same_mesh(self):
        # With three ranks one is idle.
        for ranks in (3, 8):
            command = [*program.command(ranks=ranks)[:-1], str(TEST), "--ranks"]
            done = subprocess.run(command, env=program.environment(ranks), capture_output=True, text=True, timeout=300)
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
            self.assertEqual(done.stdout.count("OK ]"), ranks)


if __name__ == "__main__":
    unittest.main()

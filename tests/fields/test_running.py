"""Fields give the same bytes on any ranks and threads, wherever the rows are, and across a resume."""

import unittest

from support import program, spatial
from support.spatial import condition, parameter, velocity


def busy_cell():
    """A membrane that crosses the faces of eight tiles, with all kinds of term."""
    species = {"A": ("outside", "3 + x", 2), "R": ("skin", "2 + z", 0.1), "C": ("skin", 0, 0), "B": ("inside", 0, 9)}
    laws = [("skin", "A + R -> C", "9 * A * R - C"), ("skin", "C -> R + B", "g * C"), ("skin", "B -> A", "B")]
    parameters = [parameter("g", 1), parameter("w", 0), condition("A", "y_max", "Dirichlet", 1), *velocity("B", x=2)]
    text = spatial.ball(species, laws, parameters=parameters, rules={"D_R": "0.1 + 0.05 * x"})
    return spatial.extended(text, events=[("time >= 0.03", {"B": "B * (y > 0)"})], rates={"g": "-g", "w": "B - w"})


class Running(program.Case):
    def setUp(self):
        super().setUp()
        options = ("--mesh", "0.15um", "--tolerance", 0.003, "--select", "A,B,R,C,w,r1", "--region", "left=x<0")
        self.line = ("run", self.write(busy_cell()), "--solver", "pde", "-q", *options)

    def test_any_layout(self):
        line = (*self.line, "-t", 0.05, "-n", 2)
        alone = program.output(*line, "--threads", 1)
        self.assertEqual(program.output(*line, "--threads", 3), alone)
        self.assertEqual(program.output(*line, "--threads", 1, ranks=8), alone)
        self.assertGreater(program.columns(alone)["w"][-1], 0)

    def test_rows_do_not_change_the_steps(self):
        few, many = (program.output(*self.line, "-t", 0.05, "-n", rows).splitlines() for rows in (1, 7))
        self.assertEqual(few[-1], many[-1])

    def test_a_run_resumes_on_other_ranks(self):
        table, state, line = self.folder / "table.csv", self.folder / "state", (*self.line, "-t", 0.05, "-n", 5)
        self.assert_fails(5, "resume", *line, "-o", table, "--checkpoint", state, "--max-wall", "1ns")
        for _ in range(2):
            self.assert_fails(5, "resume", "resume", state, "--threads", 1)
        program.output("resume", state, "--max-wall", "1d", "--threads", 1, ranks=2)
        self.assertEqual(table.read_text(), program.output(*line, "--threads", 1))


if __name__ == "__main__":
    unittest.main()

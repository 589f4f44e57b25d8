"""A finding must be able to fail: by being off, and by being too weak to rule out its alternative."""

import contextlib
import io
import unittest
from unittest import mock

from support import program
from validation import __main__ as harness
from validation import diffusion, reactions
from validation.findings import Finding, Outcome
from validation.runner import Program


class Judging(unittest.TestCase):
    def test_a_precise_result_that_agrees_holds(self):
        self.assertTrue(Finding("x", 0.039, 0.002, 0.037, {"no reaction": 0}).holds)

    def test_a_result_beyond_its_errors_fails(self):
        self.assertFalse(Finding("x", 0.046, 0.002, 0.037, {"no reaction": 0}).holds)
        self.assertTrue(Finding("x", 0.046, 0.002, 0.037, {"no reaction": 0}, model_error=0.002).holds)

    def test_an_exact_result_fails_if_the_alternative_would_pass_too(self):
        for error, model_error in ((0.01, 0), (0.002, 0.032)):
            finding = Finding("x", 0.037, error, 0.037, {"far": 1, "no reaction": 0}, model_error)
            self.assertTrue(finding.agrees)
            self.assertFalse(finding.holds)
            self.assertIn("too weak", finding.row())

    def test_an_alternative_just_outside_the_tolerance_is_too_near(self):
        self.assertFalse(Finding("x", 1, 0.01, 1, {"near": 1.05}).holds)
        self.assertTrue(Finding("x", 1, 0.01, 1, {"far enough": 1.07}).holds)

    def test_a_finding_needs_an_alternative(self):
        self.assertRaises(ValueError, Finding, "x", 1, 0.01, 1, {})

    def test_two_percent_crowding_is_told_from_none(self):
        self.assertTrue(diffusion.judge_slowing("x", 0.978, 0.002, 0.02, mobile=True).holds)
        self.assertFalse(diffusion.judge_slowing("x", 1, 0.002, 0.02, mobile=True).holds)


class Harness(unittest.TestCase):
    def status(self, finding):
        experiments = {"only": lambda *_: Outcome("", "", findings=[finding])}
        with (
            mock.patch.dict(harness.EXPERIMENTS, experiments, clear=True),
            mock.patch("sys.argv", ["validation", "--program", program.PROGRAM]),
            contextlib.redirect_stdout(io.StringIO()),
        ):
            return harness.main()

    def test_a_weak_finding_fails_the_run(self):
        self.assertEqual(self.status(Finding("x", 0.037, 0.001, 0.037, {"no reaction": 0})), 0)
        self.assertEqual(self.status(Finding("x", 0.037, 0.01, 0.037, {"no reaction": 0})), 1)


class Uncrowded(Program):
    """A faulty program, which leaves the crowders out."""

    def run(self, model, *options, **rest):
        return super().run(model, *options, "--crowding", 1e-4, **rest)


class Slow(Program):
    """A faulty program, whose decay has half its rate."""

    def run(self, model, *options, **rest):
        halved = (f"k={float(word[2:]) / 2}" if str(word).startswith("k=") else word for word in options)
        return super().run(model, *halved, **rest)


@program.lengthy
class FaultyPrograms(unittest.TestCase):
    def test_every_finding_notices_the_fault(self):
        for experiment, faulty in ((diffusion.crowding, Uncrowded), (reactions.decay, Slow)):
            findings = experiment(faulty(program.PROGRAM), True).findings
            self.assertGreaterEqual(len(findings), 3)
            self.assertEqual([finding.what for finding in findings if finding.agrees], [])


if __name__ == "__main__":
    unittest.main()

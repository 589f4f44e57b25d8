"""What cannot be run or written is named, and does not lose the rest."""

import json
import math
import unittest

from support import program, sbml, sedml
from support.sedml import course, decayed, document, generator, model, report, task, variable

BLOW_UP = sbml.model({"A": 1}, [("-> A", "A * A")])


def beside_a_sound_task(*, other_model=None, simulation=None, observed="A"):
    """Task u comes first. Each task has a report, and a third has both."""
    return document(
        models=[model(), other_model or model("n")],
        simulations=[course(), simulation or course("z")],
        tasks=[task("u", "n", "z"), task()],
        generators=[generator("u", "v", variable(observed, "u", called="v")), generator("t", "A", variable("A"))],
        outputs=[report("u", "lost"), report("t", "kept"), report("ut", "mixed")],
    )


class Losses(sedml.Case):
    def assert_rest_written(self, status, words, content, **options):
        done = self.assert_fails(status, words, "run", self.write(content, "e.sedml"), "-o", self.results, **options)
        self.assertEqual(done.stderr.count(words), 1)
        for line in ("report 'lost' is not written", "report 'mixed' lacks 'u'", "2 of 3 outputs are missing"):
            self.assertIn(line, done.stderr)
        self.assertEqual(sorted(path.name for path in self.results.iterdir()), ["kept.csv", "mixed.csv"])
        for name in ("kept.csv", "mixed.csv"):
            self.assert_close(self.table(name)["t"], map(decayed, range(5)))
        self.assertTrue(all(map(math.isnan, self.table("mixed.csv")["u"])))

    def test_a_missing_model(self):
        self.assert_rest_written(3, "'absent.xml' is not in", beside_a_sound_task(other_model=model("n", "absent.xml")))

    def test_an_unsupported_simulation(self):
        self.assert_rest_written(4, "<analysis> is not supported", beside_a_sound_task(simulation='<analysis id="z"/>'))

    def test_a_target_that_misses(self):
        self.assert_rest_written(3, "matches nothing", beside_a_sound_task(observed="Q"))

    def test_a_run_that_fails_on_any_ranks(self):
        self.write(BLOW_UP, "blow.xml")
        for ranks in (None, 2):
            self.assert_rest_written(
                1, "task 'u'", beside_a_sound_task(other_model=model("n", "blow.xml")), ranks=ranks
            )

    def test_a_document_that_cannot_be_read(self):
        content = sedml.archive({"a.sedml": "<sedML>", "b.sedml": document(), "model.xml": sedml.DECAY})
        self.assert_fails(3, "a.sedml: ", "run", self.write(content, "e.omex"), "-o", self.results)
        self.assert_close(self.table("b.report.csv")["A"], map(decayed, range(5)))

    def test_check_lists_the_failures(self):
        experiment = self.write(beside_a_sound_task(observed="Q"), "e.sedml")
        plan = json.loads(self.assert_fails(3, "would be written", "check", experiment, "--json").stdout)
        self.assertEqual(plan["outputs"], ["kept.csv", "mixed.csv"])
        found = [(entry["output"], entry["partial"], entry["status"]) for entry in plan["failures"]]
        self.assertEqual(found, [("lost", False, 3), ("mixed", True, 3)])
        self.assertEqual(program.check(self.write(document(), "e.sedml"))["failures"], [])


if __name__ == "__main__":
    unittest.main()

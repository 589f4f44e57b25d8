"""Compares runs in shaped compartments with theory.

A result must lie within the tolerance, or within four standard errors where those are wider. With HEXCYTE_THOROUGH set
(make validate-geometry) the runs are longer, the tolerance alone holds, and the results are printed.
"""

import os

from support import program

THOROUGH = bool(os.environ.get("HEXCYTE_THOROUGH"))
EFFORT = 16 if THOROUGH else 1


class Case(program.Case):
    tolerance = 0.05

    def simulate(self, model, *arguments):
        return program.run(self.write(model), "--seed", 1, "--threads", 1, "--units", "count", *arguments)

    def snapshots(self, model, *arguments):
        self.simulate(model, "--snapshots", self.folder / "snapshots", *arguments)
        return self.folder / "snapshots"

    def assert_agrees(self, name, measured, error, expected):
        deviation, error = measured / expected - 1, abs(error / expected)
        report = f"{name}: {measured:.4g} against {expected:.4g}, {deviation:+.1%} ± {error:.1%}"
        if THOROUGH:
            print(report, flush=True)
        self.assertLess(error, self.tolerance / 3 if THOROUGH else 0.075, f"too noisy to tell; {report}")
        self.assertLess(abs(deviation), self.tolerance if THOROUGH else max(self.tolerance, 4 * error), report)

"""The semantic cases of the SBML Test Suite, with the ODE solver, at each case's own tolerances."""

import math

import suite
from frame import Columns, Corpus, Outcome, Report, Verdict


def matches(found: float, expected: float, case: suite.SuiteCase) -> bool:
    if not math.isfinite(expected):
        return found == expected or (math.isnan(found) and math.isnan(expected))
    return abs(found - expected) <= float(case.settings["absolute"]) + float(case.settings["relative"]) * abs(expected)


def compare(case: suite.SuiteCase, found: Columns) -> Outcome:
    times, *expected = case.expected.values()
    for name, column in zip(case.names("variables"), expected, strict=True):
        for time, value, wanted in zip(times, found[name], column, strict=True):
            if not matches(value, wanted, case):
                return Outcome(Verdict.FAILED, f"{name} is {value:g} at time {time:g}, not {wanted:g}")
    return Outcome(Verdict.PASSED)


def judge(corpus: Corpus, case: suite.SuiteCase) -> Outcome:
    groups: dict[str, list[str]] = {}
    for name in case.names("variables"):
        units = next((units for units in ("concentration", "amount") if name in case.names(units)), "model")
        groups.setdefault(units, []).append(name)
    found: Columns = {}
    for units, names in groups.items():
        run = corpus.call(
            *case.arguments(), "--solver", "ode", "--seed", 1, "--units", units, "--select", ",".join(names)
        )
        if run.status != 0:
            return run.failure()
        found |= run.columns()
    return compare(case, found)


def check(corpus: Corpus) -> Report:
    return Report(corpus.judge(suite.cases(corpus, "semantic"), lambda case: judge(corpus, case)), least_share=0.8)

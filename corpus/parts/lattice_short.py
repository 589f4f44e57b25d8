"""A short lattice run of every curated model, with no option but the end time."""

import json
import math
from pathlib import Path

import biomodels
from frame import Corpus, Outcome, Report, Verdict

# The end time is the first of these, in the model's unit, that `check` expects to take at most SECONDS.
END_TIMES = (1, 1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12, 1e-15)
SECONDS, TIMEOUT = 0.25, 120


def run_briefly(corpus: Corpus, model: Path) -> Outcome:
    for end_time in END_TIMES:
        plan = corpus.call("check", model, "--json", "-t", end_time, timeout=TIMEOUT)
        if plan.status != 0:
            return plan.failure()
        if json.loads(plan.output)["expected_core_seconds"] <= SECONDS:
            break
    run = corpus.call("run", model, "-t", end_time, timeout=TIMEOUT)
    if run.status == 1 and "has no molecules; if its law divides" in run.errors:
        return Outcome(Verdict.EXPLAINED, run.message())
    if run.status != 0:
        return run.failure()
    # By position, since a species may be called `time` too.
    if not math.isclose(float(run.output.splitlines()[-1].split(",")[0]), end_time):
        return Outcome(Verdict.FAILED, "the rows stop before the end time")
    return Outcome(Verdict.PASSED, f"to time {end_time:g}")


def check(corpus: Corpus) -> Report:
    outcomes = corpus.judge(biomodels.models(corpus), lambda model: run_briefly(corpus, model))
    full = sum(outcome.detail == f"to time {END_TIMES[0]:g}" for outcome in outcomes.values())
    return Report(outcomes, least_share=0.85, figures=[f"{full} models ran to time {END_TIMES[0]:g}"])

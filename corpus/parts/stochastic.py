"""The stochastic cases of the SBML Test Suite, with the Gillespie solver."""

import suite
from frame import Corpus, Report

REPLICATES = 10_000


def check(corpus: Corpus) -> Report:
    cases = suite.cases(corpus, "stochastic")
    return Report(corpus.judge(cases, lambda case: suite.judge_stochastic(corpus, case, REPLICATES, "--solver", "ssa")))

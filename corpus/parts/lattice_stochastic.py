"""The stochastic cases of the SBML Test Suite on the lattice, which mixes them at its default settings."""

import suite
from frame import Corpus, Report

REPLICATES = 1000


def check(corpus: Corpus) -> Report:
    cases = suite.cases(corpus, "stochastic")
    return Report(corpus.judge(cases, lambda case: suite.judge_stochastic(corpus, case, REPLICATES)))

"""This build against another hexcyte program, such as an earlier release."""

import statistics
from collections.abc import Iterator

from bench.timing import WORKLOADS, Bench, print_table
from validation.runner import Program, Result


def take_turns(programs: tuple[Program, Program], workload: str, rounds: int) -> list[list[Result]]:
    """The runs of each program. They go first in turn, so that a machine which slows down favours neither."""
    runs: list[list[Result]] = [[], []]
    for turn in range(rounds):
        for n in (1, 0) if turn % 2 else (0, 1):
            runs[n].append(programs[n].run(f"{workload}.xml", "-t", WORKLOADS[workload][1], "-n", 1, "--threads", 1))
    return runs


def compare(own: list[Result], other: list[Result]) -> list[object]:
    """Compares seconds, not the time of a hop, since two releases may plan different numbers of hops."""
    ours, theirs = ([run.summary["seconds"] for run in runs] for runs in (own, other))
    ratios = [one / another for one, another in zip(ours, theirs, strict=True)]
    ratio = f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
    return [min(ours), min(theirs), ratio, "yes" if own[0].text == other[0].text else "no"]


def baseline(bench: Bench) -> None:
    def rows(other: Program) -> Iterator[list[object]]:
        for name in WORKLOADS:
            yield [name, *compare(*take_turns((bench.program, other), name, bench.rounds))]

    if bench.baseline:
        print_table(["Workload", "This build (s)", "Baseline (s)", "Ratio", "Same CSV"], rows(bench.baseline))
    else:
        print("To compare with another hexcyte program, name it with BASELINE=PATH.\n")

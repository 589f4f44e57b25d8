"""The reference workloads, and how runs are timed against one another."""

import os
import resource
import subprocess
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from validation.runner import Program

# The yardstick's arguments and the model's end time.
WORKLOADS = {
    "mapk": ((480, 113000, 1500, 80), 0.1),
    "dense": ((160, 1228800, 100, 40), 0.000666667),
    "enzyme": ((64, 100000, 2000, 16), 2),
}


@dataclass
class Bench:
    program: Program
    rounds: int
    baseline: Program | None
    yardstick: Path | None
    pspatiocyte: Path | None
    data: Path | None

    def best(self, contenders: Mapping[str, Callable[[], float]]) -> dict[str, float]:
        """Noise only ever slows a run, so each contender keeps the least of its turns."""
        turns = [{name: measure() for name, measure in contenders.items()} for _ in range(self.rounds)]
        return {name: min(turn[name] for turn in turns) for name in contenders}

    def hop(
        self, workload: str, *options: object, launch: list[str] | None = None, kernel: str | None = None
    ) -> Callable[[], float]:
        """Measures the nanoseconds a hop, on one thread unless the options say otherwise."""
        words = ["-t", WORKLOADS[workload][1], "-n", 1, "--threads", 1, *options]
        return lambda: self.program.run(f"{workload}.xml", *words, launch=launch, kernel=kernel).nanoseconds_a_hop


def processor_seconds(action: Callable[[], object]) -> float:
    """The user and system time of the programs that an action runs, which other programs disturb far less than the
    clock."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    action()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def last_number(*words: object) -> float:
    """What another program prints last, on one thread."""
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, env=environment, check=True)
    return float(done.stdout.split()[-1])


def print_table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Prints each row as it comes, as Markdown."""
    names = list(header)
    print("| " + " | ".join(names) + " |\n" + "|---" * len(names) + "|", flush=True)
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, float) and cell < 1000 else cell for cell in row)
        print(
            "| " + " | ".join(f"{cell:.0f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |",
            flush=True,
        )
    print()

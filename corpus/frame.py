"""What the parts of the corpus check share: running the program, and judging a list of cases."""

import csv
import io
import math
import os
import re
import resource
import signal
import subprocess
import tempfile
import threading
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import TypeVar

Columns = dict[str, list[float]]
Case = TypeVar("Case")


class Skip(Exception):
    """A part lacks its data or its reference program."""


class Verdict(Enum):
    PASSED = "passed"
    REFUSED = "refused"  # by name, with the cause
    EXPLAINED = "explained"  # differs from its reference for a known reason
    FAILED = "failed"


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    detail: str = ""


@dataclass
class Report:
    """A part succeeds if no case failed and at least `least_share` of them passed."""

    outcomes: dict[str, Outcome]
    least_share: float = 1.0
    figures: list[str] = field(default_factory=list)

    def tally(self) -> Counter[Verdict]:
        return Counter(outcome.verdict for outcome in self.outcomes.values())


@dataclass(frozen=True)
class Run:
    """A finished call; its status is None if it ran out of time, and negative after a signal."""

    status: int | None
    output: str
    errors: str
    seconds: float = 0  # of processor time

    def columns(self) -> Columns:
        return read_columns(self.output)

    def message(self) -> str:
        if self.status is None:
            return "no end within the time allowed"
        last_line = (self.errors.strip().splitlines() or [""])[-1]
        return f"status {self.status}: " + re.sub(r"^hexcyte: (error: )?(\S*/\S*: )?", "", last_line)

    def failure(self) -> Outcome:
        """The outcome of a call that did not succeed."""
        return Outcome(Verdict.REFUSED if self.status == 4 else Verdict.FAILED, self.message())


@dataclass(frozen=True)
class Corpus:
    program: Path
    data: Path
    cache: Path  # for unpacked cases and computed references; may be deleted at any time
    jobs: int
    only: str  # a regular expression for the names of cases

    def need(self, name: str) -> Path:
        """A file or folder of the data."""
        if not (self.data / name).exists():
            raise Skip(f"{self.data / name} is missing")
        return self.data / name

    def call(self, *arguments: object, timeout: float = 300, most_seconds: float | None = None) -> Run:
        """Runs the program, on one thread unless the arguments say otherwise.

        `most_seconds` limits its processor time, which other work on the machine hardly changes.
        """
        line = [str(self.program), *map(str, arguments)]
        variables = {**os.environ, "OMP_NUM_THREADS": "1"}
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            with subprocess.Popen(line, stdout=output, stderr=errors, env=variables) as process:
                if most_seconds:
                    resource.prlimit(process.pid, resource.RLIMIT_CPU, (math.ceil(most_seconds),) * 2)
                timer = threading.Timer(timeout, process.kill)
                timer.start()
                _, ending, usage = os.wait4(process.pid, 0)
                timer.cancel()
                status = process.returncode = os.waitstatus_to_exitcode(ending)
            if status == -signal.SIGKILL:
                return Run(None, "", "")
            output.seek(0)
            errors.seek(0)
            return Run(status, output.read(), errors.read(), usage.ru_utime + usage.ru_stime)

    def chosen(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if re.search(self.only, name)]

    def judge(self, cases: dict[str, Case], check: Callable[[Case], Outcome]) -> dict[str, Outcome]:
        """Checks the chosen cases side by side."""
        names = self.chosen(cases)
        with ThreadPoolExecutor(self.jobs) as pool:
            return dict(zip(names, pool.map(check, (cases[name] for name in names)), strict=True))


def read_columns(text: str) -> Columns:
    header, *rows = (row for row in csv.reader(io.StringIO(text)) if row)
    return {name.strip(): [float(row[n]) for row in rows] for n, name in enumerate(header)}

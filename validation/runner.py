"""Calls the built program, and reads its CSV and its summary."""

import csv
import io
import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MODELS = Path(__file__).resolve().parents[1] / "sbml-models"


@dataclass
class Result:
    text: str
    summary: dict[str, Any]

    def __getitem__(self, column: str) -> list[float]:
        return [float(row[column]) for row in csv.DictReader(io.StringIO(self.text))]

    @property
    def nanoseconds_a_hop(self) -> float:
        return float(1e9 * self.summary["seconds"] / self.summary["hops"])


def launcher(ranks: int, transport: str = "self,vader", *, share_cores: bool = False) -> list[str]:
    """The mpirun command for ranks on this machine. With `share_cores` they make way for other programs."""
    line = ["mpirun", "--allow-run-as-root", "--mca", "pml", "ob1", "--mca", "btl", transport]
    line += ["--mca", "btl_tcp_if_include", "lo", "-np", str(ranks)]
    if share_cores or ranks > len(os.sched_getaffinity(0)):
        line += ["--oversubscribe", "--bind-to", "none", "--mca", "mpi_yield_when_idle", "1"]
    return line


@dataclass
class Program:
    path: Path

    def run(
        self, model: str | Path, *options: object, launch: list[str] | None = None, kernel: str | None = None
    ) -> Result:
        """`model` is a path, or the name of a file in sbml-models/."""
        environment = {**os.environ, **({"HEXCYTE_KERNEL": kernel} if kernel else {})}
        with tempfile.TemporaryDirectory() as folder:
            summary = Path(folder) / "summary.json"
            words = [self.path, "run", MODELS / model, "-q", "--seed", 1, "--summary", summary, *options]
            line = [*(launch or []), *map(str, words)]
            done = subprocess.run(line, capture_output=True, text=True, env=environment, check=False)
            if done.returncode != 0:
                raise RuntimeError(f"status {done.returncode} from {' '.join(line)}\n{done.stderr}")
            return Result(done.stdout, json.loads(summary.read_text()))


def cube(side: float) -> str:
    """A value for --size, with the nearest even side."""
    return "x".join([str(2 * round(side / 2))] * 3)

"""What an experiment yields: comparisons, and a figure."""

import importlib
import math
from dataclasses import dataclass, field
from pathlib import Path

SIGMAS = 4


@dataclass
class Finding:
    what: str
    measured: float
    error: float  # standard error
    expected: float
    tolerance: float | None = None  # where none is stated, SIGMAS standard errors

    @property
    def allowed(self) -> float:
        return SIGMAS * self.error if self.tolerance is None else self.tolerance

    @property
    def holds(self) -> bool:
        return abs(self.measured - self.expected) <= self.allowed

    def row(self) -> str:
        digits = max(0, 1 - math.floor(math.log10(self.error))) if self.error > 0 else 0
        measured, error, expected, allowed = (
            f"{value:.{digits}f}" for value in (self.measured, self.error, self.expected, self.allowed)
        )
        return f"| {self.what} | {measured} ± {error} | {expected} | {allowed} | {'yes' if self.holds else 'NO'} |"


@dataclass
class Series:
    """Measured points with standard errors, and a line for what is expected at `expected_x`, or at `x`."""

    label: str
    x: list[float]
    y: list[float]
    errors: list[float]
    expected: list[float]
    expected_x: list[float] | None = None


@dataclass
class Outcome:
    x_label: str
    y_label: str
    logarithmic: str = ""  # the axes that are: "x", "y" or both
    x_ticks: list[float] | None = None
    findings: list[Finding] = field(default_factory=list)
    series: list[Series] = field(default_factory=list)

    def draw(self, path: Path) -> None:
        matplotlib = importlib.import_module("matplotlib")
        matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "hexcyte", "font.size": 9})
        figure = importlib.import_module("matplotlib.figure").Figure(figsize=(5.2, 3.3), layout="constrained")
        axes = figure.subplots()
        for n, series in enumerate(self.series):
            axes.plot(series.expected_x or series.x, series.expected, color=f"C{n}", linewidth=1)
            axes.errorbar(series.x, series.y, series.errors, fmt="o", markersize=3, color=f"C{n}", label=series.label)
        axes.set(xlabel=self.x_label, ylabel=self.y_label)
        axes.set(**{f"{axis}scale": "log" for axis in self.logarithmic})
        axes.tick_params(which="minor", labelbottom=False, labelleft=False)
        if self.x_ticks:
            axes.set_xticks(self.x_ticks, [f"{tick:g}" for tick in self.x_ticks])
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False)
        figure.savefig(path, metadata={"Date": None, "Creator": None})

"""What an experiment yields: comparisons, and a figure."""

import importlib
import math
from dataclasses import dataclass, field
from pathlib import Path

# A result may stray this many standard errors. A right program goes further about once in 16,000 comparisons.
SIGMAS = 4
# An alternative must lie this many more standard errors away, so that a program which follows it fails 97% of the time.
POWER_SIGMAS = 2
HEADER = "| What | Measured | Expected | Allowed | Rules out | Holds |\n|---|---|---|---|---|---|"


@dataclass
class Finding:
    """A measurement against theory. It holds only if it agrees, and is precise enough to rule out every alternative."""

    what: str
    measured: float
    error: float  # standard error
    expected: float
    alternatives: dict[str, float]  # what a wrong program or a wrong theory would give, by name
    model_error: float = 0  # how far `expected` itself may be off, for a reason that the experiment states

    def __post_init__(self) -> None:
        if not self.alternatives:
            raise ValueError(f"'{self.what}' names no alternative to rule out")

    @property
    def allowed(self) -> float:
        return SIGMAS * self.error + self.model_error

    @property
    def agrees(self) -> bool:
        return abs(self.measured - self.expected) <= self.allowed

    @property
    def has_power(self) -> bool:
        least = self.allowed + POWER_SIGMAS * self.error
        return all(abs(value - self.expected) > least for value in self.alternatives.values())

    @property
    def holds(self) -> bool:
        return self.agrees and self.has_power

    def row(self) -> str:
        digits = max(0, 1 - math.floor(math.log10(self.error))) if self.error > 0 else 0
        measured, error, expected, allowed = (
            f"{value:.{digits}f}" for value in (self.measured, self.error, self.expected, self.allowed)
        )
        others = "; ".join(f"{name}: {value:.{digits}f}" for name, value in self.alternatives.items())
        verdict = "yes" if self.holds else "NO, too weak to tell" if self.agrees else "NO"
        return f"| {self.what} | {measured} ± {error} | {expected} | {allowed} | {others} | {verdict} |"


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
    y_range: tuple[float, float] | None = None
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
        axes.set(xlabel=self.x_label, ylabel=self.y_label, ylim=self.y_range)
        axes.set(**{f"{axis}scale": "log" for axis in self.logarithmic})
        axes.tick_params(which="minor", labelbottom=False, labelleft=False)
        if self.x_ticks:
            axes.set_xticks(self.x_ticks, [f"{tick:g}" for tick in self.x_ticks])
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False)
        figure.savefig(path, metadata={"Date": None, "Creator": None})

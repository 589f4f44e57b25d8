"""The cases of the SBML Test Suite, and its test for stochastic simulators."""

import math
import tarfile
import tempfile
from dataclasses import dataclass
from pathlib import Path

from frame import Columns, Corpus, Outcome, Verdict, read_columns

MEAN_RANGE, VARIANCE_RANGE = 3, 5


@dataclass(frozen=True)
class SuiteCase:
    model: Path
    settings: dict[str, str]
    expected: Columns

    def names(self, setting: str) -> list[str]:
        return self.settings[setting].replace(",", " ").split()

    def arguments(self) -> list[object]:
        return ["run", self.model, "-q", "-t", self.settings["duration"], "-n", self.settings["steps"]]


def unpack(corpus: Corpus, kind: str) -> Path:
    source = corpus.need(f"sbml-test-suite/{kind}.tar.gz")
    folder = corpus.cache / f"{kind}-{source.stat().st_size}"
    if not folder.exists():
        with tarfile.open(source) as archive, tempfile.TemporaryDirectory(dir=corpus.cache) as scratch:
            for member in archive:
                if content := archive.extractfile(member) if member.isfile() else None:
                    path = Path(scratch, kind, *(part for part in Path(member.name).parts[-2:] if part not in "/.."))
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_bytes(content.read())
            Path(scratch, kind).rename(folder)
    return folder


def read_case(folder: Path) -> SuiteCase:
    lines = (folder / f"{folder.name}-settings.txt").read_text().splitlines()
    settings = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    # The first column is the time, and a variable may have its name.
    expected = read_columns("#" + (folder / f"{folder.name}-results.csv").read_text())
    return SuiteCase(max(folder.glob(f"{folder.name}-sbml-*.xml")), settings, expected)


def cases(corpus: Corpus, kind: str) -> dict[str, SuiteCase]:
    """`kind` is "semantic" or "stochastic"."""
    return {folder.name: read_case(folder) for folder in sorted(unpack(corpus, kind).glob("[0-9]*"))}


def strays(case: SuiteCase, found: Columns, replicates: int) -> dict[tuple[str, int], float]:
    """The scores that are out of range, by column and row."""
    scores = {}
    for name in case.names("variables"):
        mean, sd = f"{name}-mean", f"{name}-sd"
        for row, (mu, sigma) in enumerate(zip(case.expected[mean], case.expected[sd], strict=True)):
            if sigma == 0:
                exact = math.isclose(found[mean][row], mu, abs_tol=1e-9) and found[sd][row] <= 1e-9
                z, y = 0 if exact else math.inf, 0.0
            else:
                z = math.sqrt(replicates) * (found[mean][row] - mu) / sigma
                y = math.sqrt(replicates / 2) * ((found[sd][row] / sigma) ** 2 - 1)
            if not abs(z) < MEAN_RANGE:
                scores[mean, row] = z
            if not abs(y) < VARIANCE_RANGE * variance_spread(case, mu, sigma):
                scores[sd, row] = y
    return scores


def variance_spread(case: SuiteCase, mean: float, sd: float) -> float:
    """The standard deviation of the suite's variance score: sqrt((kurtosis - 1) / 2), which it takes to be 1.

    That is far off only in case 3, a birth-death process that mostly dies out. Each of its 100 founders leaves
    no heirs, or a geometric number of them, so the kurtosis follows from the mean and the variance.
    """
    if case.model.parent.name != "00003" or sd == 0:
        return 1
    founders = case.expected["X-mean"][0]
    m1 = mean / founders
    m2 = sd**2 / founders + m1**2
    odds = (m2 - m1) / (2 * m1)  # the k-th factorial moment is k! m1 odds^(k-1)
    m3 = m1 * (1 + 6 * odds + 6 * odds**2)
    m4 = m1 * (1 + 14 * odds + 36 * odds**2 + 24 * odds**3)
    fourth_cumulant = m4 - 4 * m3 * m1 - 3 * m2**2 + 12 * m2 * m1**2 - 6 * m1**4
    return math.sqrt(1 + founders * fourth_cumulant / sd**4 / 2)


def judge_stochastic(corpus: Corpus, case: SuiteCase, replicates: int, *options: object) -> Outcome:
    """A correct simulator strays now and then, so a point fails only if it strays the same way with a fresh seed."""
    arguments = [*case.arguments(), "--select", ",".join(case.names("variables")), "--units", "amount", *options]
    first: dict[tuple[str, int], float] = {}
    for seed in (1, 2):
        run = corpus.call(*arguments, "--replicates", replicates, "--seed", seed, timeout=3600)
        if run.status != 0:
            return run.failure()
        scores = strays(case, run.columns(), replicates)
        again = {point: score for point, score in scores.items() if point in first and not score * first[point] < 0}
        if again:
            (column, row), score = max(again.items(), key=lambda item: abs(item[1]))
            return Outcome(Verdict.FAILED, f"{len(again)} points stray twice; {column} scores {score:.1f} in row {row}")
        first = first or scores
        if not first:
            break
    return Outcome(Verdict.PASSED, f"{len(first)} points strayed with the first seed only" if first else "")

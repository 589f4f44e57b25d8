"""What a user learns before a run: how long `check` takes, and how good its estimate of time is."""

import json
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from bench.models import read_table, vcell_models
from bench.timing import Bench, print_table, processor_seconds
from validation.runner import MODELS

LONGEST_RUN = 5  # s, as estimated; a longer one is cut short
SHORTEST_RUN = 0.1  # s: an estimate is not judged if both it and the run are shorter
EVERY_CURATED = 6
Case = tuple[Path, float]  # a model and an end time


def curated_models(data: Path | None) -> list[Case]:
    rows = read_table(data, "biomodels/durations.csv")
    cases = [(Path(data or "") / "biomodels" / f"{row['id']}.xml.gz", float(row["end_time"])) for row in rows]
    return [case for case in cases if case[0].is_file()]


def check(bench: Bench, model: Path, end: float) -> float | None:
    """The estimate in seconds, or None if the model is refused."""
    line = [str(word) for word in (bench.program.path, "check", model, "-t", end, "--json")]
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    return json.loads(done.stdout)["expected_core_seconds"] if done.returncode == 0 else None


def start(bench: Bench) -> None:
    def rows(groups: dict[str, list[Case]]) -> Iterator[list[object]]:
        for name, cases in groups.items():
            if times := sorted((processor_seconds(partial(check, bench, *case)), case[0].name) for case in cases):
                late = sum(seconds > 3 for seconds, _ in times)
                yield [name, len(times), statistics.median(seconds for seconds, _ in times), late, *times[-1]]

    with tempfile.TemporaryDirectory() as folder:
        groups = {
            "published in VCell": list(vcell_models(bench.data, Path(folder)).values()),
            "other spatial": [(path, 1.0) for path in Path(bench.data or folder).glob("spatial/*/*.xml*")],
            "curated": curated_models(bench.data),
        }
        print_table(["Models", "Number", "Median check (s)", "Over 3 s", "Longest (s)", "Which"], rows(groups))


def try_estimate(bench: Bench, model: Path, end: float) -> list[object] | None:
    """Shortens the run until it is expected to be brief. Gives None if it cannot be judged."""
    for _ in range(5):
        expected = check(bench, model, end)
        if expected is None or expected <= LONGEST_RUN:
            break
        end = float(f"{end * min(0.6 * LONGEST_RUN / expected, 0.3):.2g}")
    if expected is None or expected > LONGEST_RUN:
        return None
    try:
        seconds = processor_seconds(partial(bench.program.run, model, "-t", end, "--threads", 1))
    except RuntimeError:
        return None
    return (
        [f"{model.name} -t {end:g}", expected, seconds, seconds / expected]
        if max(expected, seconds) > SHORTEST_RUN
        else None
    )


def estimates(bench: Bench) -> None:
    ratios: list[float] = []

    def rows(cases: list[Case]) -> Iterator[list[object]]:
        for row in filter(None, (try_estimate(bench, *case) for case in cases)):
            ratios.append(float(str(row[-1])))
            yield row

    with tempfile.TemporaryDirectory() as folder:
        cases = [(path, 10.0) for path in sorted(MODELS.glob("*.xml"))]
        cases += [*vcell_models(bench.data, Path(folder)).values(), *curated_models(bench.data)[::EVERY_CURATED]]
        print_table(["Run", "Estimate (s)", "Taken (s)", "Ratio"], rows(cases))
    print(f"{sum(0.5 <= ratio <= 2 for ratio in ratios)} of {len(ratios)} are within a factor of two.\n")

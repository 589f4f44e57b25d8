"""What a user learns before a run: how long `check` takes, and how good its estimate of time is."""

import json
import statistics
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from bench.models import read_table, vcell_models
from bench.timing import Bench, print_table, processor_seconds
from validation.runner import MODELS

LONGEST_RUN = 5  # s, as estimated; a longer one is cut short
SHORTEST_RUN = 0.1  # s: an estimate is not judged if both it and the run are shorter
EVERY_CURATED = 6
EVERY_UNFITTED = 8
USUAL_END = 100.0  # for a curated model that has no end time
Case = tuple[Path, float]  # a model and an end time


def curated_models(data: Path | None) -> list[Case]:
    rows = read_table(data, "biomodels/durations.csv")
    cases = [(Path(data or "") / "biomodels" / f"{row['id']}.xml.gz", float(row["end_time"])) for row in rows]
    return [case for case in cases if case[0].is_file()]


def other_curated_models(data: Path | None) -> list[Case]:
    """Those without a published end time."""
    known = {path for path, _ in curated_models(data)}
    return [(path, USUAL_END) for path in public_files(data, "biomodels/*.xml.gz") if path not in known]


def public_files(data: Path | None, pattern: str) -> list[Path]:
    return sorted(data.glob(pattern)) if data else []


def run_check(bench: Bench, model: Path, end: float | None) -> subprocess.CompletedProcess[str]:
    words = [bench.program.path, "check", model, "--json", *(() if end is None else ("-t", end))]
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False)


def check(bench: Bench, model: Path, end: float) -> float | None:
    """The estimate in seconds, or None if the model is refused."""
    done = run_check(bench, model, end)
    return json.loads(done.stdout)["expected_core_seconds"] if done.returncode == 0 else None


def start(bench: Bench) -> None:
    def rows(groups: Mapping[str, Sequence[tuple[Path, float | None]]]) -> Iterator[list[object]]:
        for name, cases in groups.items():
            if times := sorted((processor_seconds(partial(run_check, bench, *case)), case[0].name) for case in cases):
                late = sum(seconds > 3 for seconds, _ in times)
                yield [name, len(times), statistics.median(seconds for seconds, _ in times), late, *times[-1]]

    with tempfile.TemporaryDirectory() as folder:
        groups: dict[str, Sequence[tuple[Path, float | None]]] = {
            "published in VCell": list(vcell_models(bench.data, Path(folder)).values()),
            "other spatial": [(path, 1.0) for path in public_files(bench.data, "spatial/*/*.xml*")],
            "curated, to their end time": curated_models(bench.data),
            "other curated": other_curated_models(bench.data),
            "VCell's archives": [(path, None) for path in public_files(bench.data, "vcell/*.omex")],
            "other archives": [(path, None) for path in public_files(bench.data, "omex/*.omex")],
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


def judge_estimates(bench: Bench, cases: list[Case]) -> None:
    ratios: list[float] = []

    def rows() -> Iterator[list[object]]:
        for row in filter(None, (try_estimate(bench, *case) for case in cases)):
            ratios.append(float(str(row[-1])))
            yield row

    print_table(["Run", "Estimate (s)", "Taken (s)", "Ratio"], rows())
    print(f"{sum(0.5 <= ratio <= 2 for ratio in ratios)} of {len(ratios)} are within a factor of two.\n")


def estimates(bench: Bench) -> None:
    with tempfile.TemporaryDirectory() as folder:
        cases = [(path, 10.0) for path in sorted(MODELS.glob("*.xml"))]
        cases += [*vcell_models(bench.data, Path(folder)).values(), *curated_models(bench.data)[::EVERY_CURATED]]
        judge_estimates(bench, cases)


def unfitted(bench: Bench) -> None:
    """The same for curated models that `estimates` leaves out, and that are to stay out of any fitting."""
    judge_estimates(bench, other_curated_models(bench.data)[::EVERY_UNFITTED])

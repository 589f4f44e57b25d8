"""Curated models over the durations that their curators used, with no option but the end time."""

import csv
import io
import json
import math
import statistics
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import biomodels
from frame import Corpus, Outcome, Report, Run, Verdict

SECONDS, MEDIAN_SECONDS = 30, 2
TOLERANCE, LEAST_SPECIES, LEAST_RIGHT, LEAST_COLLIDING = 0.1, 0.9, 0.93, 0.8
SSA_RUNS = 4
# The MAPK models must all be right, each within a minute. Those without a curated duration get the time that
# their whole response takes by the ODE, in the model's unit.
MAPK_SECONDS = 60
MAPK = {"9": 150, "10": 9000, "11": 1000, "14": 1000, "19": 60, "26": 2000, "28": 2000, "49": 3600, "146": 1800}
MAPK["205"] = 3600
COLLIDING_IN_0_2_0 = Path(__file__).resolve().parent.parent / "colliding.txt"

Courses = list[list[float]]


@dataclass
class Result:
    outcome: Outcome
    seconds: float = math.inf
    collides: bool = False
    literal: bool = False
    forms: Counter[str] = field(default_factory=Counter)


def courses(run: Run, first: int = 1) -> Courses:
    """By position, since a species may be called `time` too."""
    rows = list(csv.reader(io.StringIO(run.output)))[1:]
    return [[float(value) for value in column] for column in list(zip(*rows, strict=True))[first:]]


def distance(found: list[float], wanted: list[float]) -> float:
    """The mean difference of the sorted rows, over the rows in which the reference is finite."""
    pairs = [(a, b) for a, b in zip(found, wanted, strict=True) if math.isfinite(b)]
    if not all(math.isfinite(a) for a, _ in pairs):
        return math.inf
    ordered = zip(sorted(a for a, _ in pairs), sorted(b for _, b in pairs), strict=True)
    return sum(abs(a - b) for a, b in ordered) / max(len(pairs), 1)


def peak(course: list[float]) -> float:
    return max((abs(value) for value in course if math.isfinite(value)), default=0)


def follows_ode(found: list[float], wanted: list[float]) -> bool:
    difference = distance(found, wanted)
    return difference == 0 or difference < TOLERANCE * peak(wanted)


def follows_ssa(found: list[float], stacked: list[float]) -> bool:
    """It may be as far from the nearest run of `ssa` as those are from one another, and the tolerance more."""
    runs = [stacked[start : start + len(found)] for start in range(0, len(stacked), len(found))]
    spread = max(distance(one, other) for one in runs for other in runs)
    return min(distance(found, run) for run in runs) <= TOLERANCE * peak(stacked) + spread


def judge(corpus: Corpus, model: Path, end_time: float, seconds: float) -> Result:
    summary = corpus.cache / f"{model.name}.{end_time}.json"
    run = corpus.call("run", model, "-t", end_time, "--seed", 1, "--summary", summary, most_seconds=seconds)
    ode = corpus.call("run", model, "-t", end_time, "--solver", "ode")
    if run.status is None:
        return Result(Outcome(Verdict.EXPLAINED, f"takes over {seconds} s"))
    if ode.status != 0:
        return Result(Outcome(Verdict.REFUSED if ode.status == 4 else Verdict.EXPLAINED, f"ODE: {ode.message()}"))
    if run.status != 0:
        return Result(Outcome(Verdict.FAILED, run.message()))
    plan = json.loads(summary.read_text())
    literal = plan["scale"] == 1
    if literal:
        more = ("--solver", "ssa", "--seed", 2, "--replicates", SSA_RUNS, "--each")
        ssa = corpus.call("run", model, "-t", end_time, *more)
        if ssa.status != 0:
            return Result(Outcome(Verdict.FAILED, f"ssa: {ssa.message()}"))
        right = list(map(follows_ssa, courses(run), courses(ssa, 2)))
    else:
        right = list(map(follows_ode, courses(run), courses(ode)))
    verdict = Verdict.EXPLAINED if plan["warnings"] else Verdict.FAILED
    if sum(right) >= LEAST_SPECIES * len(right):
        verdict = Verdict.PASSED
    collisions = sum(reaction["probability"] is not None for reaction in plan["reactions"])
    detail = f"{sum(right)} of {len(right)} right in {run.seconds:.1f} s, scale {plan['scale']:.3g}"
    detail += f", {collisions} collisions" + "".join(f"; {warning}" for warning in plan["warnings"])
    forms = Counter(species["form"] for species in plan["species"])
    return Result(Outcome(verdict, detail), run.seconds, collisions > 0, literal, forms)


def target(met: bool, detail: str) -> Outcome:
    return Outcome(Verdict.PASSED if met else Verdict.FAILED, detail)


def summarise(results: dict[str, Result]) -> tuple[dict[str, Outcome], list[str]]:
    """The targets that were missed, and the figures."""
    median = statistics.median(result.seconds for result in results.values())
    listed = [word for line in COLLIDING_IN_0_2_0.read_text().splitlines() if line[:1] != "#" for word in line.split()]
    kept = [results[number].collides for number in listed if number in results]
    forms = sum((result.forms for result in results.values()), Counter[str]())
    counted = sum(result.forms["particles"] + result.forms["count"] > 0 for result in results.values())
    targets = {
        "median": target(median < MEDIAN_SECONDS, f"the median run takes {median:.2f} s"),
        "collisions": target(
            sum(kept) >= LEAST_COLLIDING * len(kept),
            f"{sum(kept)} of the {len(kept)} models with collisions in release 0.2.0 have some",
        ),
    }
    figures = [outcome.detail for outcome in targets.values()]
    figures.append("species: " + ", ".join(f"{n / forms.total():.0%} {form}" for form, n in forms.most_common()))
    figures.append(f"{sum(result.literal for result in results.values())} runs are literal")
    figures.append(f"{counted} runs hold some species as whole molecules")
    return {name: outcome for name, outcome in targets.items() if outcome.verdict is Verdict.FAILED}, figures


def check(corpus: Corpus) -> Report:
    paths, ends = biomodels.models(corpus), biomodels.durations(corpus)
    corpus.cache.mkdir(parents=True, exist_ok=True)
    results: dict[str, Result] = {}

    def judge_curated(number: str) -> Outcome:
        results[number] = judge(corpus, paths[number], ends[number], SECONDS)
        return results[number].outcome

    def judge_mapk(number: str) -> Outcome:
        outcome = judge(corpus, paths[number], MAPK[number], MAPK_SECONDS).outcome
        return target(outcome.verdict is Verdict.PASSED, outcome.detail)

    outcomes = corpus.judge({number: number for number in ends}, judge_curated)
    mapk = corpus.judge({f"mapk {number}": number for number in MAPK}, judge_mapk)
    missed, figures = summarise(results) if results else ({}, [])
    figures += [f"{name}: {outcome.detail}" for name, outcome in mapk.items()]
    missed |= {name: outcome for name, outcome in mapk.items() if outcome.verdict is Verdict.FAILED}
    return Report(outcomes | missed, least_share=LEAST_RIGHT, figures=figures)

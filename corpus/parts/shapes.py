"""Curated models of two or three compartments must follow their own ODE in nested spheres, with fast diffusion.

A model takes part by the rules of prepare(), none of which looks at the result of a lattice run.
"""

import gzip
import itertools
import json
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import biomodels
from frame import Columns, Corpus, Outcome, Report, Verdict

RADIUS = 2.0  # um
MOLECULES, ROWS = 2000, 4
REPLICATES, MIXED_REPLICATES = 3, 24  # the cheap well-mixed runs tell how much a run varies
SPREAD = 25  # D times the end time, in squared radii: the slowest mode of a sphere decays 100 times over
# At this share of the D that a plan calls well mixed, no species varies by 5% in space.
SHARE_OF_MIXING = 1 / 3
USUAL_DURATION, HALVINGS = 100.0, 16
MOST_RATIO, MOST_SECONDS, MOST_SECONDS_AGAIN = 100, 6, 20
# Student's t with 23 degrees of freedom passes this once in 20,000 points. The lattice's own errors in sizes and
# from exclusion are allowed for as a share of each species' peak.
MOST_SCORE, ALLOWANCE = 5, 0.03
MOST_MODELS, LEAST_PASSED = 32, 20
SECONDS = {"s": 1, "ms": 1e-3, "min": 60, "h": 3600, "d": 86400}

Plan = dict[str, Any]


@dataclass(frozen=True)
class Trial:
    model: Path
    course: list[object]
    shapes: list[object]
    diffusion: float
    plan: Plan


class Unfit(Exception):
    """Why a model does not take part."""


def plan_of(corpus: Corpus, model: Path, *options: object) -> Plan | None:
    run = corpus.call("check", model, "--json", *options)
    return dict(json.loads(run.output)) if run.status == 0 else None


def inhabited(model: Path) -> set[str]:
    """The compartments that hold species."""
    text = gzip.decompress(model.read_bytes()).decode(errors="replace")
    return set(re.findall(r'<species\s[^>]*?compartment="([^"]+)"', text))


def nest(corpus: Corpus, model: Path, volumes: dict[str, float]) -> list[object]:
    """The largest compartment outermost, unless only another order lets those that react touch."""
    for order in itertools.permutations(sorted(volumes, key=lambda name: -volumes[name])):
        shapes: list[object] = [
            f"--shape={order[0]}=sphere:{RADIUS}",
            *(f"--shape={name}=sphere" for name in order[1:]),
        ]
        plan = plan_of(corpus, model, *shapes, "--solver", "ode")
        if plan and not any("area_um2" in part for part in plan["compartments"]):
            raise Unfit("no reaction joins its compartments")
        if plan and not any("do not meet" in warning for warning in plan["warnings"]):
            return shapes
    raise Unfit("no nesting is accepted")


def first_transient(corpus: Corpus, model: Path, duration: float) -> float:
    """The first time, of those that halve the duration, by which amounts have changed half as much as they do."""
    times = [duration / 2.0**n for n in range(HALVINGS, -1, -1)]
    run = corpus.call("run", model, "--solver", "ode", "--units", "amount", "--times", ",".join(map(str, [0, *times])))
    if run.status != 0:
        raise Unfit("its ODE does not run")
    species = [column for name, column in run.columns().items() if name != "time"]
    changes = [sum(abs(column[row + 1] - column[0]) for column in species) for row in range(len(times))]
    if not max(changes) > 0:
        raise Unfit("nothing changes")
    return next(time for time, change in zip(times, changes, strict=True) if change >= max(changes) / 2)


def prepare(corpus: Corpus, model: Path, duration: float) -> Trial:
    stated = plan_of(corpus, model, "--solver", "ode")
    if not stated:
        raise Unfit("its ODE does not run")
    volumes = {part["id"]: part.get("volume_um3") or 0 for part in stated["compartments"]}
    volumes = {name: volumes[name] for name in sorted(inhabited(model))}
    if not 0 < max(volumes.values()) <= MOST_RATIO * min(volumes.values()):
        raise Unfit(f"its compartments are not volumes within a factor of {MOST_RATIO}")
    if stated["time_unit"] not in SECONDS:
        raise Unfit("its unit of time is unusual")
    shapes, end_time = nest(corpus, model, volumes), first_transient(corpus, model, duration)
    course: list[object] = ["-t", end_time, "-n", ROWS]
    shapes += ["--molecules", MOLECULES]
    diffusion = SPREAD * RADIUS**2 / (end_time * SECONDS[stated["time_unit"]])
    plan = plan_of(corpus, model, *course, *shapes, "-D", diffusion)
    if not plan or not any(species["on_lattice"] for species in plan["species"]):
        raise Unfit("it has no molecules for the lattice, or is refused there")
    if any("below zero" in warning for warning in plan["warnings"]):
        raise Unfit("its ODE takes a species below zero")
    if plan["expected_core_seconds"] > MOST_SECONDS:
        raise Unfit(f"a run is expected to take over {MOST_SECONDS} s")
    return Trial(model, course, shapes, diffusion, plan)


def worst_score(found: Columns, expected: Columns, mixed: Columns) -> tuple[float, str]:
    """Where the well-mixed runs vary less than one rare molecule would, that sets the standard error."""
    scores = [(0.0, "no species is off by more than the allowance")]
    for name, column in expected.items():
        for row, wanted in enumerate(column):
            mean, error = found[f"{name}-mean"][row], max(mixed[f"{name}-sd"][row], 1) / math.sqrt(REPLICATES)
            excess = abs(mean - wanted) - ALLOWANCE * max(column)
            scores.append((excess / error, f"{name} is {mean:.4g} in row {row}, and {wanted:.4g} by the reference"))
    return max(scores)


def compare(corpus: Corpus, trial: Trial) -> Outcome:
    shaped = ["run", trial.model, *trial.course, *trial.shapes, "-D", trial.diffusion, "--units", "count", "--seed", 1]
    runs = [
        corpus.call(*shaped, "--replicates", REPLICATES, timeout=600),
        corpus.call(*shaped, "--replicates", MIXED_REPLICATES, "--solver", "ssa", timeout=600),
        corpus.call(*shaped, "--solver", "ode", "--select", "hexcyte_growth"),
        corpus.call("run", trial.model, *trial.course, "--solver", "ode", "--units", "amount"),
    ]
    for run in runs:
        if run.status != 0:
            return Outcome(Verdict.FAILED, run.message())
    found, mixed, growth, original = (run.columns() for run in runs)
    names = [species["id"] for species in trial.plan["species"] if species["on_lattice"]]
    scale = growth["hexcyte_growth"][0] * trial.plan["molecules_per_amount"]
    score, text = worst_score(found, {name: [amount * scale for amount in original[name]] for name in names}, mixed)
    detail = f"{score:.1f} standard errors: {text}"
    if score < MOST_SCORE:
        return Outcome(Verdict.PASSED, detail)
    # So few molecules can change a model's mean wherever they are; then the well-mixed runs depart alike.
    if worst_score(found, {name: mixed[f"{name}-mean"] for name in names}, mixed)[0] < MOST_SCORE:
        return Outcome(Verdict.EXPLAINED, f"{detail}, but it agrees with `ssa` at {MOLECULES} molecules")
    return Outcome(Verdict.FAILED, detail)


def follow(corpus: Corpus, trial: Trial) -> Outcome:
    """The first D is fast against the run's length. If reactions are faster still, one that outruns them decides."""
    outcome = compare(corpus, trial)
    needed = SHARE_OF_MIXING * (trial.plan["space"]["mixing_diffusion_um2_s"] or 0)
    if outcome.verdict == Verdict.PASSED or needed <= trial.diffusion:
        return outcome
    factor = f"{needed / trial.diffusion:.3g} times the D"
    plan = plan_of(corpus, trial.model, *trial.course, *trial.shapes, "-D", needed)
    if plan and plan["expected_core_seconds"] > MOST_SECONDS_AGAIN:
        return Outcome(Verdict.EXPLAINED, f"{outcome.detail}; it needs {factor}, which would take too long")
    outcome = compare(corpus, replace(trial, diffusion=needed))
    return Outcome(outcome.verdict, f"with {factor}, {outcome.detail}")


def check(corpus: Corpus) -> Report:
    durations = biomodels.durations(corpus)
    models, trials, reasons = biomodels.models(corpus), dict[str, Trial](), list[str]()
    for number in corpus.chosen(models):
        model = models[number]
        if len(trials) == MOST_MODELS or len(inhabited(model)) not in (2, 3):
            continue
        try:
            trials[number] = prepare(corpus, model, durations.get(number, USUAL_DURATION))
        except Unfit as reason:
            reasons.append(str(reason))
    figures = [f"left out, {reasons.count(reason)}: {reason}" for reason in sorted(set(reasons))]
    outcomes = corpus.judge(trials, lambda trial: follow(corpus, trial))
    return Report(outcomes, LEAST_PASSED / max(len(trials), 1), figures)

"""Curated models of two or three compartments must follow their own ODE in nested spheres, with fast diffusion.

A model takes part by the rules of prepare(), none of which looks at the result of a lattice run.
"""

import csv
import gzip
import itertools
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import biomodels
from frame import Columns, Corpus, Outcome, Report, Verdict

RADIUS = 2.0  # um
MOLECULES, REPLICATES, ROWS = 2000, 8, 4
SPREAD = 50  # D times the end time, in squared radii: the slowest mode of a sphere decays 200 times over
USUAL_DURATION, HALVINGS = 100.0, 16
MOST_RATIO, MOST_SECONDS = 100, 2
# Student's t with 7 degrees of freedom passes this once in 5,000 points. The lattice's own errors in sizes and
# from exclusion are allowed for as a share of each species' peak.
MOST_SCORE, ALLOWANCE = 7, 0.03
LEAST_PASSED = 20
SECONDS = {"s": 1, "ms": 1e-3, "min": 60, "h": 3600, "d": 86400}

Plan = dict[str, Any]


@dataclass(frozen=True)
class Trial:
    model: Path
    course: list[object]
    shapes: list[object]
    plan: Plan


class Unfit(Exception):
    """Why a model does not take part."""


def plan_of(corpus: Corpus, model: Path, *options: object) -> Plan | None:
    run = corpus.call("check", model, "--json", *options)
    return dict(json.loads(run.output)) if run.status == 0 else None


def nest(corpus: Corpus, model: Path, volumes: dict[str, float]) -> list[object]:
    """The largest compartment outermost, unless only another order lets those that react touch."""
    for order in itertools.permutations(sorted(volumes, key=lambda name: -volumes[name])):
        shapes: list[object] = [
            f"--shape={order[0]}=sphere:{RADIUS}",
            *(f"--shape={name}=sphere" for name in order[1:]),
        ]
        plan = plan_of(corpus, model, *shapes, "--solver", "ode")
        if plan and len(plan["compartments"]) == len(volumes):
            raise Unfit("no reaction joins its compartments")
        if plan and not any("do not meet" in warning for warning in plan["warnings"]):
            return shapes
    raise Unfit("no nesting is accepted")


def first_transient(corpus: Corpus, model: Path, duration: float) -> float:
    """The first time, of those that halve the duration, by which amounts have changed half as much as they do."""
    times = [duration / 2**n for n in range(HALVINGS, -1, -1)]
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
    volumes = {compartment["id"]: compartment.get("volume_um3") or 0 for compartment in stated["compartments"]}
    if not 0 < max(volumes.values()) <= MOST_RATIO * min(volumes.values()):
        raise Unfit(f"its compartments are not volumes within a factor of {MOST_RATIO}")
    if stated["time_unit"] not in SECONDS:
        raise Unfit("its unit of time is unusual")
    shapes, end_time = nest(corpus, model, volumes), first_transient(corpus, model, duration)
    course: list[object] = ["-t", end_time, "-n", ROWS]
    shapes += ["--molecules", MOLECULES, "-D", SPREAD * RADIUS**2 / (end_time * SECONDS[stated["time_unit"]])]
    plan = plan_of(corpus, model, *course, *shapes)
    if not plan or not any(species["on_lattice"] for species in plan["species"]):
        raise Unfit("it has no molecules for the lattice, or is refused there")
    if plan["expected_core_seconds"] > MOST_SECONDS:
        raise Unfit(f"a run is expected to take over {MOST_SECONDS} s")
    return Trial(model, course, shapes, plan)


def worst_score(found: Columns, expected: Columns, variances: Columns | None = None) -> tuple[float, str]:
    """Where a sample varies less than one rare molecule would, that sets the standard error."""
    scores = [(0.0, "")]
    for name, column in expected.items():
        for row, wanted in enumerate(column):
            mean = found[f"{name}-mean"][row]
            variance = max(found[f"{name}-sd"][row] ** 2 + (variances[name][row] if variances else 0), 1)
            excess = max(abs(mean - wanted) - ALLOWANCE * max(column), 0)
            scores.append(
                (excess / math.sqrt(variance / REPLICATES), f"{name} is {mean:.4g} in row {row}, not {wanted:.4g}")
            )
    return max(scores)


def follow(corpus: Corpus, trial: Trial) -> Outcome:
    shaped = ["run", trial.model, *trial.course, *trial.shapes]
    ensemble = [*shaped, "--units", "count", "--seed", 1, "--replicates", REPLICATES]
    run = corpus.call(*ensemble, timeout=600)
    if run.status != 0:
        return Outcome(Verdict.FAILED, run.message())
    growth = corpus.call(*shaped, "--solver", "ode", "--select", "hexcyte_growth").columns()["hexcyte_growth"][0]
    ode = corpus.call("run", trial.model, *trial.course, "--solver", "ode", "--units", "amount").columns()
    names = [species["id"] for species in trial.plan["species"] if species["on_lattice"]]
    scale = growth * trial.plan["molecules_per_amount"]
    score, text = worst_score(run.columns(), {name: [amount * scale for amount in ode[name]] for name in names})
    if score < MOST_SCORE:
        return Outcome(Verdict.PASSED, f"{score:.1f} standard errors: {text}")
    # So few molecules can change a model's mean wherever they are; then the well-mixed run departs alike.
    mixed = corpus.call(*ensemble, "--solver", "ssa").columns()
    means, variances = (
        {name: [value**power for value in mixed[f"{name}-{kind}"]] for name in names}
        for kind, power in (("mean", 1), ("sd", 2))
    )
    if worst_score(run.columns(), means, variances)[0] < MOST_SCORE:
        return Outcome(Verdict.EXPLAINED, f"{text}, but it agrees with `ssa` at {MOLECULES} molecules")
    return Outcome(Verdict.FAILED, f"{score:.1f} standard errors: {text}")


def check(corpus: Corpus) -> Report:
    with corpus.need("biomodels/durations.csv").open() as table:
        durations = {row["id"]: float(row["end_time"]) for row in csv.DictReader(table)}
    models, trials, reasons = biomodels.models(corpus), {}, list[str]()
    for number in corpus.chosen(models):
        model = models[number]
        if len(re.findall(rb"<compartment\s", gzip.decompress(model.read_bytes()))) not in (2, 3):
            continue
        try:
            trials[number] = prepare(corpus, model, durations.get(model.name.split(".")[0], USUAL_DURATION))
        except Unfit as reason:
            reasons.append(str(reason))
    figures = [f"left out, {reasons.count(reason)}: {reason}" for reason in sorted(set(reasons))]
    outcomes = corpus.judge(trials, lambda trial: follow(corpus, trial))
    return Report(outcomes, LEAST_PASSED / max(len(trials), 1), figures)

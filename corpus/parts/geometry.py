"""Sizes on the default lattice against independent figures, and one model in two systems of units."""

import csv
import json
import math
from functools import partial

from frame import Corpus, Outcome, Report, Verdict

TOLERANCES = {"volume_um3": 0.02, "area_um2": 0.05}
SMOOTH = ("vcell/hemisphere_22681429", "vcell/bouton_91986407", "vcell/y2021_det_92705462", "vcell/cilium_32579611")
VOLUMES_ONLY = ("vcell/cristae_201022999", "spec/csgOnly")

# The end time of each pair's runs. The older files state totals for VCell's own estimate of each volume, which for
# the hemisphere's cytosol is 466.6 µm³ against a true 453.4.
TWINS = {"hemisphere_22681429": 0.01, "bouton_91986407": 0.002}
TWIN_TOLERANCE = 0.035
LEAST_COMPARED = 100  # molecules, for the figure that is reported


def judge_sizes(corpus: Corpus, name: str) -> Outcome:
    run = corpus.call("check", corpus.need(f"spatial/{name}.xml"), "--json", timeout=1200)
    if run.status != 0:
        return Outcome(Verdict.FAILED, run.message())
    plan = json.loads(run.output)
    found = {compartment["id"]: compartment for compartment in plan["compartments"]}
    errors = dict.fromkeys(TOLERANCES if name in SMOOTH else ["volume_um3"], 0.0)
    for row in csv.DictReader(corpus.need("spatial/volumes.csv").read_text().splitlines()):
        key = "volume_um3" if row["unit"] == "um^3" else "area_um2"
        if row["file"] == f"{name}.xml" and key in errors:
            errors[key] = max(errors[key], abs(found[row["compartment"]][key] / float(row["volume"]) - 1))
    good = all(0 < error <= TOLERANCES[key] for key, error in errors.items())
    worst = ", ".join(f"{key.partition('_')[0]}s within {error:.2%}" for key, error in errors.items())
    return Outcome(Verdict.PASSED if good else Verdict.FAILED, f"{worst} at {plan['lattice']['radius_nm']:.3g} nm")


def judge_twins(corpus: Corpus, name: str) -> Outcome:
    """The counts must agree throughout a long well-mixed run, and at the ends of a short one on the lattice."""
    worst = {}
    for solver, time, noise in ("ode", 10, 0), ("lattice", TWINS[name], 4):
        options = ("--solver", solver, "-t", time, "-n", 1 if noise else 100, "--units", "count", "--seed", 1)
        paths = (corpus.need(f"spatial/vcell/{prefix}{name}.xml") for prefix in ("y2021_", ""))
        old, new = runs = [corpus.call("run", path, *options, timeout=1200) for path in paths]
        if old.status != 0 or new.status != 0:
            return Outcome(Verdict.FAILED, "; ".join(run.message() for run in runs))
        theirs = old.columns()
        pairs = [pair for key, column in new.columns().items() for pair in zip(theirs[key], column, strict=True)]
        if any(abs(a - b) > TWIN_TOLERANCE * b + noise * math.sqrt(a + b) for a, b in pairs):
            return Outcome(Verdict.FAILED, f"the counts differ with --solver {solver}")
        worst[solver] = max(abs(a / b - 1) for a, b in pairs if b > LEAST_COMPARED)
    return Outcome(Verdict.PASSED, ", ".join(f"{solver} within {error:.2%}" for solver, error in worst.items()))


def check(corpus: Corpus) -> Report:
    cases = {name: partial(judge_sizes, corpus, name) for name in SMOOTH + VOLUMES_ONLY}
    cases |= {f"twins/{name}": partial(judge_twins, corpus, name) for name in TWINS}
    return Report(corpus.judge(cases, lambda case: case()))

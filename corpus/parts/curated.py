"""The curated models with the ODE solver, against libRoadRunner."""

import csv
import math
from pathlib import Path

import biomodels
import peer
from frame import Columns, Corpus, Outcome, Report, Verdict

# A column may differ by this share of its own peak; below NOISE of the model's largest peak it counts as zero.
TOLERANCE, NOISE = 1e-4, 1e-12
EXPLANATIONS = Path(__file__).resolve().parents[1] / "disagreements.csv"


def peak(column: list[float]) -> float:
    return max((abs(value) for value in column if math.isfinite(value)), default=0)


def disagreement(found: Columns, expected: Columns) -> str:
    """The worst one, or nothing."""
    floor = NOISE * max(map(peak, expected.values()), default=0)
    worst, text = 1.0, ""
    for name, column in expected.items():
        allowed = TOLERANCE * peak(column) + floor + 1e-300
        for time, value, wanted in zip(found["time"], found[name], column, strict=True):
            if value == wanted or (math.isnan(value) and math.isnan(wanted)):
                continue
            excess = abs(value - wanted) / allowed if math.isfinite(value - wanted) else math.inf
            if excess > worst:
                worst, text = excess, f"{name} is {value:.6g} at time {time:g}; libRoadRunner has {wanted:.6g}"
    return text


def compare(corpus: Corpus, model: Path) -> Outcome:
    expected = peer.reference(corpus, model)
    selection = ["--select", ",".join(expected)] if isinstance(expected, dict) and expected else []
    span = ["-t", peer.END_TIME, "-n", peer.STEPS]
    run = corpus.call("run", model, "-q", "--solver", "ode", "--seed", 1, "--units", "amount", *span, *selection)
    if run.status != 0:
        return run.failure()
    if isinstance(expected, str):
        return Outcome(Verdict.FAILED, f"it runs, but not in libRoadRunner: {expected}")
    text = disagreement(run.columns(), expected)
    return Outcome(Verdict.FAILED if text else Verdict.PASSED, text)


def check(corpus: Corpus) -> Report:
    models = biomodels.models(corpus)
    peer.prepare(corpus, [models[name] for name in corpus.chosen(models)])
    outcomes = corpus.judge(models, lambda model: compare(corpus, model))
    with EXPLANATIONS.open(newline="") as file:
        for row in csv.DictReader(file):
            # An explanation holds for its own symptom only, so it cannot hide a crash or a hang.
            outcome = outcomes.get(row["model"])
            if outcome and outcome.verdict is Verdict.FAILED and row["symptom"] in outcome.detail:
                outcomes[row["model"]] = Outcome(Verdict.EXPLAINED, f"{row['cause']} ({outcome.detail})")
    return Report(outcomes, least_share=0.92)

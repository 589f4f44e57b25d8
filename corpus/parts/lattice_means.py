"""Curated models whose mean on the lattice must follow the ODE."""

import json
import math
from dataclasses import dataclass

import biomodels
from frame import Columns, Corpus, Outcome, Report, Verdict

REPLICATES, ROWS = 24, 5
# Student's t with 23 degrees of freedom passes this once in 20,000 points; all models together have 700.
MOST_SCORE = 5


@dataclass(frozen=True)
class Trial:
    """Its end time, in the model's unit, spans the first large change of the model's species."""

    number: str
    end_time: float
    options: tuple[object, ...] = ()
    changes: tuple[str, ...] = ()
    watched: str = ""  # a species for --msd, without which nothing would hop in a model that has no collisions


TRIALS = (
    Trial("2", 0.01),
    # The cascade is slow to start, so a kinase is made active: its binding is what outruns the default D.
    Trial("9", 0.01, ("--molecules", 5000), ("PP_KK=0.3", "E1=0", "E2=0", "KKPase=0")),
    Trial("10", 600, ("--molecules", 80000, "-D", 0.0001), watched="MKKK"),
    Trial("11", 10, ("--volume", "5fL")),
    Trial("26", 10, ("--volume", "10fL")),
    Trial("27", 200, ("--molecules", 2000, "-D", 0.01), watched="M"),
    Trial("28", 10, ("--volume", "5fL")),
    Trial("30", 10, ("--volume", "5fL")),
    Trial("102", 150, ("--volume", "10fL")),
    Trial("150", 0.5, ("--volume", "20fL")),
    Trial("647", 2, ("--volume", "0.5fL")),
    Trial("692", 0.2, ("--volume", "0.5fL")),
)


def worst_score(found: Columns, expected: Columns, names: list[str]) -> tuple[float, str]:
    """Where a sample varies less than a few rare molecules would, they set the standard error."""
    scores = [(0.0, "")]
    for name in names:
        for row, wanted in enumerate(expected[name]):
            mean, sd = found[f"{name}-mean"][row], found[f"{name}-sd"][row]
            variance = max(sd**2, min(abs(wanted - mean), 1), 1 / REPLICATES)
            text = f"{name} is {mean:.5g} at time {expected['time'][row]:g}, and {wanted:.5g} by the ODE"
            scores.append((abs(mean - wanted) / math.sqrt(variance / REPLICATES), text))
    return max(scores)


def whole_start(corpus: Corpus, model: object, span: list[object], names: list[str]) -> list[object]:
    """Options that start the ODE from the lattice's whole molecules."""
    start = corpus.call("run", model, *span, "--solver", "ssa", "--seed", 1).columns()
    return [word for name in names for word in ("--set", f"{name}={start[name][0]!r}")]


def follow(corpus: Corpus, trial: Trial) -> Outcome:
    model = biomodels.models(corpus)[trial.number]
    course = ["-t", trial.end_time, "-n", ROWS, *(word for change in trial.changes for word in ("--set", change))]
    span = [*course, *trial.options]
    placed = [*span, "--msd", trial.watched] if trial.watched else span
    plan = json.loads(corpus.call("check", model, "--json", *placed).output)
    if plan["warnings"]:
        return Outcome(Verdict.FAILED, plan["warnings"][0])
    names = [species["id"] for species in plan["species"] if species["form"] in ("particles", "count")]
    run = corpus.call("run", model, *placed, "--units", "count", "--seed", 1, "--replicates", REPLICATES, timeout=3600)
    start = whole_start(corpus, model, span, names)
    ode = corpus.call("run", model, *course[:4], *start, "--units", "amount", "--solver", "ode")
    if run.status != 0 or ode.status != 0:
        return Outcome(Verdict.FAILED, (run if run.status != 0 else ode).message())
    expected = ode.columns()
    expected.update({name: [amount * plan["molecules_per_amount"] for amount in expected[name]] for name in names})
    score, text = worst_score(run.columns(), expected, names)
    return Outcome(Verdict.PASSED if score < MOST_SCORE else Verdict.FAILED, f"{score:.1f} standard errors: {text}")


def check(corpus: Corpus) -> Report:
    return Report(corpus.judge({trial.number: trial for trial in TRIALS}, lambda trial: follow(corpus, trial)))

"""`--solver pde` finishes VCell's published models, and agrees with VCell's own solver where there is a reference."""

import statistics

import vcell
from frame import Columns, Corpus, Outcome, Report, Verdict, read_columns

LEAST_FINISHED = 48
TOLERANCE = 0.05  # of a species' peak

# References that are further from the truth than that; docs/comparisons.md has the evidence. The first model stays
# uniform, so `--solver ode` takes the reference's place.
UNIFORM = {"84069156"}
WRONG_COLUMNS = {
    "6436213": ("Ves_fluo_Terminal", "VCell's mesh is four times as coarse as the layer that is lit"),
    "50584157": ("_PM", "VCell's smoothing takes a quarter off the membrane's area"),
}


def differences(own: Columns, reference: Columns) -> dict[str, float]:
    """By species: the largest difference, as a share of its peak."""
    return {
        name: max(abs(one - other) for one, other in zip(own[name], column, strict=True))
        / (max(map(abs, column)) or max(map(abs, own[name])) or 1)
        for name, column in reference.items()
        if name != "time"
    }


def compare(corpus: Corpus, model: vcell.Application, own: Columns, reference: Columns) -> Outcome:
    if model.name in UNIFORM:
        reference = model.run(corpus, "--solver", "ode").columns()
    ending, reason = WRONG_COLUMNS.get(model.name, (None, ""))
    found = differences(own, reference)
    worst = max(share for name, share in found.items() if not (ending and name.endswith(ending)))
    if not worst <= TOLERANCE:
        return Outcome(Verdict.FAILED, f"{worst:.1%} from its reference")
    if max(found.values()) > TOLERANCE:
        return Outcome(Verdict.EXPLAINED, f"{max(found.values()):.1%} from its reference, else {worst:.1%}: {reason}")
    return Outcome(Verdict.PASSED, f"{worst:.2%} from {'the ODE' if model.name in UNIFORM else 'its reference'}")


def check(corpus: Corpus) -> Report:
    seconds = []

    def judge(model: vcell.Application) -> Outcome:
        run = model.run(corpus, "--solver", "pde")
        if run.status != 0:
            return run.failure()
        seconds.append(run.seconds)
        path = corpus.need("vcell/reference") / model.member.replace(".xml", ".csv")
        outcome = Outcome(Verdict.PASSED)
        if path.exists():
            outcome = compare(corpus, model, run.columns(), read_columns(path.read_text()))
        return Outcome(outcome.verdict, f"{run.seconds:.1f} s  {outcome.detail}")

    models = vcell.applications(corpus)
    report = Report(corpus.judge(models, judge), LEAST_FINISHED / len(models))
    if seconds:
        report.figures.append(
            f"{len(seconds)} finished; on one core the median took {statistics.median(seconds):.1f} s, "
            f"and the longest {max(seconds):.0f} s"
        )
    return report

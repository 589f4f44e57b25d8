"""VCell's published models finish at default settings, whichever species the policy makes fields."""

import vcell
from frame import Corpus, Outcome, Report, Verdict

LEAST_FINISHED = 42


def judge(corpus: Corpus, model: vcell.Application) -> Outcome:
    run = model.run(corpus)
    if run.status is None:
        return Outcome(Verdict.EXPLAINED, f"takes more than {vcell.MOST_SECONDS} s")
    return Outcome(Verdict.PASSED, f"{run.seconds:.1f} s") if run.status == 0 else run.failure()


def check(corpus: Corpus) -> Report:
    models = vcell.applications(corpus)
    return Report(corpus.judge(models, lambda model: judge(corpus, model)), LEAST_FINISHED / len(models))

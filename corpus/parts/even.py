"""A curated model that fills one sphere stays even, so its fields must follow its ODE over its whole duration."""

import biomodels
from frame import Corpus, Outcome, Report, Verdict

from parts.durations import courses, distance, peak

TOLERANCE = 0.02  # of a species' peak, for the mean difference of its sorted rows
NEGATIVE = 0.003  # of its peak: a field may not fall further
VANISHED = 1e-12  # of its peak: what is left of a field there is the error of its steps
MOST_SECONDS = 120
LEAST_PASSED = 0.75  # of all models; a fifth have several compartments


def check(corpus: Corpus) -> Report:
    paths, ends = biomodels.models(corpus), biomodels.durations(corpus)

    def judge(number: str) -> Outcome:
        line = ("run", paths[number], "-t", ends[number], "--shape", "sphere:1.5um", "-D", 10, "--solver")
        ode = corpus.call(*line, "ode")
        if ode.status != 0:
            return Outcome(Verdict.REFUSED, f"ODE: {ode.message()}")
        run, wanted = corpus.call(*line, "pde", most_seconds=MOST_SECONDS), courses(ode)
        if run.status == 1 and any(min(course) < -NEGATIVE * peak(course) for course in wanted):
            return Outcome(Verdict.EXPLAINED, f"the ODE is negative too; {run.message()}")
        if "is negative" in run.errors and any(0 < abs(course[-1]) < VANISHED * peak(course) for course in wanted):
            return Outcome(Verdict.EXPLAINED, f"the laws magnify the remains of a vanished species; {run.message()}")
        if run.status != 0:
            return run.failure()
        pairs = zip(courses(run), wanted, strict=True)
        worst = max((distance(own, exact) / peak(exact) for own, exact in pairs if peak(exact)), default=0)
        wrong = Verdict.EXPLAINED if "magnify small errors so much" in run.errors else Verdict.FAILED
        return Outcome(Verdict.PASSED if worst < TOLERANCE else wrong, f"{worst:.2%} off in {run.seconds:.1f} s")

    return Report(corpus.judge({number: number for number in ends}, judge), LEAST_PASSED)

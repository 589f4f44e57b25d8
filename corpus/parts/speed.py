"""The Gillespie solver's speed: beside libRoadRunner's, and as a network grows."""

import resource
import statistics
import time
from pathlib import Path

import biomodels
import peer
import suite
from frame import Corpus, Outcome, Report, Run, Verdict

ROUNDS = 3  # the fastest counts
RING_SIZES, RING_MOLECULES, RING_TIME = (10, 1000, 10_000), 300_000, 50


def timed(corpus: Corpus, model: Path, *options: object) -> tuple[Run, float]:
    """A run with `ssa`, and its seconds of CPU time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = corpus.call("run", model, "--solver", "ssa", "--units", "count", *options)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return run, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def race(corpus: Corpus, model: Path, end: float, species: str) -> Outcome:
    """Our whole process against the peer's simulation alone, in CPU time. `species` is steady and plentiful."""
    runner = peer.load(model)
    runner.integrator = "gillespie"
    runner.integrator.variable_step_size = False
    ours, theirs = [], []
    for seed in range(1, ROUNDS + 1):
        run, seconds = timed(corpus, model, "-t", end, "--seed", seed)
        ours.append(seconds)
        if run.status != 0:
            return run.failure()
        runner.resetAll()
        runner.integrator.seed = seed
        start = time.process_time()
        table = runner.simulate(0, end, 101, [species])
        theirs.append(time.process_time() - start)
    counts = statistics.mean(run.columns()[species]), float(table.mean())
    good = min(ours) < min(theirs) and abs(counts[0] / counts[1] - 1) < 0.05
    text = f"{runner.model.getNumReactions()} reactions: {min(ours):.2f} s against libRoadRunner's {min(theirs):.2f} s"
    return Outcome(Verdict.PASSED if good else Verdict.FAILED, f"{text}; {species} {counts[0]:.0f} and {counts[1]:.0f}")


def ring(size: int) -> str:
    """Each molecule moves on to the next species once a second."""
    species = "".join(
        f'<species name="S{n}" compartment="cell" initialAmount="{RING_MOLECULES // size}"/>' for n in range(size)
    )
    reactions = "".join(
        f'<reaction name="r{n}"><listOfReactants><speciesReference species="S{n}"/></listOfReactants>'
        f'<listOfProducts><speciesReference species="S{(n + 1) % size}"/></listOfProducts>'
        f'<kineticLaw formula="S{n}"/></reaction>'
        for n in range(size)
    )
    return (
        '<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model><listOfUnitDefinitions>'
        '<unitDefinition name="substance"><listOfUnits><unit kind="item"/></listOfUnits></unitDefinition>'
        '</listOfUnitDefinitions><listOfCompartments><compartment name="cell"/></listOfCompartments>'
        f"<listOfSpecies>{species}</listOfSpecies><listOfReactions>{reactions}</listOfReactions></model></sbml>"
    )


def growth(corpus: Corpus) -> Outcome:
    """The difference between a long run and a short one leaves out the time to read the model."""
    model = corpus.cache / "ring.xml"
    nanoseconds = []
    for size in RING_SIZES:
        model.write_text(ring(size))
        seconds = []
        for end in (1, 1 + RING_TIME):
            runs = [timed(corpus, model, "-t", end, "--select", "S0") for _ in range(ROUNDS)]
            if runs[0][0].status != 0:
                return runs[0][0].failure()
            seconds.append(min(spent for _, spent in runs))
        nanoseconds.append(1e9 * (seconds[1] - seconds[0]) / (RING_MOLECULES * RING_TIME))
    text = ", ".join(f"{cost:.0f} ns with {size}" for cost, size in zip(nanoseconds, RING_SIZES, strict=True))
    return Outcome(Verdict.PASSED if nanoseconds[-1] < 10 * nanoseconds[0] else Verdict.FAILED, f"a firing: {text}")


def check(corpus: Corpus) -> Report:
    races = {
        "small": lambda: race(corpus, suite.cases(corpus, "stochastic")["00023"].model, 2000, "X"),
        "large": lambda: race(corpus, biomodels.models(corpus)["293"], 10_000, "Proteasome"),
        "growth": lambda: growth(corpus),
    }
    outcomes = {name: races[name]() for name in corpus.chosen(races)}
    passed = (f"{name}: {outcome.detail}" for name, outcome in outcomes.items() if outcome.verdict is Verdict.PASSED)
    return Report(outcomes, figures=list(passed))

"""Particles among fields, against runs of the same models as particles alone."""

import math
import resource
import statistics
import tempfile
from pathlib import Path

from validation.findings import Finding, Outcome
from validation.runner import Program

ROW = 0.01  # s
BATCHES = 40  # each many correlation times long, so that their scatter gives the standard errors
CELL = ["--shape", "cell=sphere:1um", "--membrane", "skin=cell", "--units", "count", "--threads", 1]

# Species as (compartment, molecules, D), and mass-action reactions as (reactants, products, constant).
Species = dict[str, tuple[str, int, float]]
Reactions = list[tuple[str, str, float]]

CHANNEL: tuple[Species, Reactions] = (
    {"C": ("skin", 1, 0), "O": ("skin", 0, 0), "I": ("cell", 2000, 200)},
    [("C", "O", 40), ("O", "C", 40), ("O", "O I", 1.6e5), ("I", "", 40)],
)
RECEPTORS: tuple[Species, Reactions] = (
    {"R": ("skin", 200, 0.1), "B": ("skin", 0, 0.1), "L": ("cell", 10100, 10)},
    [("R L", "B", 3e-3), ("B", "R L", 30)],
)


def sbml(species: Species, reactions: Reactions) -> str:
    def side(name: str, ids: str) -> str:
        items = "".join(f'<speciesReference species="{each}"/>' for each in ids.split())
        return f"<listOf{name}>{items}</listOf{name}>" if items else ""

    declared = "".join(
        f'<species id="{name}" compartment="{home}" initialAmount="{count}" hasOnlySubstanceUnits="true"/>'
        for name, (home, count, _) in species.items()
    )
    laws = "".join(
        f'<reaction id="r{n}" reversible="false">{side("Reactants", takes)}{side("Products", gives)}<kineticLaw>'
        f'<math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><cn>{constant}</cn>'
        f"{''.join(f'<ci>{each}</ci>' for each in takes.split())}</apply></math></kineticLaw></reaction>"
        for n, (takes, gives, constant) in enumerate(reactions)
    )
    return (
        '<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model><listOfUnitDefinitions>'
        '<unitDefinition id="substance"><listOfUnits><unit kind="item"/></listOfUnits></unitDefinition>'
        f'</listOfUnitDefinitions><listOfCompartments><compartment id="cell" size="{4e-15 / 3 * math.pi}"/>'
        f'<compartment id="skin" spatialDimensions="2" size="{4e-12 * math.pi}"/></listOfCompartments>'
        f"<listOfSpecies>{declared}</listOfSpecies><listOfReactions>{laws}</listOfReactions></model></sbml>"
    )


def moments(values: list[float]) -> dict[str, tuple[float, float]]:
    """The mean and the variance, each with its standard error. The first batch is the transient."""
    size = len(values) // (BATCHES + 1)
    batches = [values[n * size : (n + 1) * size] for n in range(1, BATCHES + 1)]
    mean = statistics.fmean(map(statistics.fmean, batches))
    found = {"mean": [statistics.fmean(batch) for batch in batches]}
    found["variance"] = [statistics.fmean((value - mean) ** 2 for value in batch) for batch in batches]
    return {name: (statistics.fmean(each), statistics.stdev(each) / math.sqrt(BATCHES)) for name, each in found.items()}


def simulate(
    program: Program, model: tuple[Species, Reactions], end: float, *options: str
) -> tuple[dict[str, list[float]], float]:
    """The columns, and the processor's seconds."""
    diffusion = [word for name, (_, _, value) in model[0].items() for word in ("-D", f"{name}={value}")]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.xml"
        path.write_text(sbml(*model))
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        result = program.run(path, "-t", end, "-n", round(end / ROW), *CELL, *diffusion, *options)
    return {name: result[name] for name in model[0]}, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def coupling(program: Program, quick: bool) -> Outcome:
    """The quick form leaves out the runs of particles alone, and has closed forms in their place."""
    outcome = Outcome("time (s)", "molecules")
    end = 20
    # The ions follow a telegraph signal through a filter, and the receptors are bound binomially.
    theory: dict[str, dict[str, float]] = {
        "I": {"mean": 2000, "variance": 2000**2 * 40 / (40 + 80)},
        "B": {"mean": 100, "variance": 50},
    }
    for name, model, field, shown in (("channel", CHANNEL, "I", "I"), ("receptors", RECEPTORS, "L", "B")):
        coupled, seconds = simulate(program, model, end, "--field", field)
        expected = {what: (value, 0.0) for what, value in theory[shown].items()}
        if not quick:
            alone, all_seconds = simulate(program, model, end, "--particles", field)
            print(f"{name}: {seconds:.1f} s among fields, and {all_seconds:.1f} s as particles alone")
            expected = moments(alone[shown])
        for what, (value, error) in moments(coupled[shown]).items():
            other, other_error = expected[what]
            wrong = {"half": other / 2} if what == "mean" else {"no noise": 0.0}
            errors = math.hypot(error, other_error)
            outcome.findings.append(Finding(f"{name}: {what} of {shown}", value, errors, other, wrong))
    return outcome

"""The MAPK cycle: where it follows mass action, and where space changes the answer."""

import math
import statistics

from validation.findings import SIGMAS, Finding, Outcome, Series
from validation.runner import Program, cube

TOTAL = 200  # nM of MAPK
FULL_VOLUME = 625.6  # fL
K1, K4 = 0.027, 0.026  # the binding constants of mapk.xml

FAST, SLOW = 4, 0.06  # um2/s
# Steady ppMAPK fractions by D and MAPKK / Pase, from Arjunan et al., BMC Bioinformatics 21:33.
PUBLISHED = {
    FAST: {0.208: 0.014, 0.39: 0.037, 1: 0.353, 2.565: 0.804},
    SLOW: {0.208: 0.122, 0.39: 0.211, 1: 0.441, 2.565: 0.689},
}
PUBLISHED_EXPOSURE = 10 * 300  # their volume in um3 times their duration in s
PUBLISHED_ROUNDING = 0.0005


def solved(program: Program, column: str, *options: object) -> list[float]:
    """The ODE's values of a species, as fractions of all MAPK."""
    return [value / TOTAL for value in program.run("mapk.xml", *options, "--solver", "ode")[column]]


def spread(program: Program, column: str, volume: float, *options: object) -> list[float]:
    """The standard deviation of those fractions in one well-mixed run of this volume."""
    sampled = min(volume, 40)  # the spread falls as the root of the volume
    ssa = program.run("mapk.xml", *options, "--solver", "ssa", "--volume", sampled, "--replicates", 100)
    return [value * math.sqrt(sampled / volume) / TOTAL for value in ssa[f"{column}-sd"]]


def less_kinase(program: Program, kinase: float, share: float, *options: object) -> dict[str, float]:
    """The alternative that the kinase is weaker by this share: the ODE's last fraction of free ppMAPK."""
    fewer = ["--set", f"MAPKK={kinase * (1 - share)}"]
    return {f"{share:.0%} less kinase": solved(program, "ppMAPK", *options, *fewer)[-1]}


def mapk(program: Program, quick: bool) -> Outcome:
    outcome = Outcome("time (s)", "free ppMAPK / all MAPK")
    volume, time = (5, 6) if quick else (FULL_VOLUME, 30)
    for kinase in (75,) if quick else (25, 50, 75):
        options = ["--set", f"MAPKK={kinase}", "-t", time, "-n", 15]
        result = program.run("mapk.xml", *options, *(["--volume", volume] if quick else []))
        expected, errors = solved(program, "ppMAPK", *options), spread(program, "ppMAPK", volume, *options)
        fractions = [value / TOTAL for value in result["ppMAPK"]]
        weaker = less_kinase(program, kinase, 0.5 if quick else 0.1, "-t", time)
        outcome.findings.append(Finding(f"MAPKK {kinase} nM", fractions[-1], errors[-1], expected[-1], weaker))
        outcome.series.append(Series(f"MAPKK {kinase} nM", result["time"], fractions, errors, expected))
    return outcome


def radius(program: Program, quick: bool) -> Outcome:
    """At a given chance to react, a binding constant is proportional to the radius. So halving the radius would halve
    the constants, if the chances did not make up for it. The final ppMAPK hardly shows that, since both enzymes would
    bind more slowly, but the first complex does."""
    outcome = Outcome("time (s)", "free ppMAPK / all MAPK")
    volume, time, replicates, radii = (10, 3, 2, (30, 15)) if quick else (40, 8, 2, (10, 5))
    options = ["--set", "MAPKK=75", "-t", time, "-n", 8]
    expected, errors = solved(program, "ppMAPK", *options), spread(program, "ppMAPK", volume * replicates, *options)
    weaker = less_kinase(program, 75, 0.5 if quick else 0.2, "-t", time)
    bound = solved(program, "MAPK_MAPKK", *options)[1]
    error = spread(program, "MAPK_MAPKK", volume * replicates, *options)[1]
    halved = solved(program, "MAPK_MAPKK", *options, "--set", f"k1={K1 / 2}", "--set", f"k4={K4 / 2}")[1]
    complexes = []
    for value in radii:
        result = program.run(
            "mapk.xml", *options, "--volume", volume, "--radius", f"{value}nm", "--replicates", replicates
        )
        fractions = [mean / TOTAL for mean in result["ppMAPK-mean"]]
        complexes.append(result["MAPK_MAPKK-mean"][1] / TOTAL)
        outcome.findings += [
            Finding(f"r = {value} nm: ppMAPK", fractions[-1], errors[-1], expected[-1], weaker),
            Finding(f"r = {value} nm: first complex", complexes[-1], error, bound, {"half the binding rates": halved}),
        ]
        outcome.series.append(Series(f"r = {value} nm", result["time"], fractions, errors, expected))
    change, uncorrected = complexes[1] - complexes[0], {"binding follows the radius": halved - bound}
    outcome.findings.append(Finding("First complex, fine less coarse", change, math.sqrt(2) * error, 0, uncorrected))
    return outcome


def steady_fraction(
    program: Program, diffusion: float, ratio: float, volume: float, time: float
) -> tuple[float, float]:
    """The mean after the first quarter of a run, and its standard error from six blocks."""
    side = (volume / (4 * math.sqrt(2) * 0.002552**3)) ** (1 / 3)
    options = ["-D", diffusion, "--set", f"ratio={ratio}", "--size", cube(side), "-t", time, "-n", 400]
    result = program.run("mapk-rebinding.xml", *options)
    fractions = [value / result["MAPK"][0] for value in result["ppMAPK"][101:]]
    blocks = [statistics.mean(fractions[first : first + 50]) for first in range(0, 300, 50)]
    return statistics.mean(blocks), statistics.stdev(blocks) / math.sqrt(len(blocks))


def well_mixed(program: Program, ratio: float, volume: float) -> tuple[float, float]:
    """The ODE's steady fraction, and how far the few molecules of this volume move a well-mixed run's mean from it."""
    options = ["--set", f"ratio={ratio}", "-t", 300, "-n", 100]
    ode = program.run("mapk-rebinding.xml", *options, "--solver", "ode")
    ssa = program.run("mapk-rebinding.xml", *options, "--solver", "ssa", "--volume", volume, "--replicates", 40)
    steady = ode["ppMAPK"][-1] / ode["MAPK"][0]
    return steady, abs(statistics.mean(ssa["ppMAPK-mean"][26:]) / ssa["MAPK-mean"][0] - steady)


def judge_steady(program: Program, diffusion: float, ratio: float, volume: float, time: float) -> Finding:
    mean, error = steady_fraction(program, diffusion, ratio, volume, time)
    mixed, size_effect = well_mixed(program, ratio, volume)
    # The published run has noise too: ours, scaled to its volume and duration. The two add in quadrature.
    published_noise = SIGMAS * error * (math.sqrt(1 + volume * time / PUBLISHED_EXPOSURE) - 1)
    if diffusion == SLOW:
        alternatives = {"well mixed": mixed, f"as at D = {FAST}": PUBLISHED[FAST][ratio]}
    else:
        alternatives = {"no reaction": 0, f"as at D = {SLOW}": PUBLISHED[SLOW][ratio]}
    model_error = size_effect + published_noise + PUBLISHED_ROUNDING
    name = f"D = {diffusion}, ratio {ratio}"
    return Finding(name, mean, error, PUBLISHED[diffusion][ratio], alternatives, model_error)


def rebinding(program: Program, quick: bool) -> Outcome:
    outcome = Outcome("MAPKK / Pase", "steady ppMAPK fraction", "x", list(PUBLISHED[FAST]))
    # Fast diffusion takes 67 times the steps, so it gets less volume and time, and the ratios that vary least.
    full = {FAST: ((0.39, 2.565), 1, 120), SLOW: ((0.208, 0.39, 1, 2.565), 2, 300)}
    runs = {SLOW: ((0.208,), 0.6, 80)} if quick else full
    for diffusion, (ratios, volume, time) in runs.items():
        published = PUBLISHED[diffusion]
        series = Series(f"D = {diffusion} µm²/s", list(ratios), [], [], list(published.values()), list(published))
        for ratio in ratios:
            finding = judge_steady(program, diffusion, ratio, volume, time)
            outcome.findings.append(finding)
            series.y.append(finding.measured)
            series.errors.append(finding.error)
        outcome.series.append(series)
    return outcome

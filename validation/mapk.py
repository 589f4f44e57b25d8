"""The MAPK cycle: where it follows mass action, and where space changes the answer."""

import math
import statistics

from validation.findings import Finding, Outcome, Series
from validation.runner import Program, cube

TOTAL = 200  # nM of MAPK
FULL_VOLUME = 625.6  # fL

# Steady ppMAPK fractions by D and MAPKK / Pase, from Arjunan et al., BMC Bioinformatics 21:33.
PUBLISHED = {
    4: {0.208: 0.014, 0.39: 0.037, 1: 0.353, 2.565: 0.804},
    0.06: {0.208: 0.122, 0.39: 0.211, 1: 0.441, 2.565: 0.689},
}


def mass_action(program: Program, volume: float, *options: object) -> tuple[list[float], list[float]]:
    """The ODE's fraction of free ppMAPK, and the spread that one well-mixed run of this volume has about it."""
    ode = program.run("mapk.xml", *options, "--solver", "ode")
    sampled = min(volume, 40)  # the spread falls as the root of the volume
    ssa = program.run("mapk.xml", *options, "--solver", "ssa", "--volume", sampled, "--replicates", 100)
    scale = math.sqrt(sampled / volume) / TOTAL
    return [value / TOTAL for value in ode["ppMAPK"]], [value * scale for value in ssa["ppMAPK-sd"]]


def mapk(program: Program, quick: bool) -> Outcome:
    outcome = Outcome("time (s)", "free ppMAPK / all MAPK")
    volume, time = (5, 6) if quick else (FULL_VOLUME, 30)
    for kinase in (75,) if quick else (25, 50, 75):
        options = ["--set", f"MAPKK={kinase}", "-t", time, "-n", 15]
        result = program.run("mapk.xml", *options, *(["--volume", volume] if quick else []))
        expected, errors = mass_action(program, volume, *options)
        fractions = [value / TOTAL for value in result["ppMAPK"]]
        effort = f"{result.summary['wall_seconds']:.0f} s of wall time on {result.summary['threads']} threads"
        outcome.findings.append(Finding(f"MAPKK {kinase} nM ({effort})", fractions[-1], errors[-1], expected[-1]))
        outcome.series.append(Series(f"MAPKK {kinase} nM", result["time"], fractions, errors, expected))
    return outcome


def radius(program: Program, quick: bool) -> Outcome:
    outcome = Outcome("time (s)", "free ppMAPK / all MAPK")
    volume, time, replicates, radii = (10, 3, 2, (30, 15)) if quick else (40, 8, 2, (10, 5))
    options = ["--set", "MAPKK=75", "-t", time, "-n", 8]
    expected, errors = mass_action(program, volume * replicates, *options)
    for value in radii:
        result = program.run(
            "mapk.xml", *options, "--volume", volume, "--radius", f"{value}nm", "--replicates", replicates
        )
        fractions = [mean / TOTAL for mean in result["ppMAPK-mean"]]
        outcome.findings.append(Finding(f"r = {value} nm, against the ODE", fractions[-1], errors[-1], expected[-1]))
        outcome.series.append(Series(f"r = {value} nm", result["time"], fractions, errors, expected))
    coarse, fine = (series.y[-1] for series in outcome.series)
    outcome.findings.append(Finding("Difference between the radii", fine - coarse, math.sqrt(2) * errors[-1], 0))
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


def rebinding(program: Program, quick: bool) -> Outcome:
    outcome = Outcome("MAPKK / Pase", "steady ppMAPK fraction", "x", list(PUBLISHED[4]))
    # Fast diffusion takes 67 times the steps, so it gets less volume and time, and the ratios that vary least.
    runs = (
        {0.06: ((0.208,), 0.6, 80)} if quick else {4: ((0.39, 2.565), 1, 120), 0.06: ((0.208, 0.39, 1, 2.565), 2, 300)}
    )
    for diffusion, (ratios, volume, time) in runs.items():
        published = PUBLISHED[diffusion]
        series = Series(f"D = {diffusion} µm²/s", list(ratios), [], [], list(published.values()), list(published))
        for ratio in ratios:
            mean, error = steady_fraction(program, diffusion, ratio, volume, time)
            outcome.findings.append(Finding(f"D = {diffusion}, ratio {ratio}", mean, error, published[ratio], 0.04))
            series.y.append(mean)
            series.errors.append(error)
        outcome.series.append(series)
    return outcome

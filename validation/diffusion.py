"""Free and crowded diffusion. Lengths are in micrometres and times in seconds."""

import math

from validation.findings import Finding, Outcome, Series
from validation.runner import Program, Result, cube

RADIUS = 0.0025
VOXEL = 4 * math.sqrt(2) * RADIUS**3
# The mean cosine between a tracer's successive jumps by a vacancy, from the correlation factor 0.78146 of
# close packing.
COSINE = (0.78146 - 1) / (0.78146 + 1)
TRACERS = 0.02  # their share of the voxels, in the crowding experiment


def step_time(diffusion: float) -> float:
    return 2 * RADIUS**2 / (3 * diffusion)


def spread_error(walkers: float, axes: int = 3) -> float:
    """The relative standard error of a mean square displacement."""
    return math.sqrt(2 / (axes * walkers))


def judge_axes(result: Result, name: str, walkers: int, square: float) -> list[Finding]:
    """Judges the axis whose mean square displacement is furthest from `square`, and the one that drifts most."""
    (moved,) = result.summary["displacements"]
    share = max((value / square for value in moved["msd_um2"]), key=lambda value: abs(value - 1))
    drift = max(moved["drift_um"], key=abs) / math.sqrt(square)
    steps = 3 * square / (2 * RADIUS) ** 2
    # A biased direction has at least 1 / sqrt(3) of its length on some axis.
    biased = {"one direction 10% likelier": 0.1 / 12 * math.sqrt(steps)}
    return [
        Finding(f"{name}: worst axis, MSD / 2Dt", share, spread_error(walkers, 1), 1, {"rows 2r apart": 4 / 3}),
        Finding(f"{name}: worst axis, drift / √(2Dt)", drift, 1 / math.sqrt(walkers), 0, biased),
    ]


def diffusion(program: Program, quick: bool) -> Outcome:
    replicates, time = (2, 1e-4) if quick else (40, 2e-3)
    outcome = Outcome("time (s)", "mean square displacement (µm²)", x_ticks=[0, time / 2, time])
    smaller = ["--size", cube(320), "--set", f"A={20000 / (320**3 * VOXEL)}"] if quick else []
    walkers = replicates * (20000 if quick else 1000)
    for lattice in ("hcp", "fcc"):
        for value in (10,) if quick else (1, 5, 10):
            options = ["--lattice", lattice, "-D", value, "-t", time, "-n", 10, "--replicates", replicates]
            result = program.run("diffusion.xml", "--msd", "A", *options, *smaller)
            name, squares = f"{lattice.upper()}, D = {value}", result["msd(A)-mean"]
            expected = [6 * value * at for at in result["time"]]
            error = spread_error(walkers)
            lossy = {"one hop in 12 lost": 11 / 12}
            outcome.findings.append(Finding(f"{name}: MSD / 6Dt", squares[-1] / expected[-1], error, 1, lossy))
            if value == 10:
                outcome.findings += judge_axes(result, name, walkers, expected[-1] / 3)
            outcome.series.append(Series(name, result["time"], squares, [error * y for y in squares], expected))
    return outcome


def memory(occupied: float) -> float:
    """How much fixed crowders slow a tracer beyond the hops that they block, to first order. The voxel that the
    tracer has just left is sure to be vacant, so it tends to hop back."""
    return -2 * occupied * COSINE / (1 + COSINE)


def stepping_gain(occupied: float) -> float:
    """What a tracer among mobile crowders gains in D / D0 because every molecule tries one hop in each step.

    Hopping straight back takes occupied / 6 from the correlation factor, times the chance that the tracer moves again
    before a given neighbour does. That chance is 1/2 for hops at random times, 1/4 for steps in a random order, and 0
    for steps in a fixed order. This is the gain at 1/4, and so also the most by which another order can differ."""
    return (1 - occupied) * occupied / 24


def slowing(occupied: float, mobile: bool) -> float:
    """D / D0 of a tracer among crowders like it (the formula of Nakazato and Kitahara, corrected for steps), or among
    fixed ones (that of Tahir-Kheli)."""
    if mobile:
        return (1 - occupied) / (1 + memory(occupied) / (2 - occupied)) + stepping_gain(occupied)
    return 1 - occupied - memory(occupied)


def judge_slowing(name: str, ratio: float, error: float, occupied: float, mobile: bool) -> Finding:
    # The formula for fixed crowders takes the other tracers to be fixed too, so their share of the memory is in doubt.
    model_error = stepping_gain(occupied) if mobile else memory(TRACERS)
    # Among the tracers alone the memory is far smaller than the noise, and only the blocking shows.
    alternative = {"no memory": 1 - occupied} if occupied > TRACERS else {"no crowding": 1.0}
    return Finding(f"{name}: D / D₀", ratio, error, slowing(occupied, mobile), alternative, model_error)


def crowding(program: Program, quick: bool) -> Outcome:
    outcome = Outcome("share of voxels occupied", "D / D₀")
    side, replicates, steps = (64, 6, 60) if quick else (160, 3, 300)
    walkers, step = replicates * TRACERS * side**3, step_time(10)
    common = ["--msd", "A", "--size", cube(side), "--set", f"A={TRACERS / VOXEL}", "--replicates", replicates]
    common += ["--times", ",".join(str(n * step * (1 + 1e-9)) for n in (1, steps // 5, steps))]
    for mobile in (False, True):
        kind, curve = "mobile" if mobile else "immobile", [n / 40 for n in range(23)]
        series = Series(f"{kind} crowders", [], [], [], [slowing(at, mobile) for at in curve], curve)
        for occupied in (0.5 if mobile else 0.3,) if quick else (TRACERS, 0.3, 0.5):
            crowders = ["--crowding", occupied - TRACERS, "-D", f"crowder={10 * mobile}"] if occupied > TRACERS else []
            first, early, late = program.run("crowding.xml", *common, *crowders)["msd(A)-mean"][-3:]
            name, hop = f"{occupied:.0%} full, {kind}", 4 * RADIUS**2
            ratio = (late - early) / (hop * (steps - steps // 5))
            error = 1.25 * ratio * spread_error(walkers)
            binomial = math.sqrt(occupied * (1 - occupied) / walkers)
            if mobile or crowders:
                outcome.findings += [
                    Finding(f"{name}: first step succeeds", first / hop, binomial, 1 - occupied, {"no crowding": 1}),
                    judge_slowing(name, ratio, error, occupied, mobile),
                ]
            series.x.append(occupied)
            series.y.append(ratio)
            series.errors.append(error)
        outcome.series.append(series)
    return outcome

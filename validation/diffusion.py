"""Free and crowded diffusion. Lengths are in micrometres and times in seconds."""

import math

from validation.findings import Finding, Outcome, Series
from validation.runner import Program, Result, cube

RADIUS = 0.0025
VOXEL = 4 * math.sqrt(2) * RADIUS**3
# The mean cosine between a tracer's successive jumps by a vacancy, from the correlation factor 0.78146 of
# close packing.
COSINE = (0.78146 - 1) / (0.78146 + 1)


def step_time(diffusion: float) -> float:
    return 2 * RADIUS**2 / (3 * diffusion)


def spread_error(walkers: float, axes: int = 3) -> float:
    """The relative standard error of a mean square displacement."""
    return math.sqrt(2 / (axes * walkers))


def judge_axes(result: Result, name: str, walkers: int, square: float) -> list[Finding]:
    """The axis that is furthest from its share of the square, and the one that drifts most."""
    (moved,) = result.summary["displacements"]
    share = max((value / square for value in moved["msd_um2"]), key=lambda value: abs(value - 1))
    drift = max(moved["drift_um"], key=abs) / math.sqrt(square)
    return [
        Finding(f"{name}: worst axis, MSD / 2Dt", share, spread_error(walkers, 1), 1),
        Finding(f"{name}: worst axis, drift / √(2Dt)", drift, 1 / math.sqrt(walkers), 0),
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
            outcome.findings.append(Finding(f"{name}: MSD / 6Dt", squares[-1] / expected[-1], error, 1, 0.02))
            if value == 10:
                outcome.findings += judge_axes(result, name, walkers, expected[-1] / 3)
            outcome.series.append(Series(name, result["time"], squares, [error * y for y in squares], expected))
    return outcome


def slowing(occupied: float, mobile: bool) -> float:
    """D / D0 of a tracer among crowders like it (the Nakazato-Kitahara formula), or
    among fixed ones (Tahir-Kheli's). Both are approximations."""
    memory = -2 * occupied * COSINE / (1 + COSINE)
    factor = 1 / (1 + memory / (2 - occupied)) if mobile else 1 - memory / (1 - occupied)
    return (1 - occupied) * factor


def crowding(program: Program, quick: bool) -> Outcome:
    outcome = Outcome("share of voxels occupied", "D / D₀")
    side, replicates, steps = (64, 6, 60) if quick else (160, 3, 300)
    tracers = 0.02  # of the voxels
    walkers, step = replicates * tracers * side**3, step_time(10)
    common = ["--msd", "A", "--size", cube(side), "--set", f"A={tracers / VOXEL}", "--replicates", replicates]
    common += ["--times", ",".join(str(n * step * (1 + 1e-9)) for n in (1, steps // 5, steps))]
    for mobile in (False, True):
        kind, curve = "mobile" if mobile else "immobile", [n / 40 for n in range(23)]
        series = Series(f"{kind} crowders", [], [], [], [slowing(at, mobile) for at in curve], curve)
        for occupied in (0.3,) if quick else (tracers, 0.3, 0.5):
            crowders = ["--crowding", occupied - tracers, "-D", f"crowder={10 * mobile}"] if occupied > tracers else []
            first, early, late = program.run("crowding.xml", *common, *crowders)["msd(A)-mean"][-3:]
            name, hop = f"{occupied:.0%} full, {kind}", 4 * RADIUS**2
            ratio = (late - early) / (hop * (steps - steps // 5))
            error = 1.25 * ratio * spread_error(walkers)
            binomial = math.sqrt(occupied * (1 - occupied) / walkers)
            expected = slowing(occupied, mobile)
            if mobile or crowders:
                outcome.findings.append(Finding(f"{name}: first step succeeds", first / hop, binomial, 1 - occupied))
                outcome.findings.append(Finding(f"{name}: D / D₀", ratio, error, expected, 0.05 * expected))
            series.x.append(occupied)
            series.y.append(ratio)
            series.errors.append(error)
        outcome.series.append(series)
    return outcome

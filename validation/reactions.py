"""First- and second-order reactions. Lengths are in micrometres and times in seconds."""

import math

from validation.findings import Finding, Outcome, Series
from validation.runner import Program, cube

MOLECULES, RADIUS, DIFFUSION = 64000, 0.005, 10
VOXEL = 4 * math.sqrt(2) * RADIUS**3
STEP = 2 * RADIUS**2 / (3 * DIFFUSION)
BINDING = 0.0448345548137  # kf in reversible.xml
RETURN_PROBABILITY = 0.256318
MEETING_RATE = 6 * math.sqrt(2) * 2 * DIFFUSION * RADIUS  # the intrinsic constant at p = 1
DIFFUSION_LIMIT = MEETING_RATE * (1 / RETURN_PROBABILITY - 1)


def decay(program: Program, quick: bool) -> Outcome:
    outcome = Outcome("time (s)", "molecules of A that have decayed", "xy")
    for rate in (0.135, 1.35, 13.5):
        # Molecules that do not move cost nothing, and decay all the same.
        options = ["-D", 0, "--radius", "10nm", "--size", cube(480)] if quick else []
        options += ["--set", f"k={rate}", "-t", 0.15, "--log-from", 0.003, "-n", 12, "--units", "count"]
        result = program.run("decay.xml", *options)
        times, made = result["time"][-12:], result["B"][-12:]
        shares = [-math.expm1(-rate * time) for time in times]
        errors = [math.sqrt(MOLECULES * share * (1 - share)) for share in shares]
        halved = {"half the rate": -MOLECULES * math.expm1(-rate / 2 * times[-1])}
        outcome.findings.append(
            Finding(f"k = {rate} /s: B at 0.15 s", made[-1], errors[-1], MOLECULES * shares[-1], halved)
        )
        outcome.series.append(Series(f"k = {rate} /s", times, made, errors, [MOLECULES * share for share in shares]))
    return outcome


def reversible(program: Program, quick: bool) -> Outcome:
    outcome = Outcome("time (s)", "molecules", "x")
    options = ["-t", 1, "--log-from", 1e-4, "-n", 16]
    options += ["--size", "30x28x34", "--radius", "60nm", "-D", 2] if quick else []
    lattice = program.run("reversible.xml", *options, "--units", "count")
    ode = program.run("reversible.xml", *options, "--solver", "ode")
    total, times = lattice["A"][-1] + lattice["B"][-1], lattice["time"][-17:]
    for name in "AB":
        expected = [total * value / (ode["A"][0] + ode["B"][0]) for value in ode[name][-17:]]
        errors = [math.sqrt(value * (1 - value / total)) for value in expected]  # at most binomial
        outcome.series.append(Series(name, times, lattice[name][-17:], errors, expected))
    bound = outcome.series[0]
    slow = program.run("reversible.xml", *options, "--solver", "ode", "--set", f"kf={BINDING / 2}")
    for row in (12, 16) if quick else (4, 8, 12, 16):
        halved = {"half the binding rate": total * slow["A"][-17:][row] / (ode["A"][0] + ode["B"][0])}
        outcome.findings.append(
            Finding(f"A at {times[row]:.2g} s", bound.y[row], bound.errors[row], bound.expected[row], halved)
        )
    return outcome


def lattice_rate(probability: float) -> float:
    return 1 / (1 / (probability * MEETING_RATE) + 1 / DIFFUSION_LIMIT)


def wrong_rate(probability: float) -> dict[str, float]:
    """The constant that a plausible fault would give, over the right one."""
    if probability > 1:
        return {"p capped at 1": lattice_rate(1) / lattice_rate(probability)}
    if probability >= 0.1:
        return {"no diffusion limit": probability * MEETING_RATE / lattice_rate(probability)}
    return {"half the rate": 0.5}  # diffusion slows so rare a reaction by less than the noise


def measure_rate(program: Program, probability: float, molecules: int) -> tuple[float, float]:
    """The long-time constant of B + C -> A, from the slope of 1/B, and its relative standard error."""
    theory = lattice_rate(probability)
    occupancy = min(0.05, VOXEL / (500 * STEP * theory), 0.004 / probability)
    half_life = round(VOXEL / (occupancy * theory) / STEP) * STEP
    start, end, density = 0.2 * half_life, 1.5 * half_life, occupancy / VOXEL
    options = ["--rates", "intrinsic", "--boundary", "periodic", "--size", cube((molecules / occupancy) ** (1 / 3))]
    for name, value in (("kf", probability * MEETING_RATE), ("kb", 0), ("B", density), ("C", density)):
        options += ["--set", f"{name}={value}"]
    early, late = program.run("reversible.xml", *options, "--times", f"{start},{end}")["B"][-2:]
    # Pairs that start close by react first. This adds R / sqrt(pi D t) to the rate, with R = k / (4 pi D).
    closing = 2 * DIFFUSION
    reach = theory / (4 * math.pi * closing)
    transient = 1 + 2 * reach / (math.sqrt(math.pi * closing) * (math.sqrt(start) + math.sqrt(end)))
    return (1 / late - 1 / early) / (end - start) / transient, 1.1 / math.sqrt(molecules * (early - late) / density)


def rates(program: Program, quick: bool) -> Outcome:
    outcome = Outcome("reaction probability p", "rate constant (µm³/s)", "xy")
    curve = [10 ** (n / 10 - 2) for n in range(41)]
    series = Series("measured", [], [], [], [lattice_rate(at) for at in curve], curve)
    for probability in (1, 10) if quick else (0.01, 0.1, 0.3, 1, 2, 10, 100):
        rate, error = measure_rate(program, probability, 50000 if quick or probability > 10 else 150000)
        ratio = rate / lattice_rate(probability)
        outcome.findings.append(Finding(f"p = {probability}: k / theory", ratio, error, 1, wrong_rate(probability)))
        series.x.append(probability)
        series.y.append(rate)
        series.errors.append(rate * error)
    outcome.series.append(series)
    return outcome

"""The period of MinD and MinE in E. coli, against Smoldyn's on the same model."""

import importlib.util
import itertools
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from validation.findings import Finding, Outcome, Series
from validation.runner import Program

ROW = 0.5  # s
# The period and its standard error in seconds, as smoldyn_period() measured them with Smoldyn 2.73.
RECORDED = (42.34, 1.01)
SMOLDYN_END = 300
# The scatter of one swing's duration in that run, in seconds. A short run has too few swings to tell its own.
SWING_SCATTER = 1.75
# A swing is over once the difference between the halves has passed this share of its standard deviation.
THRESHOLD = 0.7

# sbml-models/min.xml, in micrometres and seconds. The front of every panel faces the cytoplasm.
SMOLDYN_MODEL = """
dim 3
random_seed 1
boundaries 0 -2.1 2.1
boundaries 1 -0.6 0.6
boundaries 2 -0.6 0.6
species ADP ATP E D DE
difc ADP 2.5
difc ATP 2.5
difc E 2.5
difc D(front) 0.01
difc DE(front) 0.01
time_start 0
time_stop {end}
time_step 0.002
boxsize 0.1
start_surface membrane
action all both reflect
rate ATP fsoln front 0.025 D
panel cyl -1.5 0 0 1.5 0 0 -0.5 20 20 side
panel hemi -1.5 0 0 -0.5 1 0 0 20 10 left
panel hemi 1.5 0 0 -0.5 -1 0 0 20 10 right
neighbors side left right
neighbors left side
neighbors right side
end_surface
start_compartment cytoplasm
surface membrane
point 0 0 0
end_compartment
reaction recruit ATP(fsoln) + D(front) -> D(front) + D(front) 0.0015
reaction recruit2 ATP(fsoln) + DE(front) -> D(front) + DE(front) 0.0015
reaction bind E(fsoln) + D(front) -> DE(front) 0.093
reaction hydrolyse DE(front) -> ADP(fsoln) + E(fsoln) 0.7
reaction exchange ADP -> ATP 1
compartment_mol 2000 ADP cytoplasm
compartment_mol 2000 ATP cytoplasm
compartment_mol 1400 E cytoplasm
output_files left.txt right.txt
cmd i 0 {end} {row} molcountinbox -3 0 -1 1 -1 1 left.txt
cmd i 0 {end} {row} molcountinbox 0 3 -1 1 -1 1 right.txt
end_file
"""


def period_of(times: list[float], difference: list[float]) -> tuple[float, float]:
    """Twice the mean time between the reversals of a signal about zero, and its standard error."""
    threshold = THRESHOLD * statistics.pstdev(difference[len(difference) // 4 :])
    reversals, side, crossing = [], 0.0, 0.0
    for (earlier, before), (later, after) in itertools.pairwise(zip(times, difference, strict=True)):
        if before * after <= 0 and before != after:
            crossing = earlier + (later - earlier) * before / (before - after)
        if abs(after) > threshold and after * side <= 0:
            reversals += [crossing] if side else []
            side = after
    swings = [later - earlier for earlier, later in itertools.pairwise(reversals)]
    if len(swings) < 2:
        return 0, SWING_SCATTER
    scatter = statistics.stdev(swings) if len(swings) >= 10 else SWING_SCATTER
    return 2 * statistics.mean(swings), 2 * scatter / math.sqrt(len(swings))


def smoldyn_period(end: float = SMOLDYN_END) -> tuple[float, float]:
    """Takes about six minutes. Smoldyn runs in a process of its own, since it prints from C."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "min.txt").write_text(SMOLDYN_MODEL.format(end=end, row=ROW))
        script = "import sys, smoldyn._smoldyn as core; core.Simulation(sys.argv[1], 'qw').runSim()"
        subprocess.run([sys.executable, "-c", script, folder / "min.txt"], capture_output=True, check=True)
        left, right = (
            [[float(word) for word in line.split()] for line in (folder / f"{half}.txt").read_text().splitlines()]
            for half in ("left", "right")
        )
    return period_of([row[0] for row in left], [sum(a[4:]) - sum(b[4:]) for a, b in zip(left, right, strict=True)])


def hexcyte_period(program: Program, model: str | Path, end: float, *options: object) -> tuple[float, float]:
    halves = ["--region", "left=x<0", "--region", "right=x>0"]
    result = program.run(model, "-t", end, "-n", round(end / ROW), "--units", "count", *halves, *options)
    left, right = (
        [a + b for a, b in zip(result[f"MinD_bound@{half}"], result[f"MinDE_bound@{half}"], strict=True)]
        for half in ("left", "right")
    )
    return period_of(result["time"], [a - b for a, b in zip(left, right, strict=True)])


def oscillation(program: Program, quick: bool) -> Outcome:
    expected, peer_error = smoldyn_period() if not quick and importlib.util.find_spec("smoldyn") else RECORDED
    radii, end = ([35.0], 200) if quick else ([25.0, 16.6], 600)
    series = Series("hexcyte, against Smoldyn's line", radii, [], [], [expected] * len(radii))
    outcome = Outcome("voxel radius (nm)", "period (s)", x_ticks=radii, y_range=(0, 1.2 * expected), series=[series])
    for radius in radii:
        period, error = hexcyte_period(program, "min.xml", end, "--radius", f"{radius}nm")
        alternatives = {"no oscillation": 0, "a swing for a period": expected / 2}
        error = math.hypot(error, peer_error)
        outcome.findings.append(Finding(f"r = {radius:g} nm: period (s)", period, error, expected, alternatives))
        series.y.append(period)
        series.errors.append(error)
    return outcome

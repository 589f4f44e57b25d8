"""The spatial models: each completes a short lattice run, or is refused with its true cause."""

import json
import math
import sys
from pathlib import Path

from frame import Corpus, Outcome, Report, Run, Verdict

STEPS = 200
FEW = ("--molecules", 5000)  # which keeps the lattices coarse, and the check short
LEAST_RUNS = 30

DRAFT = "pre-release draft"
OPEN_MESH = "mesh is not closed"
# What is wrong with each file that cannot run, in words that its message must hold.
CAUSES = {
    "draft/cellorganizer_2014_cell1": DRAFT,
    "draft/membrane_diffusion": DRAFT,
    "draft/v084_transport": DRAFT,
    "draft/vcell_2014_csg": DRAFT,
    "draft/vcell_fish_skin": DRAFT,
    "draft/vcell_frap_binding": DRAFT,
    "libsbml/bc_domaintype": "names no compartment",
    "libsbml/create_and_write_L3V1V1": "no kinetic law",
    "libsbml/csg_homogeneous": "affine map",
    "libsbml/csg_rotation": "no compartment lies in the geometry",
    "libsbml/mesh_deflated": OPEN_MESH,
    "libsbml/mixed": "numSamples1 cannot be 0",
    "libsbml/read_l3v1v1": "no kinetic law",
    "libsbml/tensor": "coefficient is negative or not a finite number",
    "sme/parametric-three-compartments": OPEN_MESH,
    "sme/parametric-two-compartments": OPEN_MESH,
    "spec/analytic_3d": "'Cytosol' is empty",
    "spec/parametric_1dom": OPEN_MESH,
    "spec/parametric_2dom": "do not make whole points",
    "spec/sampledfield_3d": "samples, but holds 1255",
    "spec/sampledfield_asnt": "samples, but holds 1255",
    "vcell/cristae_201022999": "'ANT' is NaN",
    "vcell/tiny_spatial": "'s1' would have -",
    "vcell/y2021_cristae_201022999": "Voltage_Memb",
}


def name_of(path: Path) -> str:
    return f"{path.parent.name}/{path.stem}"


def judge_refusal(path: Path, run: Run) -> Outcome:
    cause = CAUSES.get(name_of(path))
    rightly = run.status in (1, 3, 4) and cause is not None and cause in run.errors
    return Outcome(Verdict.REFUSED if rightly else Verdict.FAILED, run.message())


def judge(corpus: Corpus, path: Path) -> Outcome:
    forecast = corpus.call("check", path, "-t", 1, "--json", *FEW, timeout=1200)
    if forecast.status != 0:
        return judge_refusal(path, forecast)
    plan = json.loads(forecast.output)
    time = f"{STEPS / max(plan['steps'], STEPS):.2g}"
    run = corpus.call("run", path, "-t", time, "-n", 2, "--seed", 1, "--units", "count", *FEW, timeout=1200)
    if run.status != 0:
        return judge_refusal(path, run)
    columns = run.columns()
    # Without species, the columns are the means of parameters, such as a coordinate.
    least = 0 if plan["species"] else -sys.float_info.max
    if len(columns.pop("time")) != 3 or not all(least <= n < math.inf for each in columns.values() for n in each):
        return Outcome(Verdict.FAILED, "a row is missing, or a count is negative or not finite")
    return Outcome(Verdict.PASSED, f"{len(plan['species'])} species, to time {time}")


def check(corpus: Corpus) -> Report:
    files = {name_of(path): path for path in sorted(corpus.need("spatial").glob("*/*.xml"))}
    outcomes = corpus.judge(files, lambda path: judge(corpus, path))
    bare = sum(outcome.detail.startswith("0 species") for outcome in outcomes.values())
    return Report(outcomes, (LEAST_RUNS + bare) / len(files), [f"{bare} of those that run hold a geometry alone"])

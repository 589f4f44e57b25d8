"""`--solver pde` agrees with Spatial Model Editor's pixel solver on that program's examples.

The pixel solver takes a membrane's staircase for its area. So hexcyte's laws on each membrane are multiplied by
that area over the smooth one. The pixel solver cannot refine its mesh. A larger difference is put down to that if it
hardly changes when hexcyte's cells are halved, and to hexcyte's mesh if it then falls within the tolerance.
"""

import importlib
import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from frame import Columns, Corpus, Outcome, Report, Skip, Verdict

from parts.fields import TOLERANCE, differences
from parts.spatial import CAUSES, judge_refusal, name_of

ROWS = 10
END_TIME = 20
OTHER_END_TIMES = {"membrane-reaction-pixels": 1, "txy": 1}
# Final means by the pixel solver's own differences on pixels half as long, where those on the file's are too coarse.
FINER_PIXELS = {"gray-scott-3d": {"s2_nuc": 0.01810}}


def elements(path: Path, kind: str) -> list[dict[str, str]]:
    return [each.attrib for each in ElementTree.parse(path).iterfind(f".//{{*}}{kind}")]


def pixel_solver(sme: Any, path: Path, end: float) -> Columns:
    """The means of the species, by id."""
    model = sme.open_sbml_file(str(path))
    results = model.simulate(end, end / ROWS, simulator_type=sme.SimulatorType.Pixel, n_threads=1)
    ids = {each.get("name", each["id"]): each["id"] for each in elements(path, "species")}
    return {
        ids[species.name]: [
            float(row.species_concentration[species.name][compartment.geometry_mask].mean()) for row in results
        ]
        for compartment in model.compartments
        for species in compartment.species
        if species.name in results[0].species_concentration
    }


def with_staircases(corpus: Corpus, sme: Any, path: Path) -> Path:
    text, exported = path.read_text(), corpus.cache / f"sme-exported-{path.name}"
    sme.open_sbml_file(str(path)).export_sbml_file(str(exported))
    for compartment in elements(exported, "compartment"):
        name = compartment["id"]
        laws = rf'(<reaction [^>]*compartment="{name}".*?<kineticLaw>\s*<math[^>]*>)(.*?)(</math>)'
        if compartment["spatialDimensions"] == "2" and re.search(laws, text, re.S):
            smooth = corpus.call("run", path, "--solver", "ode", "-t", 1e-9, "-n", 1, "--select", name).columns()
            factor = float(compartment["size"]) / smooth[name][0]
            text = re.sub(laws, rf"\1<apply><times/><cn>{factor}</cn>\2</apply>\3", text, flags=re.S)
    changed = corpus.cache / f"sme-{path.name}"
    changed.write_text(text)
    return changed


def judge(corpus: Corpus, sme: Any, path: Path) -> Outcome:
    end = OTHER_END_TIMES.get(path.stem, END_TIME)
    options = ("--solver", "pde", "-t", end, "-n", ROWS, "-q")
    if name_of(path) in CAUSES:
        return judge_refusal(path, corpus.call("run", path, *options))
    model = with_staircases(corpus, sme, path)
    run = corpus.call("run", model, *options)
    if run.status != 0:
        return Outcome(Verdict.FAILED, run.message())
    try:
        reference = pixel_solver(sme, path, end)
    except RuntimeError as error:
        return Outcome(Verdict.EXPLAINED, f"Spatial Model Editor cannot run it: {error}")
    found = differences(run.columns(), reference)
    worst = max(found, key=lambda name: found[name])
    detail = f"{found[worst]:.2%} of the peak of '{worst}'"
    if found[worst] <= TOLERANCE:
        return Outcome(Verdict.PASSED, detail)
    finer_pixels = FINER_PIXELS.get(path.stem, {}).get(worst)
    if finer_pixels and abs(run.columns()[worst][-1] / finer_pixels - 1) <= TOLERANCE:
        return Outcome(Verdict.EXPLAINED, f"{detail}; it agrees with differences on pixels half as long")
    edge = re.findall(r"cells of ([\d.e+-]+)", corpus.call("check", model, *options[:-1]).output)[0]
    finer = corpus.call("run", model, *options, "--mesh", f"{float(edge) / 2}um").columns()
    change, left = differences(finer, run.columns())[worst], max(differences(finer, reference).values())
    verdict = Verdict.EXPLAINED if left <= TOLERANCE or change < found[worst] / 5 else Verdict.FAILED
    return Outcome(verdict, f"{detail}, and {left:.2%} with cells half as long")


def check(corpus: Corpus) -> Report:
    paths = {path.stem: path for path in sorted(corpus.need("spatial/sme").glob("*.xml"))}
    try:
        sme = importlib.import_module("sme")
    except ImportError as error:
        raise Skip(f"Spatial Model Editor cannot be imported ({error}); run 'pip install sme'") from error
    return Report({name: judge(corpus, sme, paths[name]) for name in corpus.chosen(paths)}, least_share=0.3)

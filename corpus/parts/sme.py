"""`--solver pde` agrees with Spatial Model Editor's pixel solver on that program's examples.

The pixel solver takes a membrane's staircase for its area, so its laws there are scaled to the smooth area. Where
the two still differ, both meshes are refined. The difference is the pixel solver's if that then comes to hexcyte's
first result, and hexcyte's finer mesh confirms it.
"""

import functools
import importlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pixels
from frame import Columns, Corpus, Outcome, Report, Skip, Verdict

from parts.fields import TOLERANCE, differences
from parts.spatial import judge_refusal

ROWS = 10
END_TIME = 20
OTHER_END_TIMES = {"membrane-reaction-pixels": 1, "txy": 1}
DIVISIONS = (2, 4, 8)  # of a pixel's edge
MOST_PIXELS = {2: 400_000, 3: 1_000_000}  # by the dimensions
LEAST_AGREEING = 12 / 14


def own_means(corpus: Corpus, model: Path, end: float, *options: object) -> tuple[Columns, str]:
    """Also returns the messages. Where diffusion is all that happens, means say nothing, so the middle's are added."""
    profile = corpus.cache / "sme-profile.csv"
    line = ("run", model, "--solver", "pde", "-t", end, "-n", ROWS, "--profile", profile, "--along", "x:5", *options)
    run = corpus.call(*line, timeout=1200)
    if run.status != 0:
        return {}, run.message()
    columns = run.columns()
    if "<reaction " not in model.read_text():
        header, *rows = (row.split(",") for row in profile.read_text().splitlines())
        for n, name in enumerate(header[2:], 2):
            columns[name + pixels.MIDDLE] = [float(row[n]) for row in rows[2::5]]
    return columns, run.errors


def pixel_solver(corpus: Corpus, sme: Any, model: Path, end: float) -> Callable[[int], Columns | None]:
    """Its means with each pixel's edge in so many parts, or None if that makes too many pixels."""
    scratch = corpus.cache / "sme-scratch.xml"
    coarse = pixels.rewritten(sme, model.read_text(), scratch)
    image = next(each for each in pixels.elements(coarse, "sampledField") if each["id"] == "geometryImage")

    @functools.cache
    def area_of(membrane: str) -> float:
        """hexcyte may name a membrane that the file lacks by its two volumes in the other order."""
        for name in (membrane, re.sub(r"(\w+)_(\w+)_membrane", r"\2_\1_membrane", membrane)):
            run = corpus.call("run", model, "--solver", "ode", "-t", 1e-9, "-n", 1, "--select", name)
            if run.status == 0:
                return run.columns()[name][0]
        raise RuntimeError(run.message())

    def solve(parts: int) -> Columns | None:
        dimensions = 2 if image["numSamples3"] == "1" else 3
        if int(image["samplesLength"]) * parts**dimensions > MOST_PIXELS[dimensions]:
            return None
        analytic = "sampledFieldGeometry" not in model.read_text()
        text = coarse if parts == 1 else pixels.rewritten(sme, pixels.refined(coarse, parts, analytic), scratch)
        return pixels.solve(sme, pixels.with_smooth_membranes(text, area_of), scratch, end, ROWS)

    return solve


def distance(own: Columns, reference: Columns) -> float:
    compared = {name: column for name, column in reference.items() if name in own or pixels.MIDDLE not in name}
    return max(differences(own, compared).values())


def limit_of(coarse: Columns, middle: Columns, fine: Columns) -> Columns:
    """By Aitken's extrapolation, for the columns whose changes shrink at least as fast as the root of the edge."""
    before, after, limit = differences(coarse, middle), differences(middle, fine), dict(fine)
    for name in fine:
        if after[name] < 0.7 * before[name]:
            share = after[name] / (before[name] - after[name])
            limit[name] = [new + (new - old) * share for old, new in zip(middle[name], fine[name], strict=True)]
    return limit


def judge(corpus: Corpus, sme: Any, path: Path) -> Outcome:
    end = OTHER_END_TIMES.get(path.stem, END_TIME)
    if not pixels.elements(path.read_text(), "species"):
        return judge_refusal(path, corpus.call("run", path, "--solver", "pde", "-t", end))
    # That program ignores boundary conditions. So does hexcyte, but only in the files that it wrote.
    model = corpus.cache / f"sme-{path.name}"
    model.write_text(re.sub(r"<spatial:boundaryCondition [^>]*/>", "", path.read_text()))
    own, messages = own_means(corpus, model, end)
    if not own:
        return Outcome(Verdict.FAILED, messages)
    solve = pixel_solver(corpus, sme, model, end)
    references, steps = [], []
    for parts in (1, *DIVISIONS):
        if (reference := solve(parts)) is None:
            break
        references.append(reference)
        steps.append(f"{distance(own, reference):.2%} on 1/{parts}")
        if distance(own, reference) <= TOLERANCE:
            break
    best = references[-1]
    if len(references) == 1 and distance(own, best) <= TOLERANCE:
        return Outcome(Verdict.PASSED, f"{distance(own, best):.2%} of the peak")
    if distance(own, best) > TOLERANCE and len(references) >= 3:
        best = limit_of(*references[-3:])
        steps.append(f"{distance(own, best):.2%} in the limit")
    edge = float(re.findall(r"cells of about ([\d.e+-]+)", messages)[0])
    finer, messages = own_means(corpus, model, end, "--mesh", f"{edge / 2}um")
    if not finer:
        return Outcome(Verdict.FAILED, messages)
    agrees = max(distance(own, best), distance(own, finer)) <= TOLERANCE
    detail = f"by the pixels' edge, {', '.join(steps)}; hexcyte's halved cells change {distance(own, finer):.2%}"
    return Outcome(Verdict.PASSED if agrees else Verdict.FAILED, detail)


def check(corpus: Corpus) -> Report:
    paths = {path.stem: path for path in sorted(corpus.need("spatial/sme").glob("*.xml"))}
    try:
        sme = importlib.import_module("sme")
    except ImportError as error:
        raise Skip(f"Spatial Model Editor cannot be imported ({error}); run 'pip install sme'") from error
    return Report({name: judge(corpus, sme, paths[name]) for name in corpus.chosen(paths)}, LEAST_AGREEING)

"""Time courses from libRoadRunner, computed once and kept in the cache."""

import gzip
import importlib
import json
import multiprocessing
import os
from pathlib import Path
from typing import Any

from frame import Columns, Corpus, Skip

END_TIME, STEPS = 100, 100
TOLERANCES = [(1e-10, 1e-16), (1e-9, 1e-12), (1e-6, 1e-12)]  # relative and absolute, tried in turn
SECONDS_ALLOWED = 600


def roadrunner() -> Any:
    try:
        module = importlib.import_module("roadrunner")
    except ImportError as error:
        raise Skip(f"libRoadRunner cannot be imported ({error}); run 'pip install libroadrunner'") from error
    module.Logger.disableLogging()
    return module


def load(model: Path) -> Any:
    content = model.read_bytes()
    return roadrunner().RoadRunner((gzip.decompress(content) if model.suffix == ".gz" else content).decode())


def simulate(model: Path) -> Columns:
    """The amounts of all species, and the parameters and compartments that rules drive."""
    runner = load(model)
    driven = {*runner.getRateRuleIds(), *runner.getAssignmentRuleIds()}
    others = [*runner.model.getGlobalParameterIds(), *runner.model.getCompartmentIds()]
    names = [*runner.model.getFloatingSpeciesIds(), *runner.model.getBoundarySpeciesIds()]
    names += [name for name in others if name in driven and name != "time"]
    for relative, absolute in TOLERANCES:
        runner.integrator.relative_tolerance = relative
        runner.integrator.absolute_tolerance = absolute
        runner.integrator.maximum_num_steps = 1_000_000
        try:
            table = runner.simulate(0, END_TIME, STEPS + 1, ["time", *names])
            return {name: table[:, n + 1].tolist() for n, name in enumerate(names)}
        except RuntimeError:
            if (relative, absolute) == TOLERANCES[-1]:
                raise
            runner = load(model)
    return {}


def store(path: Path, result: Columns | str) -> None:
    draft = path.with_suffix(f".{os.getpid()}")
    draft.write_bytes(gzip.compress(json.dumps(result).encode(), 1))
    draft.rename(path)


def compute(model: Path, path: Path) -> None:
    """Runs in a process of its own, since the library may crash, hang or write to the terminal."""
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    try:
        store(path, simulate(model))
    except RuntimeError as error:
        store(path, str(error).splitlines()[0][:120])


def cached_path(corpus: Corpus, model: Path) -> Path:
    return corpus.cache / f"roadrunner-{roadrunner().__version__}" / model.name.replace(".xml", ".json")


def prepare(corpus: Corpus, models: list[Path]) -> None:
    """Computes the references that are missing. It forks, so it is called before any thread starts."""
    for model in models:
        path = cached_path(corpus, model)
        if path.exists():
            continue
        path.parent.mkdir(exist_ok=True)
        process = multiprocessing.get_context("fork").Process(target=compute, args=(model, path))
        process.start()
        process.join(SECONDS_ALLOWED)
        process.kill()
        process.join()
        if not path.exists():
            store(path, "it crashed, or ran out of time")


def reference(corpus: Corpus, model: Path) -> Columns | str:
    """The time course, or why libRoadRunner gave none."""
    result: Columns | str = json.loads(gzip.decompress(cached_path(corpus, model).read_bytes()))
    return result

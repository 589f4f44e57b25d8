"""The checks of BioSimulators' test suite that need no container. They read reports.h5 with biosimulators-utils.

The suite runs published archives, and derives others from one of them. Its package holds none, so two from its
repository serve.
"""

import importlib
import inspect
import json
import os
import tempfile
import warnings
import zipfile
from pathlib import Path
from typing import Any

from frame import Corpus, Outcome, Report, Skip, Verdict

SPECIFICATION = Path(__file__).resolve().parents[2] / "biosimulators.json"
ARCHIVES = ("Elowitz-Nature-2000-Repressilator.omex", "Vilar-PNAS-2002-minimal-circardian-clock-discrete-SSA.omex")
MODULES = ("combine_archive", "log", "results_report", "sedml")


def load(name: str) -> Any:
    try:
        return importlib.import_module(f"biosimulators_test_suite.{name}")
    except ImportError as error:
        raise Skip(f"the suite cannot be imported ({error}); see docs/biosimulators.md") from error


def specification() -> Any:
    """This release of the suite still looks for the former name of `outputDimensions`."""
    content = json.loads(SPECIFICATION.read_text())
    for algorithm in content["algorithms"]:
        algorithm["dependentDimensions"] = algorithm["outputDimensions"]
    return content


def published(archive: Path) -> Any:
    """The case that holds an archive to the results that it lists."""
    case = load("test_case.published_project").SimulatorCanExecutePublishedProject(filename=str(archive))
    with zipfile.ZipFile(archive) as members:
        return case.from_dict(json.loads(members.read("expected-results.json")))


def starting_at_zero(archive: Path, copy: Path) -> Path:
    """The suite derives archives only from a time course whose output starts at 0."""
    with zipfile.ZipFile(archive) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'outputStartTime="400"', b'outputStartTime="0"'))
    return copy


def judge(corpus: Corpus, case: Any) -> Outcome:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", load("warnings").TestCaseWarning)
        try:
            case.eval(specification(), folder, cli=str(corpus.program))
        except load("exceptions").SkippedTestCaseException as reason:
            # The suite also skips the optional features that fail. Its 3D plots need results by position.
            verdict = Verdict.EXPLAINED if "3DPlots" in type(case).__name__ else Verdict.FAILED
            return Outcome(verdict, f"skipped: {reason}")
        except Exception as error:
            return Outcome(Verdict.FAILED, str(error))
    return Outcome(Verdict.FAILED, str(caught[0].message)) if caught else Outcome(Verdict.PASSED)


def kinds_in(module: Any) -> dict[str, Any]:
    classes = inspect.getmembers(module, inspect.isclass)
    return {name: kind for name, kind in classes if kind.__module__ == module.__name__ and not inspect.isabstract(kind)}


def check(corpus: Corpus) -> Report:
    # Otherwise the suite would send each log to a web service.
    os.environ["RUNBIOSIMULATIONS_API_ENDPOINT"] = ""
    archives = [corpus.need("omex") / name for name in ARCHIVES]
    basis = published(starting_at_zero(archives[0], corpus.cache / "basis.omex"))
    cases = {
        name: kind(published_projects_test_cases=[basis])
        for module in MODULES
        for name, kind in kinds_in(load(f"test_case.{module}")).items()
    }
    cases |= {archive.stem: published(archive) for archive in archives}
    return Report({name: judge(corpus, cases[name]) for name in corpus.chosen(cases)}, least_share=0)

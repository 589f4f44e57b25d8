"""The COMBINE archives: each runs or is refused with its cause, and the deterministic ones agree with libRoadRunner.

The reference reads the SED-ML on its own, as far as these archives need it, and fails on anything else.
"""

import csv
import functools
import math
import operator
import posixpath
import re
import tempfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import peer
from frame import Corpus, Outcome, Report, Verdict

TOLERANCE = 1e-6  # of a column's largest value
DETERMINISTIC = {"KISAO:0000019"}
CAUSES = {"BIOMD0000000297_fig3_sedml": "downloads nothing", "Lotka-Volterra": "urn:sedml:language:smoldyn"}
OPERATORS = {"plus": operator.add, "minus": operator.sub, "times": operator.mul, "divide": operator.truediv}


def tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def evaluate(element: Element, values: dict[str, float]) -> float:
    if tag(element) == "apply":
        operands = [evaluate(operand, values) for operand in element[1:]]
        return float(functools.reduce(OPERATORS[tag(element[0])], operands))
    text = (element.text or "").strip()
    return values[text] if tag(element) == "ci" else float(text)


class Reference:
    def __init__(self, archive: Path, location: str) -> None:
        self.archive, self.location = archive, location
        with zipfile.ZipFile(archive) as members:
            self.root = ElementTree.fromstring(members.read(location))

    def find(self, group: str, name: str) -> Element:
        return self.root.findall(f"{{*}}listOf{group}/*[@id='{name}']")[0]

    def is_deterministic(self) -> bool:
        return {algorithm.get("kisaoID") for algorithm in self.root.findall(".//{*}algorithm")} <= DETERMINISTIC

    def sbml(self, model: Element) -> bytes:
        location = posixpath.normpath(posixpath.join(posixpath.dirname(self.location), model.attrib["source"]))
        with zipfile.ZipFile(self.archive) as members:
            root = ElementTree.fromstring(members.read(location))
        namespace = root.tag[1:].partition("}")[0]
        for change in model.findall("{*}listOfChanges/*"):
            path, attribute = change.attrib["target"].removeprefix("/sbml:sbml/").split("/@")
            root.findall(path, {"sbml": namespace})[0].set(attribute, change.attrib["newValue"])
        for parent in root.findall(".//*"):
            parent[:] = [child for child in parent if tag(child) not in ("notes", "annotation")]
        for element in root.iter():
            # libSBML wants default namespaces, which ElementTree does not write.
            if tag(element) in ("sbml", "math"):
                element.set("xmlns", element.tag[1:].partition("}")[0])
            element.tag = tag(element)
        return bytes(ElementTree.tostring(root))

    def observe(self, task: Element, variable: Element) -> list[float]:
        if task.findall(".//{*}listOfChanges/*") or task.get("resetModel") == "false":
            raise NotImplementedError("the reference repeats only what is the same")
        if tag(task) == "repeatedTask":
            (subtask,), (counter,) = task.findall(".//{*}subTask"), task.findall(".//{*}uniformRange")
            once = self.observe(self.find("Tasks", subtask.attrib["task"]), variable)
            return once * (int(counter.attrib["numberOfPoints"]) + 1)
        model = self.find("Models", task.attrib["modelReference"])
        course = self.find("Simulations", task.attrib["simulationReference"]).attrib
        name = re.findall(r"@id='(\w+)'", variable.attrib["target"])[-1] if "target" in variable.attrib else "time"
        times = tuple(float(course[key]) for key in ("initialTime", "outputStartTime", "outputEndTime"))
        return simulate(self.sbml(model), name, times, int(course.get("numberOfPoints") or course["numberOfSteps"]))

    def generate(self, name: str) -> list[float]:
        generator = self.find("DataGenerators", name)
        series = {
            variable.attrib["id"]: self.observe(self.find("Tasks", variable.attrib["taskReference"]), variable)
            for variable in generator.findall(".//{*}variable")
        }
        constants = {each.attrib["id"]: float(each.attrib["value"]) for each in generator.findall(".//{*}parameter")}
        rows = (dict(zip(series, row, strict=True)) for row in zip(*series.values(), strict=True))
        return [evaluate(generator.findall("{*}math/*")[0], constants | row) for row in rows]

    def tables(self) -> dict[str, list[list[float]]]:
        """By output. A plot has each of its generators once."""
        tables = {}
        for output in self.root.findall("{*}listOfOutputs/*"):
            keys = ("dataReference", "xDataReference", "yDataReference", "zDataReference")
            names = [item.attrib[key] for item in output.iter() for key in keys if key in item.attrib]
            tables[output.attrib["id"]] = list(
                map(self.generate, names if tag(output) == "report" else dict.fromkeys(names))
            )
        return tables


@functools.cache
def compiled(sbml: bytes) -> bytes:
    return bytes(peer.roadrunner().RoadRunner(sbml.decode()).saveStateS())


def simulate(sbml: bytes, name: str, times: tuple[float, ...], steps: int) -> list[float]:
    initial, start, end = times
    runner = peer.roadrunner().RoadRunner()
    runner.loadStateS(compiled(sbml))
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = peer.TOLERANCES[0]
    runner.integrator.maximum_num_steps = 1_000_000
    species = [*runner.model.getFloatingSpeciesIds(), *runner.model.getBoundarySpeciesIds()]
    selection = f"[{name}]" if name in species and not runner.getHasOnlySubstanceUnits(name) else name
    if start > initial:
        runner.simulate(initial, start, 2)
    return [float(row[0]) for row in runner.simulate(start, end, steps + 1, [selection])]


def read_table(path: Path) -> list[list[float]]:
    header, *rows = csv.reader(path.read_text().splitlines())
    return [[float(row[n]) for row in rows] for n, name in enumerate(header) if name != "run"]


def judge_results(reference: Reference, results: Path) -> Outcome:
    if not reference.is_deterministic():
        outputs = [output.attrib["id"] for output in reference.root.findall("{*}listOfOutputs/*")]
        values = [value for name in outputs for column in read_table(results / f"{name}.csv") for value in column]
        sound = bool(values) and all(math.isfinite(value) and value >= 0 for value in values)
        return Outcome(Verdict.PASSED if sound else Verdict.FAILED, f"stochastic; {len(values)} values")
    errors = [
        abs(found - right) / scale
        for name, table in reference.tables().items()
        for ours, theirs in zip(read_table(results / f"{name}.csv"), table, strict=True)
        for scale in [max(map(abs, theirs)) or 1]
        for found, right in zip(ours, theirs, strict=True)
    ]
    verdict = Verdict.PASSED if all(error <= TOLERANCE for error in errors) else Verdict.FAILED
    return Outcome(verdict, f"{len(errors)} values, within {max(errors):.1e} of libRoadRunner")


def master(archive: Path) -> str:
    with zipfile.ZipFile(archive) as members:
        entries = ElementTree.fromstring(members.read("manifest.xml"))
    (location,) = (entry.attrib["location"] for entry in entries if entry.get("master", "").lower() == "true")
    return posixpath.normpath(location)


def judge(corpus: Corpus, archive: Path) -> Outcome:
    with tempfile.TemporaryDirectory() as results:
        run = corpus.call("run", archive, "-o", results, "--seed", 1)
        if run.status == 0:
            return judge_results(Reference(archive, master(archive)), Path(results))
    cause = CAUSES.get(archive.stem)
    return run.failure() if cause and cause in run.errors else Outcome(Verdict.FAILED, run.message())


def check(corpus: Corpus) -> Report:
    peer.roadrunner()
    archives = {path.stem: path for path in sorted(corpus.need("omex").glob("*.omex"))}
    # One at a time, since libRoadRunner is not made for threads.
    return Report({name: judge(corpus, archives[name]) for name in corpus.chosen(archives)}, least_share=0)

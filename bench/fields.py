"""`--solver pde` against VCell's finite-volume solver, and on two cores."""

import csv
import importlib.util
import io
import math
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from bench.timing import Bench, print_table
from validation.runner import launcher

Means = dict[str, list[float]]
ROWS = 20
LOOSE = 1e-3  # the relative tolerance that VCell gets; its default is 1e-7
TOLERANCES = (1e-3, 1e-4, 1e-5)  # hexcyte takes the first at which its error is no larger
TIGHT = 1e-6  # the error of each solver is measured against its own run at this one
PARALLEL_MODEL = "6436213"


def references(data: Path) -> Iterator[tuple[str, bytes, float]]:
    """The name, text and end time of each model that has a reference."""
    with (data / "vcell" / "applications.csv").open(newline="") as table:
        for row in csv.DictReader(table):
            if (data / "vcell" / "reference" / row["member"].replace(".xml", ".csv")).exists():
                with zipfile.ZipFile(data / "vcell" / row["archive"]) as archive:
                    yield row["member"].split("_")[1], archive.read(row["member"]), float(row["end_time"])


def timed(line: list[object]) -> tuple[float, str]:
    """Processor seconds, and the output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(list(map(str, line)), capture_output=True, text=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def run_vcell(setup: Path, end: float, tolerance: float) -> tuple[float, Means]:
    """The time is that of the solver alone. Its absolute tolerance, 1e-9, is lowered with the relative one."""
    text = setup.read_text()
    text = re.sub(r"(SUNDIALS_PDE_SOLVER) .*", rf"\1 {tolerance} {tolerance * 1e-8} {end / ROWS}", text)
    text = re.sub(r"TIME_STEP .*", f"TIME_STEP {end / ROWS}", re.sub(r"ENDING_TIME .*", f"ENDING_TIME {end}", text))
    setup.write_text(text)
    script = (
        "import sys, time, pyvcell_fvsolver as solver; start = time.process_time(); solver.solve(*sys.argv[1:4]);"
        "open(sys.argv[3] + '/seconds', 'w').write(str(time.process_time() - start))"
    )
    with tempfile.TemporaryDirectory() as folder:
        timed([sys.executable, "-c", script, setup, setup.with_suffix(".vcg"), folder])
        with importlib.import_module("h5py").File(next(Path(folder).glob("*.hdf5"))) as results:
            rows = results["PostProcessing/VariableStatistics"]
            names = [rows.attrs[f"comp_{n}_name"].decode() for n in range(len(rows["time000000"]))]
            means = {
                name.removesuffix("_average"): [float(rows[row][n]) for row in sorted(rows)]
                for n, name in enumerate(names)
                if name.endswith("_average")
            }
        return float((Path(folder) / "seconds").read_text()), means


def own_line(bench: Bench, model: Path, end: float, *options: object) -> list[object]:
    return [bench.program.path, "run", model, "--solver", "pde", "-t", end, "-n", ROWS, "-q", *options]


def run_own(bench: Bench, model: Path, end: float, edge: float, tolerance: float) -> tuple[float, Means]:
    """The time is that of the whole program, which reads the model and makes the mesh too."""
    seconds, output = timed(own_line(bench, model, end, "--threads", 1, "--mesh", f"{edge}m", "--tolerance", tolerance))
    header, *rows = csv.reader(io.StringIO(output))
    return seconds, {name: [float(row[n]) for row in rows] for n, name in enumerate(header)}


def error_of(means: Means, tight: Means) -> float:
    """The largest difference, as a share of that species' peak."""
    return max(
        max(abs(one - other) for one, other in zip(means[name], column, strict=True)) / (max(map(abs, column)) or 1)
        for name, column in tight.items()
    )


def vcell_mesh(setup: Path, text: str) -> tuple[list[int], float]:
    """Its points on each axis, and the mean distance between them in metres."""
    geometry = setup.with_suffix(".vcg").read_text()
    sides, points = (re.findall(rf"^{word} (.*)", geometry, re.M)[0].split() for word in ("size", "volumeSamples"))
    cell = math.prod(float(side) / (int(count) - 1) for side, count in zip(sides, points, strict=True))
    length = re.findall(r'lengthUnits="(\w+)"', text)[0]
    unit = re.findall(rf'<unitDefinition id="{length}".*?multiplier="([^"]*)" scale="([^"]*)"', text, re.S)[0]
    return list(map(int, points)), cell ** (1 / len(sides)) * float(unit[0]) * 10.0 ** int(unit[1])


def race(bench: Bench, folder: Path, text: str, end: float) -> tuple[str, float, float, float, float, float]:
    model = folder / "model.xml"
    model.write_text(text)
    convert = "import sys, pathlib, libvcell; libvcell.sbml_to_finite_volume_input(open(sys.argv[1]).read(), "
    timed([sys.executable, "-c", convert + "pathlib.Path(sys.argv[2]))", model, folder])
    setup = next(folder.glob("*.fvinput"))
    points, edge = vcell_mesh(setup, text)
    their_error = error_of(run_vcell(setup, end, LOOSE)[1], run_vcell(setup, end, TIGHT)[1])
    tight = run_own(bench, model, end, edge, TIGHT)[1]
    for tolerance in TOLERANCES:
        own_error = error_of(run_own(bench, model, end, edge, tolerance)[1], tight)
        if own_error <= their_error:
            break
    own, theirs = partial(run_own, bench, model, end, edge, tolerance), partial(run_vcell, setup, end, LOOSE)
    best = bench.best({"own": lambda: own()[0], "VCell": lambda: theirs()[0]})
    return " × ".join(map(str, points)), their_error, own_error, best["VCell"], best["own"], best["VCell"] / best["own"]


def vcell(bench: Bench) -> None:
    if not bench.data or not all(importlib.util.find_spec(name) for name in ("libvcell", "pyvcell_fvsolver", "h5py")):
        print("vcell: skipped; it needs --data, and 'pip install libvcell pyvcell-fvsolver h5py'\n")
        return
    ratios = []

    def rows(data: Path) -> Iterator[tuple[object, ...]]:
        for name, text, end in references(data):
            with tempfile.TemporaryDirectory() as folder:
                row = race(bench, Path(folder), text.decode(), end)
            ratios.append(row[-1])
            yield name, *row

    print_table(["Model", "Mesh", "VCell's error", "hexcyte's", "VCell, s", "hexcyte, s", "Ratio"], rows(bench.data))
    print(f"The median ratio is {statistics.median(ratios):.1f}.\n")


def fields_on_two_cores(bench: Bench) -> None:
    if not bench.data:
        print("fields_on_two_cores: skipped; it needs --data\n")
        return
    _, text, end = next(each for each in references(bench.data) if each[0] == PARALLEL_MODEL)
    with tempfile.NamedTemporaryFile(suffix=".xml") as model:
        Path(model.name).write_bytes(text)

        def wall_seconds(launch: list[str], threads: int) -> float:
            start = time.monotonic()
            timed([*launch, *own_line(bench, Path(model.name), end, "--threads", threads, "--mesh", "0.12um")])
            return time.monotonic() - start

        layouts = {"One core": ([], 1), "Two threads": ([], 2), "Two ranks": (launcher(2), 1)}
        best = bench.best({name: partial(wall_seconds, *layout) for name, layout in layouts.items()})
    print_table(["Layout", "Seconds", "Speed"], ((name, best[name], best["One core"] / best[name]) for name in best))

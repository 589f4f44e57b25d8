"""Real cells: membranes, few molecules, boundary conditions and local laws. Times are of the whole process."""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from bench.models import bare_min, vcell_models
from bench.peers import loads
from bench.speed import side_by_side
from bench.timing import WORKLOADS, Bench, print_table, processor_seconds
from validation.oscillation import RECORDED, hexcyte_period, smoldyn_period
from validation.runner import MODELS, Program, launcher

PUBLISHED = {
    "172076998": "-t 1 --molecules 2000 --radius 6.74nm",
    "95693624": "-t 0.5 --radius 5.76nm",
    "6436213": "-t 4 --molecules 20000",
}
MIN_END = 200


def list_workloads(bench: Bench, folder: Path) -> list[tuple[Path, str]]:
    own = [(bare_min(folder), "-t 20 --radius 20nm"), (MODELS / "cell.xml", "-t 10")]
    published = [
        (path, PUBLISHED[key]) for key, (path, _) in vcell_models(bench.data, folder).items() if key in PUBLISHED
    ]
    return [*own, *published, (MODELS / "mapk.xml", f"-t {3 * WORKLOADS['mapk'][1]:g}")]


def cells(bench: Bench) -> None:
    def seconds(program: Program, model: Path, options: str) -> float:
        return processor_seconds(partial(program.run, model, *options.split(), "--threads", 1))

    def rows(workloads: list[tuple[Path, str]]) -> Iterator[list[object]]:
        programs = [bench.program, *([bench.baseline] if bench.baseline else [])]
        for model, options in workloads:
            turns = [[seconds(program, model, options) for program in programs] for _ in range(bench.rounds)]
            row: list[object] = [f"{model.stem} {options}", *map(min, zip(*turns, strict=True))]
            if bench.baseline:
                ratios = [theirs / ours for ours, theirs in turns]
                row.append(f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})")
            yield row

    with tempfile.TemporaryDirectory() as folder:
        against = ["Baseline (s)", "Speed over the baseline"] if bench.baseline else []
        print_table(["Workload", "This build (s)", *against], rows(list_workloads(bench, Path(folder))))


def two_cores(bench: Bench) -> None:
    def clock(model: Path, options: str, launch: list[str] | None = None) -> Callable[[], float]:
        def measure() -> float:
            start = time.perf_counter()
            bench.program.run(model, *options.split(), launch=launch)
            return time.perf_counter() - start

        return measure

    def rows(cases: list[tuple[Path, str]]) -> Iterator[list[object]]:
        for model, options in cases:
            alone = clock(model, f"{options} --threads 1")
            contenders: dict[str, Callable[[], float]] = {
                "one": alone,
                "threads": clock(model, f"{options} --threads 2"),
                "ranks": clock(model, f"{options} --threads 1", launcher(2)),
                "apart": partial(side_by_side, alone),
            }
            one, *others = bench.best(contenders).values()
            yield [f"{model.stem} {options}", one, *(one / other for other in others)]

    with tempfile.TemporaryDirectory() as folder:
        cases = [(bare_min(Path(folder)), "-t 30 --radius 20nm"), (MODELS / "cell.xml", "-t 30")]
        cases.append((MODELS / "mapk.xml", "-t 0.5"))
        print_table(["Workload", "One thread (s)", "Speed on 2 threads", "2 ranks", "2 separate runs"], rows(cases))


def oscillation(bench: Bench) -> None:
    """Min with no option but its end time, against Smoldyn."""

    def row(name: str, run: Callable[[], tuple[float, float]]) -> list[object]:
        found: list[tuple[float, float]] = []
        seconds = processor_seconds(lambda: found.append(run()))
        return [name, seconds, "{:.1f} ± {:.1f}".format(*found[0])]

    def rows(model: Path, smoldyn: bool) -> Iterator[list[object]]:
        yield row("hexcyte", partial(hexcyte_period, bench.program, model, MIN_END, "--threads", 1))
        if smoldyn:
            yield row("Smoldyn", partial(smoldyn_period, MIN_END))
        yield ["Smoldyn, as recorded from a longer run", "", "{:.1f} ± {:.1f}".format(*RECORDED)]

    smoldyn = loads("smoldyn", "smoldyn._smoldyn")
    with tempfile.TemporaryDirectory() as folder:
        print_table([f"Min for {MIN_END} s", "Seconds", "Period (s)"], rows(bare_min(Path(folder)), smoldyn))

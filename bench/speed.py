"""Time a hop and memory, on one machine."""

import subprocess
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from bench.timing import WORKLOADS, Bench, last_number, print_table
from validation.runner import MODELS, cube, launcher

YARDSTICK_FLAGS = ["-O3", "-march=native", "-fopenmp"]


def build_yardstick(source: Path, folder: Path) -> Path:
    """Takes the program, or its C source."""
    if source.suffix != ".c":
        return source.resolve()
    for extra in (["-mprefer-vector-width=512"], []):
        line = ["cc", *YARDSTICK_FLAGS, *extra, str(source), "-o", str(folder / "yardstick")]
        if subprocess.run(line, check=not extra).returncode == 0:
            break
    return folder / "yardstick"


def workloads(bench: Bench) -> None:
    def rows(yardstick: Path | None) -> Iterator[list[object]]:
        for name, (arguments, _) in WORKLOADS.items():
            rival = {"yardstick": partial(last_number, yardstick, *arguments)} if yardstick else {}
            best = bench.best({"own": bench.hop(name), **rival})
            yield [name, best["own"], *([best["yardstick"], best["own"] / best["yardstick"]] if rival else [])]

    with tempfile.TemporaryDirectory() as folder:
        yardstick = build_yardstick(bench.yardstick, Path(folder)) if bench.yardstick else None
        print_table(["Workload", "ns a hop", *(["Yardstick", "Ratio"] if yardstick else [])], rows(yardstick))


def kernels(bench: Bench) -> None:
    flags = Path("/proc/cpuinfo").read_text().split()
    names = [name for name, flag in (("avx512", "avx512bw"), ("avx2", "avx2")) if flag in flags] + ["portable"]
    timings = ((load, bench.best({name: bench.hop(load, kernel=name) for name in names})) for load in ("mapk", "dense"))
    print_table(["ns a hop", *names], ([load, *best.values()] for load, best in timings))


def side_by_side(measure: Callable[[], float]) -> float:
    """The time a hop of two runs at once that share nothing, until the slower ends: about what ranks would get from
    the machine if messages were free."""
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(lambda _: measure(), range(2))) / 2


def parallel(bench: Bench) -> None:
    def rows() -> Iterator[list[object]]:
        cases: list[tuple[str, str, list[object]]] = [("mapk", "mapk", []), ("dense", "dense", [])]
        cases.append(("dense, in one tile", "dense", ["--size", cube(30), "-t", 0.02]))
        for label, name, options in cases:
            locks = [*options, "--threading", "voxel-lock", "-t", 0.002 if name == "mapk" or options else 5e-5]
            contenders: dict[str, Callable[[], float]] = {
                "one": bench.hop(name, *options),
                "threads": bench.hop(name, *options, "--threads", 2),
                "ranks": bench.hop(name, *options, launch=launcher(2)),
                "apart": partial(side_by_side, bench.hop(name, "-t", WORKLOADS[name][1] / 2, *options)),
                "one with locks": bench.hop(name, *locks),
                "locks": bench.hop(name, *locks, "--threads", 2),
            }
            one, *others = bench.best(contenders).values()
            yield [label, *(one / other for other in others)]

    columns = ["2 threads", "2 ranks", "2 separate runs", "voxel-lock, 1 thread", "voxel-lock, 2 threads"]
    print_table(["Speed over one thread", *columns], rows())


def memory(bench: Bench) -> None:
    def rows() -> Iterator[list[object]]:
        for label, model, options in (
            ("mapk", "mapk.xml", ["-t", 0.01]),
            ("MAPK, 2048³ at 2.5 nm", "mapk.xml", ["--size", cube(2048), "--radius", "2.5nm", "-t", 1e-4]),
            ("dense, 1024³", "dense.xml", ["--size", cube(1024), "-t", 2.1e-5]),
        ):
            summary = bench.program.run(model, *options, "-n", 1).summary
            molecules = sum(species["count"] for species in summary["species"])
            yield [label, f"{molecules:,.0f}", summary["peak_memory_bytes"] / 1e6, summary["time_split"]["set_up"]]

    print_table(["Model", "Molecules", "Peak memory (MB)", "Set-up (s)"], rows())


def enzyme_copies(copies: int, spread: float) -> str:
    """The enzyme workload's molecules, shared among copies of its network. From one copy to the next, D falls by the
    factor `spread`."""

    def reaction(name: str, takes: list[str], gives: list[str], rate: float) -> str:
        sides = ("".join(f'<speciesReference species="{one}"/>' for one in side) for side in (takes, gives))
        factors = "".join(f"<ci>{one}</ci>" for one in ["cell", *takes])
        law = f'<math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><cn>{rate}</cn>{factors}</apply></math>'
        lists = "<listOfReactants>{}</listOfReactants><listOfProducts>{}</listOfProducts>".format(*sides)
        return f'<reaction id="{name}" reversible="false">{lists}<kineticLaw>{law}</kineticLaw></reaction>'

    species = reactions = diffusion = ""
    for n in range(copies):
        e, s, es, p = (f"{name}{n}" for name in ("E", "S", "ES", "P"))
        for name, count in ((e, 9090), (s, 90910), (es, 0), (p, 0)):
            species += f'<species id="{name}" compartment="cell" initialAmount="{count // copies}"/>'
            diffusion += f'<diffusion species="{name}" value="{10 / spread**n}"/>'
        reactions += reaction(f"bind{n}", [e, s], [es], 1e-17 * copies)
        reactions += reaction(f"unbind{n}", [es], [e, s], 1) + reaction(f"convert{n}", [es], [e, p], 1)
    return (
        '<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model><annotation>'
        f'<settings xmlns="urn:hexcyte:settings:1" size="64x64x64" volume="909">{diffusion}</settings></annotation>'
        '<listOfUnitDefinitions><unitDefinition id="substance"><listOfUnits><unit kind="item"/></listOfUnits>'
        '</unitDefinition></listOfUnitDefinitions><listOfCompartments><compartment id="cell" size="9.09e-13"/>'
        f"</listOfCompartments><listOfSpecies>{species}</listOfSpecies><listOfReactions>{reactions}</listOfReactions>"
        "</model></sbml>"
    )


def growth(bench: Bench) -> None:
    def hop(model: Path, *options: object) -> float:
        return bench.program.run(model, *options, "-n", 1, "--threads", 1).nanoseconds_a_hop

    with tempfile.TemporaryDirectory() as folder:
        networks = {}
        for name, copies, spread in (("one", 1, 1.0), ("ten", 10, 1.0), ("unequal", 10, 1.3)):
            model = Path(folder) / f"{name}.xml"
            model.write_text(enzyme_copies(copies, spread))
            networks[name] = partial(hop, model, "-t", 0.5)
        tenfold = ["--set", "MAPK=2000", "--set", "MAPKK=500", "--set", "Pase=500", "-t", 0.01]
        few = partial(hop, MODELS / "diffusion.xml", "-t", 0.005)
        pairs: dict[str, tuple[Callable[[], float], Callable[[], float]]] = {
            "dense: 10 times the volume": (bench.hop("dense"), bench.hop("dense", "--size", cube(344), "-t", 1.4e-4)),
            "enzyme: 10 times the volume": (
                bench.hop("enzyme", "-t", 0.5),
                bench.hop("enzyme", "--size", cube(138), "--volume", 9113, "-t", 0.05),
            ),
            "mapk: 10 times the volume": (bench.hop("mapk"), bench.hop("mapk", "--size", cube(1034), "-t", 0.01)),
            "mapk: 10 times the molecules, on the same lattice": (
                bench.hop("mapk"),
                bench.hop("mapk", "--molecules", 1130000, "-t", 0.01),
            ),
            "mapk: 10 times the concentrations": (bench.hop("mapk"), bench.hop("mapk", *tenfold)),
            "the same, in a tenth of the volume": (
                bench.hop("mapk"),
                bench.hop("mapk", *tenfold, "--size", cube(222), "-t", 0.1),
            ),
            "enzyme: 10 times the species and reactions": (networks["one"], networks["ten"]),
            "the same, with ten values of D": (networks["one"], networks["unequal"]),
            "1,000 walkers: 960³ against 96³": (partial(few, "--size", cube(96), "--molecules", 1000), few),
        }
        timings = ((label, bench.best({"before": pair[0], "after": pair[1]})) for label, pair in pairs.items())
        rows = ([label, *best.values(), best["after"] / best["before"]] for label, best in timings)
        print_table(["Change", "ns a hop before", "after", "Ratio"], rows)

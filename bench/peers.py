"""Other simulators on the same models. Lengths are in micrometres and times in seconds."""

import contextlib
import ctypes
import importlib
import math
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from bench.timing import WORKLOADS, Bench, last_number, print_table
from validation.runner import launcher

Counts = dict[str, float]
Run = tuple[float, Counts]  # seconds of stepping, and the molecules at the end


@dataclass
class Network:
    """Steps of the form enzyme + substrate <-> complex -> enzyme + product."""

    name: str
    side: int
    radius: float
    diffusion: float
    counts: dict[str, int]
    steps: list[tuple[str, str, str, str, float, float, float]]
    share: float = 1  # of the workload's time

    @property
    def end(self) -> float:
        return self.share * WORKLOADS[self.name][1]

    @property
    def edges(self) -> list[float]:
        return [self.side * self.radius * pitch for pitch in (2, math.sqrt(3), math.sqrt(8 / 3))]

    @property
    def species(self) -> list[str]:
        return sorted({name for step in self.steps for name in step[:4]})


PER_NANOMOLAR = 1 / 0.602214
SLOW, FAST = (0.027 * PER_NANOMOLAR, 1.3, 1.5), (0.026 * PER_NANOMOLAR, 1.73, 15.0)
NETWORKS = [
    Network("enzyme", 64, 0.084947, 10, {"E": 9090, "S": 90910}, [("E", "S", "ES", "P", 0.01, 1, 1)]),
    Network(
        "mapk",
        480,
        0.01,
        1,
        {"MAPK": 75349, "MAPKK": 18837, "Pase": 18837},
        [
            ("MAPKK", "MAPK", "MAPK_MAPKK", "pMAPK", *SLOW),
            ("MAPKK", "pMAPK", "pMAPK_MAPKK", "ppMAPK", *FAST),
            ("Pase", "ppMAPK", "ppMAPK_Pase", "pMAPK", *SLOW),
            ("Pase", "pMAPK", "pMAPK_Pase", "MAPK", *FAST),
        ],
    ),
]


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    """Discards what a library's C code prints."""
    kept = {stream: os.dup(stream) for stream in (1, 2)}
    with open(os.devnull, "w") as nowhere:
        try:
            for stream in kept:
                os.dup2(nowhere.fileno(), stream)
            yield
        finally:
            ctypes.CDLL(None).fflush(None)
            for stream, copy in kept.items():
                os.dup2(copy, stream)
                os.close(copy)


def run_smoldyn(network: Network, steps: int) -> Run:
    core = importlib.import_module("smoldyn._smoldyn")
    lines = ["dim 3", "random_seed 1", f"species {' '.join(network.species)}", f"difc all {network.diffusion}"]
    lines += [f"boundaries {axis} 0 {edge} r" for axis, edge in enumerate(network.edges)]
    lines += ["time_start 0", f"time_stop {network.end * (1 - 1e-9)}", f"time_step {network.end / steps}"]
    # Its manual advises a list for each species.
    lines += [f"molecule_lists {' '.join(f'of{name}' for name in network.species)}"]
    lines += [f"mol_list {name} of{name}" for name in network.species]
    lines += [f"mol {count} {name} u u u" for name, count in network.counts.items()]
    for n, (enzyme, substrate, bound, product, binding, unbinding, turnover) in enumerate(network.steps):
        lines.append(f"reaction bind{n} {enzyme} + {substrate} -> {bound} {binding}")
        lines.append(f"reaction unbind{n} {bound} -> {enzyme} + {substrate} {unbinding}")
        lines.append(f"product_placement unbind{n} pgemmax 0.2")
        lines.append(f"reaction convert{n} {bound} -> {enzyme} + {product} {turnover}")
        lines.append(f"product_placement convert{n} irrev")
    with tempfile.TemporaryDirectory() as folder, silenced():
        path = Path(folder) / "model.txt"
        path.write_text("\n".join([*lines, "end_file", ""]))
        simulation = core.Simulation(str(path), "qt")
        simulation.updateSim()
        start = time.perf_counter()
        simulation.runSim()
        seconds = time.perf_counter() - start
        return seconds, {name: simulation.getMoleculeCount(name, core.MolecState.all) for name in network.species}


def run_ecell(network: Network) -> Run:
    core, spatiocyte = (importlib.import_module(f"ecell4_base.{name}") for name in ("core", "spatiocyte"))
    model = core.NetworkModel()
    species = {name: core.Species(name, network.radius, network.diffusion) for name in network.species}
    for one in species.values():
        model.add_species_attribute(one)
    limit = 6 * math.sqrt(2) * (1 / 0.256318 - 1) * 2 * network.diffusion * network.radius
    for *names, binding, unbinding, turnover in network.steps:
        enzyme, substrate, bound, product = (species[name] for name in names)
        intrinsic = 1 / (1 - binding / limit)
        model.add_reaction_rule(core.ReactionRule([enzyme, substrate], [bound], binding * intrinsic))
        model.add_reaction_rule(core.ReactionRule([bound], [enzyme, substrate], unbinding * intrinsic))
        model.add_reaction_rule(core.ReactionRule([bound], [enzyme, product], turnover))
    # Its layers lie across x, and its rows along z.
    edges = core.Real3(*reversed(network.edges))
    world = spatiocyte.World(edges, network.radius, core.GSLRandomNumberGenerator(1))
    world.bind_to(model)
    for name, count in network.counts.items():
        world.add_molecules(species[name], count)
    simulator = spatiocyte.Simulator(world, model)
    simulator.initialize()
    start = time.perf_counter()
    simulator.run(network.end)
    return time.perf_counter() - start, {name: world.num_molecules_exact(one) for name, one in species.items()}


def run_own(bench: Bench, network: Network, *options: object) -> Run:
    common = ["-t", network.end, "-n", 1, "--threads", 1, "--units", "count"]
    result = bench.program.run(f"{network.name}.xml", *common, *options)
    return result.summary["seconds"], {name: result[name][-1] for name in network.species}


def mass_action(bench: Bench, network: Network) -> Counts:
    result = bench.program.run(f"{network.name}.xml", "-t", network.end, "-n", 1, "--solver", "ode")
    name, count = next(iter(network.counts.items()))
    return {one: result[one][-1] * count / result[name][0] for one in network.species}


def is_right(counts: Counts, expected: Counts) -> bool:
    """Every species is within 3% and four Poisson standard errors of mass action."""
    return all(abs(counts[name] - value) <= 0.03 * value + 4 * math.sqrt(value + 1) for name, value in expected.items())


def longest_right_step(network: Network, expected: Counts) -> tuple[str, Run]:
    for steps in (2**n for n in range(13)):
        run = run_smoldyn(network, steps)
        if is_right(run[1], expected):
            break
    return f"Smoldyn, {steps} steps", run


def compare(bench: Bench, network: Network, rival: Callable[[Counts], tuple[str, Run]]) -> Iterator[list[object]]:
    expected = mass_action(bench, network)
    runs = [(f"hexcyte, r = {network.radius * 1000:.3g} nm", run_own(bench, network)), rival(expected)]
    if network.name == "mapk" and network.share == 1:
        runs.append(("hexcyte, r = 40 nm", run_own(bench, network, "--radius", "40nm")))
    for label, (seconds, counts) in runs:
        right = "yes" if is_right(counts, expected) else "NO"
        yield [f"{network.name}, {network.end:g} s", label, seconds, seconds / runs[0][1][0], right]


def same_lattice(network: Network, _: Counts) -> tuple[str, Run]:
    return "E-Cell4 Spatiocyte, the same radius", run_ecell(network)


def loads(package: str, module: str) -> bool:
    """Says why, if a peer cannot be run."""
    try:
        importlib.import_module(module)
    except ImportError as error:
        print(f"{package}, from PyPI, is left out: {error}.\n")
        return False
    return True


def peers(bench: Bench) -> None:
    smoldyn, ecell = loads("smoldyn", "smoldyn._smoldyn"), loads("ecell4-base", "ecell4_base.spatiocyte")

    def rows() -> Iterator[list[object]]:
        for network in NETWORKS if smoldyn else []:
            yield from compare(bench, network, partial(longest_right_step, network))
        for network in NETWORKS if ecell else []:
            brief = replace(network, share=0.05)
            yield from compare(bench, brief, partial(same_lattice, brief))

    if smoldyn or ecell:
        print_table(["Model", "Simulator", "Seconds", "Over hexcyte's", "Follows mass action"], rows())


def pspatiocyte(bench: Bench) -> None:
    def own(name: str) -> Callable[[], float]:
        options = ["-t", WORKLOADS[name][1], "-n", 1, "--threads", 1]
        return lambda: float(bench.program.run(f"{name}.xml", *options).summary["seconds"])

    def rows() -> Iterator[list[object]]:
        for name in WORKLOADS:
            before = own(name)()
            theirs = last_number(*launcher(1), bench.pspatiocyte, name)
            ours = min(before, own(name)())
            yield [name, ours, theirs, theirs / ours]

    if bench.pspatiocyte:
        print_table(["Workload", "hexcyte (s)", "pSpatiocyte (s)", "Ratio"], rows())

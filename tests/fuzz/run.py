"""Runs one fuzzer for some seconds, in a folder that keeps its corpus and what it finds.

usage: run.py PROGRAM FOLDER SECONDS [MORE_SEEDS...]
"""

import os
import re
import subprocess
import sys
from pathlib import Path

from support import program, sbml, sedml, shapes, spatial, stored_runs


def quantities(_folder):
    lines = [
        "run m.xml -t 30s -n 10 --radius 10nm --volume 1fL -D A=10µm²/s --set k=0.027/nM/s --seed 1",
        "check m.xml --json --size 8x8x8 --scan k=1:10:3:log --times 1,2min --select A,B --crowding 0.3",
        "annotate m.xml -o x.xml --thickness 1e-1um --molecules 1e4 --lattice fcc --scan A=5nM,1uM",
        "run m.xml --shape c=rod:4x1um@1,2,3 --shape n=a.tif:2 --shape sphere --membrane m=c:n --pixel 1x1x2nm",
        "resume x --max-wall 2h --checkpoint-every 1ms --threads 2",
    ]
    return [line.replace(" ", "\n") for line in lines]


def experiments(folder):
    s = sedml
    (folder / "model.xml").write_text(s.DECAY)
    edits = [
        s.change("k", "value", 2),
        f'<computeChange target="{s.target("A")}">{sbml.listed("Variables", [s.variable("B", None)])}'
        f'<listOfParameters><parameter id="p" value="1"/></listOfParameters>{sbml.math("B + p")}</computeChange>',
        '<addXML target="//sbml:listOfParameters"><newXML><parameter id="q" constant="true"/></newXML></addXML>',
        f'<changeXML target="{s.target("q")}"><newXML><parameter id="q" constant="true"/></newXML></changeXML>',
        f'<removeXML target="{s.target("q")}"/>',
    ]
    square = f'<functionalRange id="y" range="x">{sbml.math("x * x")}</functionalRange>'
    dose = s.set_value("A", "A + y", "initialAmount", [s.variable("A", None)])
    tasks = [
        s.task(),
        s.task("u", "n", "step"),
        s.repeated("r", [s.uniform("x", 1, 9, 2, "log"), square], [dose], reset=False),
        s.repeated("both", [s.vector("z", 1, 2)], [s.set_value("k", "z")], ["r", "u"]),
    ]
    seed = sbml.listed("AlgorithmParameters", ['<algorithmParameter kisaoID="KISAO:0000488" value="5"/>'])
    step = f'<oneStep id="step" step="1"><algorithm kisaoID="{s.GILLESPIE}">{seed}</algorithm></oneStep>'
    over = sbml.listed("AppliedDimensions", ['<appliedDimension target="r"/>'])
    generators = [
        *s.observed("both", "time", "A"),
        s.generator("mean", "B", s.variable("B", "r", 'dimensionTerm="KISAO:0000841" symbol="KISAO:0000836"', over)),
        s.generator("scaled", "A / max(A)", s.variable("A")),
    ]
    rich = s.document(
        models=[s.model(), s.model("n", "#m", edits)],
        simulations=[s.course(initial=1, start=2), step],
        tasks=tasks,
        generators=generators,
        outputs=[s.report(["mean", "scaled"]), s.plot(["A", "mean"], axes='<yAxis type="log10" min="1" max="9"/>')],
    )
    named = s.document(models=[s.model(source="urn:miriam:biomodels.db:model")])
    (folder / "data.csv").write_text("t,A\n0,1\n2,3\n")
    fitted = s.document(
        descriptions=[s.data("data.csv", {"x": "t", "y": {"columns": "A", "rows": 1}})],
        simulations=['<steadyState id="s"/>'],
        tasks=[s.task(), s.repeated("r", ['<dataRange id="q" sourceReference="x"/>'], [s.set_value("k", "q * y")])],
        generators=[
            *s.measured("x", "y"),
            *s.observed("r", "A"),
            s.generator("g", "v", '<variable id="v" target="#A"/>'),
        ],
    )
    bare = rich[: rich.index("<listOfOutputs>")] + "</sedML>"
    return [s.document(), rich, named, fitted, bare, s.archive({"a/e.sedml": named, "a/model.xml": s.DECAY})]


def tables(separator):
    texts = ["A\n1\n2\n", '\ufeff# note\r\nt, A ,"a ""b"",\nc"\r\n0,1e-3,x\r\n#N/A,NA\r\n,,\r\n2,"3",\r\n']
    return lambda _folder: [*(text.replace(",", separator) for text in texts), "t;A\n0,5;1\n1;2,5\n"]


def numl(_folder):
    rows = {0: {"A": 5, "B": 7}, 1: {"A": "NaN", "B": 8}, 4: {"A": 0.1, "B": 9}}
    return [sedml.numl(rows), sedml.numl(rows, tuples=True), sedml.numl({**rows, 1: {"B": 8}})]


def checkpoints(folder):
    model, saved = folder / "model.xml", folder / "seed.hxc"
    reactions = [("A + B -> C", "0.01 * A * B"), ("C -> A + B", "C / (1 + C)"), ("-> A", "5")]
    text = sbml.model({"A": 20, "B": 20, "C": 0}, reactions, events=[("time > 0.001", {"B": 5})])
    model.write_text(text.replace("</trigger>", f"</trigger><delay>{sbml.math(0.5)}</delay>"))
    lattice = ["--size", "16x16x16", "--msd", "A"]
    for options in (
        ["--solver", "ode"],
        ["--solver", "ssa"],
        ["--solver", "ssa", "--replicates", 3, "--scan", "B=1,2"],
        [*lattice, "--report", folder / "report.html"],
        [*lattice, "--replicates", 2, "--each", "--crowding", 0.01],
    ):
        for stop in ([], ["--max-wall", "1ns"]):
            saved.unlink(missing_ok=True)
            program.attempt("run", model, "-t", 0.02, "-n", 2, "--seed", 1, "--checkpoint", saved, *options, *stop)
            if saved.exists():
                yield saved.read_bytes()
    yield from (stored_runs.store(name, folder).read_bytes() for name in stored_runs.RUNS)


def geometries(_folder):
    s = spatial
    corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    shrunk = s.tag("csgScale", s.tag("csgPrimitive", primitiveType="cone"), scaleX=0.5, scaleY=0.5, scaleZ=0.5)
    solid = s.tag("listOfCSGNodes", s.tag("csgPrimitive", primitiveType="sphere"), shrunk)
    shapes = [
        s.analytic(inside="x**2 + y**2 < 1", outside=1),
        s.csg(inside=s.tag("csgSetOperator", solid, operationType="difference")),
        s.sampled(inside=1, outside=0),
        s.mesh(corners, inside=[(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)]),
    ]
    fields = [
        s.field("image", (2, 2, 2), [0, 1] * 4),
        s.field("pattern", (2, 1, 2), [1, 2, 3, 4], deflate=True, interpolation="linear"),
    ]
    level = s.parameter("level", 0, s.tag("spatialSymbolReference", spatialRef="pattern"))
    options = {"membranes": {"skin": ("inside", "outside")}, "fields": fields}
    options["parameters"] = [level, s.condition("A", "x_min", "Dirichlet", 1)]
    species = {"A": ("inside", "level", 1), "R": ("skin", 1, 0.1)}
    return [s.model(s.cube(1), shape, species, [("skin", "A -> R", "A")], **options) for shape in shapes]


def meshes(_folder):
    s = shapes
    for mesh in (s.cube(), s.globe(1, 2), s.prism([(3, 0), (3, 1), (1, 1), (1, 3), (0, 3), (0, 0)], 1)):
        yield from (s.stl_text(mesh), s.stl_binary(mesh), s.obj(mesh), s.ply(mesh), s.ply(mesh, "binary_big_endian"))


def stacks(_folder):
    slices = shapes.voxels((4, 3, 2), lambda x, y, _z: (x > 0) + (y > 0))
    return [
        shapes.tiff(slices, description=shapes.imagej(spacing=0.5, images=2, zunit="nm")),
        shapes.tiff(slices, bits=16, description=shapes.ome(PhysicalSizeX=1, PhysicalSizeXUnit="nm", SizeZ=2)),
        shapes.tiff(slices, deflate=True, tile=16),
    ]


def coefficients(_folder):
    texts = ['id,name,D (cm2/s),unit\nA,a,"0,5e-8"\n"Smad, free",b,2,um2/s\n', "sep=;\r\nA;1,5\r\n# no\r\nC;\r\n"]
    return [*texts, "id\tD_µm²_per_s\nB\t2\n".encode("utf-16")]


SEEDS = {"quantities": quantities, "spatial": geometries, "sedml": experiments, "checkpoints": checkpoints}
SEEDS |= {"csv": tables(","), "tsv": tables("\t"), "numl": numl}
SEEDS |= {"meshes": meshes, "stacks": stacks, "coefficients": coefficients}
LONGEST = {"quantities": 400, "meshes": 4000, "stacks": 4000, "coefficients": 400, "csv": 2000, "tsv": 2000}


def write_dictionary(path):
    """The short strings of the sources: the names of elements, attributes, options and units."""
    sources = "".join(source.read_text() for source in (program.ROOT / "src").rglob("*.c"))
    path.write_text("\n".join(sorted(set(re.findall(r'"[\w:/#.-]{2,40}"', sources, re.ASCII)))))


def main():
    fuzzer, folder, seconds, *more = sys.argv[1:]
    fuzzer, folder = Path(fuzzer).resolve(), Path(folder).resolve()
    more = [Path(seeds).resolve() for seeds in more]
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for n, seed in enumerate(SEEDS[fuzzer.name](folder)):
        (folder / "corpus" / f"seed-{n}").write_bytes(seed if isinstance(seed, bytes) else seed.encode())
    write_dictionary(folder / "words")
    options = [f"-max_total_time={seconds}", f"-max_len={LONGEST.get(fuzzer.name, 40000)}", "-timeout=30"]
    options += ["-dict=words", "-print_final_stats=1", "-close_fd_mask=2", "-verbosity=0"]
    variables = {**os.environ, "UBSAN_OPTIONS": "print_stacktrace=1"}
    return subprocess.run([fuzzer, *options, "corpus", *more], cwd=folder, env=variables, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())

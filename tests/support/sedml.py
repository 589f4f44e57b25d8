"""Writes small SED-ML documents and COMBINE archives, and runs them."""

import io
import math
import zipfile

from support import program, sbml

ODE, GILLESPIE, SMOLUCHOWSKI = "KISAO:0000019", "KISAO:0000029", "KISAO:0000057"
# 1000 molecules of A in 2 µm³ become B at the rate k.
DECAY = sbml.model({"A": 1000, "B": 0}, [("A -> B", "k * A * cell")], volume=2, parameters={"k": 0.5})


def decayed(time, k=0.5, start=500):
    return start * math.exp(-k * time)


def target(name, attribute=None):
    return f"/sbml:sbml/sbml:model/*/*[@id='{name}']" + (f"/@{attribute}" if attribute else "")


def model(name="m", source="model.xml", changes=(), language="urn:sedml:language:sbml"):
    return f'<model id="{name}" language="{language}" source="{source}">{sbml.listed("Changes", changes)}</model>'


def change(name, attribute, value):
    return f'<changeAttribute target="{target(name, attribute)}" newValue="{value}"/>'


def course(name="s", end=4, steps=4, start=0, initial=0, algorithm=ODE, parameters=""):
    return (
        f'<uniformTimeCourse id="{name}" initialTime="{initial}" outputStartTime="{start}" outputEndTime="{end}" '
        f'numberOfSteps="{steps}"><algorithm kisaoID="{algorithm}">{parameters}</algorithm></uniformTimeCourse>'
    )


def task(name="t", of="m", simulation="s"):
    return f'<task id="{name}" modelReference="{of}" simulationReference="{simulation}"/>'


def vector(name, *values):
    return f'<vectorRange id="{name}">{"".join(f"<value>{value}</value>" for value in values)}</vectorRange>'


def uniform(name, start, end, steps, kind="linear"):
    return f'<uniformRange id="{name}" start="{start}" end="{end}" numberOfSteps="{steps}" type="{kind}"/>'


def set_value(name, formula, attribute=None, variables=(), of="m"):
    return (
        f'<setValue modelReference="{of}" target="{target(name, attribute)}">'
        f"{sbml.listed('Variables', variables)}{sbml.math(formula)}</setValue>"
    )


def repeated(name, ranges, changes=(), subtasks=("t",), reset=True):
    """The first range is the master. A subtask is an id, or (id, order)."""
    ordered = [entry if isinstance(entry, tuple) else (entry, n) for n, entry in enumerate(subtasks)]
    master = ranges[0].split('"')[1]
    return (
        f'<repeatedTask id="{name}" range="{master}" resetModel="{str(reset).lower()}">'
        + sbml.listed("Ranges", ranges)
        + sbml.listed("Changes", changes)
        + sbml.listed("SubTasks", (f'<subTask task="{inner}" order="{order}"/>' for inner, order in ordered))
        + "</repeatedTask>"
    )


def variable(name, of="t", attributes="", content="", called=None):
    what = 'symbol="urn:sedml:symbol:time"' if name == "time" else f'target="{target(name)}"'
    where = f'taskReference="{of}"' if of else ""
    return f'<variable id="{called or name}" {what} {where} {attributes}>{content}</variable>'


def generator(name, formula, *variables):
    """`formula` is in Python's syntax, or MathML."""
    content = formula if formula.startswith("<") else sbml.math(formula)
    return f'<dataGenerator id="{name}">{sbml.listed("Variables", variables)}{content}</dataGenerator>'


def observed(of, *names):
    return [generator(name, "v", variable(name, of, called="v")) for name in names]


def report(names, name="report"):
    sets = (f'<dataSet id="d{n}" label="{each}" dataReference="{each}"/>' for n, each in enumerate(names))
    return f'<report id="{name}">{sbml.listed("DataSets", sets)}</report>'


def plot(names, name="plot", axes=""):
    curves = (f'<curve id="c{n}" xDataReference="time" yDataReference="{each}"/>' for n, each in enumerate(names))
    return f'<plot2D id="{name}">{axes}{sbml.listed("Curves", curves)}</plot2D>'


def data(source, sources, name="data"):
    """A data description. `sources` maps ids to an index set, or to slices as {dimension: value or attributes}."""

    def piece(dimension, value):
        attributes = value if "=" in str(value) else f'value="{value}"'
        return f'<slice reference="{dimension}" {attributes}/>'

    entries = (
        f'<dataSource id="{each}" indexSet="{what}"/>'
        if isinstance(what, str)
        else f'<dataSource id="{each}">{sbml.listed("Slices", (piece(*entry) for entry in what.items()))}</dataSource>'
        for each, what in sources.items()
    )
    return (
        f'<dataDescription id="{name}" source="{source}"><dimensionDescription>'
        '<compositeDescription name="rows"><compositeDescription name="columns"/></compositeDescription>'
        f"</dimensionDescription>{sbml.listed('DataSources', entries)}</dataDescription>"
    )


def measured(*names):
    return [generator(name, "v", f'<variable id="v" target="#{name}"/>') for name in names]


def numl(rows, tuples=False):
    """`rows` maps times to {species: value}. The inner dimension is `species`, as indices or as a tuple."""

    def entry(index, content):
        return f'<compositeValue indexValue="{index}">{content}</compositeValue>'

    def atom(value):
        return f"<atomicValue>{value}</atomicValue>"

    if tuples:
        parts = "".join(f'<atomicDescription name="{name}"/>' for name in next(iter(rows.values())))
        inner = f'<tupleDescription name="species">{parts}</tupleDescription>'
        values = [f"<tuple>{''.join(map(atom, row.values()))}</tuple>" for row in rows.values()]
    else:
        inner = '<compositeDescription name="species"><atomicDescription/></compositeDescription>'
        values = ["".join(entry(name, atom(value)) for name, value in row.items()) for row in rows.values()]
    return (
        '<numl xmlns="http://www.numl.org/numl/level1/version1"><resultComponent id="c"><dimensionDescription>'
        f'<compositeDescription id="time">{inner}</compositeDescription></dimensionDescription>'
        f"<dimension>{''.join(map(entry, rows, values))}</dimension></resultComponent></numl>"
    )


def document(*, models=None, simulations=None, tasks=None, generators=None, outputs=None, descriptions=()):
    """By default it reports the time, A and B of the last task."""
    tasks = tasks or [task()]
    generators = generators or observed(tasks[-1].split('"')[1], "time", "A", "B")
    lists = {
        "DataDescriptions": descriptions,
        "Models": models or [model()],
        "Simulations": simulations or [course()],
        "Tasks": tasks,
        "DataGenerators": generators,
        "Outputs": outputs or [report(entry.split('"')[1] for entry in generators)],
    }
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<sedML xmlns="http://sed-ml.org/sed-ml/level1/version4" level="1" version="4">\n'
        f"{''.join(sbml.listed(*entry) for entry in lists.items())}</sedML>\n"
    )


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive_file:
        for name, data in members.items():
            archive_file.writestr(name, data)
    return content.getvalue()


def archive(members, masters=(), listed=None):
    """The manifest lists the members that end in .sedml, unless `listed` names others."""
    entries = "".join(
        f'<content location="./{name}" format="http://identifiers.org/combine.specifications/sed-ml" '
        f'master="{str(name in masters).lower()}"/>'
        for name in listed or [name for name in members if name.endswith(".sedml")]
    )
    manifest = f'<omexManifest xmlns="http://identifiers.org/combine.specifications/omex-manifest">{entries}'
    return zipped({"manifest.xml": manifest + "</omexManifest>", **members})


class Case(program.Case):
    """A test with the decay model in its folder."""

    def setUp(self):
        super().setUp()
        self.write(DECAY)
        self.results = self.folder / "results"
        self.messages = ""

    def perform(self, content, *arguments, **options):
        """The columns of report.csv, if there is one."""
        done = program.attempt("run", self.write(content, "experiment"), "-o", self.results, *arguments, **options)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.messages = done.stderr
        return self.table("report.csv") if (self.results / "report.csv").exists() else None

    def table(self, name):
        return program.columns((self.results / name).read_text())

    def assert_refused(self, status, words, content, *arguments):
        self.assert_fails(status, words, "run", self.write(content, "experiment"), "-o", self.results, *arguments)
        self.assertFalse(self.results.exists())

    def assert_close(self, found, expected):
        expected = list(expected)
        self.assertEqual(len(found), len(expected))
        for value, right in zip(found, expected, strict=True):
            self.assertAlmostEqual(value, right, delta=1e-5 * abs(right) + 1e-9)

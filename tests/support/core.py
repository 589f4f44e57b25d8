"""Writes SBML core element by element, for what support.sbml cannot say."""

from support import program
from support.sbml import MATH, listed, math

NAMESPACES = {1: "level1", 2: "level2/version4", 3: "level3/version2/core"}
COMP = 'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true"'
CELL = '<listOfCompartments><compartment id="cell" size="2" constant="true"/></listOfCompartments>'


def document(*parts, level=3, root="", attributes="", after=""):
    version = 4 if level == 2 else 2
    content = "\n".join(parts)
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<sbml xmlns="http://www.sbml.org/sbml/{NAMESPACES[level]}" '
        f'level="{level}" version="{version}" {root}>\n<model {attributes}>\n{content}\n</model>{after}\n</sbml>\n'
    )


def formula(text):
    """MathML from a formula in Python's syntax, or from the content of a math element."""
    return MATH.format(text) if str(text).startswith("<") else math(text)


def species(**concentrations):
    rest = 'compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"'
    items = (f'<species id="{name}" initialConcentration="{value}" {rest}/>' for name, value in concentrations.items())
    return listed("Species", items)


def parameters(**values):
    items = (f'<parameter id="{name}" value="{value}" constant="false"/>' for name, value in values.items())
    return listed("Parameters", items)


def rules(**formulas):
    items = (f'<assignmentRule variable="{name}">{formula(text)}</assignmentRule>' for name, text in formulas.items())
    return listed("Rules", items)


def functions(**bodies):
    """Functions of the one argument x."""
    items = (
        f'<functionDefinition id="{name}">{formula(f"<lambda><bvar><ci>x</ci></bvar>{body}</lambda>")}'
        "</functionDefinition>"
        for name, body in bodies.items()
    )
    return listed("FunctionDefinitions", items)


def call(name, argument):
    return f"<apply><ci>{name}</ci>{argument}</apply>"


def annotation(attributes, children=""):
    return f'<annotation><settings xmlns="urn:hexcyte:settings:1" {attributes}>{children}</settings></annotation>'


def submodel(reference, content=""):
    return (
        f'<comp:listOfSubmodels><comp:submodel comp:id="sub" comp:modelRef="{reference}" {content}/>'
        "</comp:listOfSubmodels>"
    )


def definitions(**models):
    items = "".join(f'<comp:modelDefinition id="{name}">{text}</comp:modelDefinition>' for name, text in models.items())
    return f"<comp:listOfModelDefinitions>{items}</comp:listOfModelDefinitions>"


class Case(program.Case):
    def solve(self, content, *arguments):
        """The values at time 1."""
        table = program.run(self.write(content), "--solver", "ode", "-t", 1, "-n", 1, *arguments)
        return {name: column[-1] for name, column in table.items()}

    def assert_refused(self, status, words, content):
        path = self.write(content)
        done = self.assert_fails(status, words, "run", path, "--solver", "ode", "-t", 1)
        self.assertIn(str(path), done.stderr)
        self.assertEqual(done.stdout, "")

"""Writes small SBML models, in molecules, cubic micrometres and seconds."""

import ast

MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>'
TIME = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>'
OPERATORS = {
    ast.Add: "plus",
    ast.Sub: "minus",
    ast.USub: "minus",
    ast.Mult: "times",
    ast.Div: "divide",
    ast.Pow: "power",
    ast.Lt: "lt",
    ast.LtE: "leq",
    ast.Gt: "gt",
    ast.GtE: "geq",
    ast.Eq: "eq",
    ast.And: "and",
    ast.Or: "or",
}
UNITS = "".join(
    f'<unitDefinition id="{name}"><listOfUnits><unit kind="metre" exponent="{power}" scale="-6" multiplier="1"/>'
    "</listOfUnits></unitDefinition>"
    for name, power in (("um", 1), ("um2", 2), ("um3", 3))
)


def apply(operator, *operands):
    return f"<apply><{operator}/>{''.join(map(translate, operands))}</apply>"


def translate(node):
    if isinstance(node, ast.Constant):
        return f"<cn>{node.value!r}</cn>"
    if isinstance(node, ast.Name):
        return TIME if node.id == "time" else f"<ci>{node.id}</ci>"
    if isinstance(node, ast.BinOp):
        return apply(OPERATORS[type(node.op)], node.left, node.right)
    if isinstance(node, ast.UnaryOp):
        return apply(OPERATORS[type(node.op)], node.operand)
    if isinstance(node, ast.BoolOp):
        return apply(OPERATORS[type(node.op)], *node.values)
    if isinstance(node, ast.Compare):
        return apply(OPERATORS[type(node.ops[0])], node.left, node.comparators[0])
    if isinstance(node, ast.IfExp):
        piece = f"<piece>{translate(node.body)}{translate(node.test)}</piece>"
        return f"<piecewise>{piece}<otherwise>{translate(node.orelse)}</otherwise></piecewise>"
    return apply(node.func.id, *node.args)


def math(formula):
    """MathML for a formula in Python's syntax; a call such as exp(x) names a MathML operator."""
    return MATH.format(translate(ast.parse(str(formula), mode="eval").body))


def listed(name, items):
    items = "\n".join(items)
    return f"<listOf{name}>\n{items}\n</listOf{name}>\n" if items else ""


def references(name, side):
    terms = [term.split() for term in side.split("+") if term.strip()]
    return listed(
        name,
        (
            f'<speciesReference species="{term[-1]}" stoichiometry="{term[0] if term[1:] else 1}" constant="true"/>'
            for term in terms
        ),
    )


def reaction(name, equation, law, species, attributes=""):
    """`equation` reads like "2 A + B -> C"; other species in the law become modifiers."""
    left, right = equation.split("->")
    used = {node.id for node in ast.walk(ast.parse(str(law))) if isinstance(node, ast.Name)}
    others = sorted(used.intersection(species) - set(equation.split()))
    modifiers = listed("Modifiers", (f'<modifierSpeciesReference species="{other}"/>' for other in others))
    return (
        f'<reaction id="{name}" reversible="false" fast="false" {attributes}>{references("Reactants", left)}'
        f"{references('Products', right)}{modifiers}<kineticLaw>{math(law)}</kineticLaw></reaction>"
    )


def event(trigger, assignments):
    changes = (f'<eventAssignment variable="{name}">{math(to)}</eventAssignment>' for name, to in assignments.items())
    return (
        '<event useValuesFromTriggerTime="true"><trigger initialValue="false" persistent="true">'
        f"{math(trigger)}</trigger>{listed('EventAssignments', changes)}</event>"
    )


def model(species, reactions=(), *, volume=1, compartments=None, parameters=None, boundary=(), rules=None, events=()):
    """A Level 3 model.

    `species` maps ids to molecules, or to (molecules, compartment); their symbols are molecules per cubic
    micrometre. `reactions` holds (equation, law) pairs, with laws in molecules a second. The one compartment
    is `cell` unless `compartments` maps ids to volumes. `rules` maps an id, or "id'" for a rate rule, to a
    formula. `events` holds (trigger, {id: formula}) pairs.
    """
    compartments = compartments or {"cell": volume}
    homes = {name: at if isinstance(at, tuple) else (at, next(iter(compartments))) for name, at in species.items()}
    parts = [
        listed("UnitDefinitions", [UNITS]),
        listed(
            "Compartments",
            (
                f'<compartment id="{name}" spatialDimensions="3" size="{size!r}" constant="true"/>'
                for name, size in compartments.items()
            ),
        ),
        listed(
            "Species",
            (
                f'<species id="{name}" compartment="{home}" initialAmount="{count!r}" hasOnlySubstanceUnits="false" '
                f'boundaryCondition="{str(name in boundary).lower()}" constant="false"/>'
                for name, (count, home) in homes.items()
            ),
        ),
        listed(
            "Parameters",
            (
                f'<parameter id="{name}" value="{value!r}" constant="false"/>'
                for name, value in (parameters or {}).items()
            ),
        ),
        listed(
            "Rules",
            (
                f'<rateRule variable="{name[:-1]}">{math(formula)}</rateRule>'
                if name.endswith("'")
                else f'<assignmentRule variable="{name}">{math(formula)}</assignmentRule>'
                for name, formula in (rules or {}).items()
            ),
        ),
        listed("Reactions", (reaction(f"r{n + 1}", *entry, species) for n, entry in enumerate(reactions))),
        listed("Events", (event(*entry) for entry in events)),
    ]
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">\n'
        '<model id="test" substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="um3" '
        f'areaUnits="um2" lengthUnits="um">\n{"".join(parts)}</model>\n</sbml>\n'
    )

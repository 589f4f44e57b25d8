"""Writes small spatial SBML models, in molecules, micrometres and seconds, and reads their snapshots."""

import array
import re
import zlib
from math import isnan

from support.sbml import UNITS, event, listed, math, reaction

AXES = "xyz"
URI = "http://www.sbml.org/sbml/level3/version1/spatial/version1"


def tag(name, *children, **attributes):
    """An element of the spatial package."""
    stated = "".join(f' spatial:{key}="{value}"' for key, value in attributes.items())
    return f"<spatial:{name}{stated}>{''.join(children)}</spatial:{name}>\n"


def layers(list_name, name, shapes, **attributes):
    """`shapes` maps volumes to their contents; the first has the highest ordinal, and is written last."""
    items = (
        tag(name, shape, id=f"{volume}_{name}", domainType=f"{volume}_type", ordinal=ordinal, **attributes)
        for ordinal, (volume, shape) in enumerate(reversed(shapes.items()))
    )
    return tag(list_name, *items)


def analytic(**formulas):
    shapes = {volume: math(formula) for volume, formula in formulas.items()}
    volumes = layers("listOfAnalyticVolumes", "analyticVolume", shapes, functionType="layered")
    return tag("analyticGeometry", volumes, id="analytic", isActive="true")


def csg(**nodes):
    return tag("csGeometry", layers("listOfCSGObjects", "csgObject", nodes), id="csg", isActive="true")


def numbers(values, deflate=False):
    text = " ".join(map(str, values))
    return " ".join(map(str, zlib.compress(text.encode()))) if deflate else text


def field(name, sizes, values, *, deflate=False, interpolation="nearestNeighbor"):
    counts = {f"numSamples{axis + 1}": size for axis, size in enumerate(sizes)}
    compression = "deflated" if deflate else "uncompressed"
    text = numbers(values, deflate)
    return tag("sampledField", text, id=name, interpolationType=interpolation, compression=compression, **counts)


def sampled(**labels):
    """The geometry of a field named `image`."""
    volumes = (tag("sampledVolume", domainType=f"{name}_type", sampledValue=label) for name, label in labels.items())
    volumes = tag("listOfSampledVolumes", *volumes)
    return tag("sampledFieldGeometry", volumes, id="sampled", isActive="true", sampledField="image")


def mesh(points, **triangles):
    objects = (
        tag("parametricObject", numbers(sum(corners, ())), domainType=f"{name}_type", polygonType="triangle")
        for name, corners in triangles.items()
    )
    points = tag("spatialPoints", numbers(sum(points, ()), deflate=True), compression="deflated")
    return tag("parametricGeometry", points, tag("listOfParametricObjects", *objects), id="mesh", isActive="true")


def parameter(name, value, role=""):
    return f'<parameter id="{name}" value="{value!r}" constant="false">{role}</parameter>'


def condition(species, face, kind, value):
    """`face` reads like "x_min"."""
    role = tag("boundaryCondition", variable=species, type=kind, coordinateBoundary=face)
    return parameter(f"{species}_{face}", value, role)


def surface_condition(species, domain, kind, value):
    role = tag("boundaryCondition", variable=species, type=kind, boundaryDomainType=f"{domain}_type")
    return parameter(f"{species}_{domain}", value, role)


def velocity(species, **components):
    """Parameters named like `A_vx`."""
    return [
        parameter(
            f"{species}_v{axis}",
            value,
            tag("advectionCoefficient", variable=species, coordinate=f"cartesian{axis.upper()}"),
        )
        for axis, value in components.items()
    ]


def diffusion(species, coefficients):
    """One number, or a dictionary by axis."""
    if not isinstance(coefficients, dict):
        return [
            parameter(f"D_{species}", coefficients, tag("diffusionCoefficient", variable=species, type="isotropic"))
        ]
    return [
        parameter(
            f"D_{species}_{axis}",
            value,
            tag(
                "diffusionCoefficient",
                variable=species,
                type="anisotropic",
                coordinateReference1=f"cartesian{axis.upper()}",
            ),
        )
        for axis, value in coefficients.items()
    ]


def geometry(box, definition, dimensions, membranes, fields):
    axes = (
        tag(
            "coordinateComponent",
            tag("boundaryMin", id=f"{axis}_min", value=low),
            tag("boundaryMax", id=f"{axis}_max", value=high),
            id=axis,
            type=f"cartesian{axis.upper()}",
        )
        for axis, (low, high) in zip(AXES, box, strict=False)
    )
    types = (tag("domainType", id=f"{name}_type", spatialDimensions=size) for name, size in dimensions.items())
    domains = (tag("domain", id=f"{name}_domain", domainType=f"{name}_type") for name in dimensions)
    pairs = (
        tag("adjacentDomains", id=f"{name}_{side}", domain1=f"{name}_domain", domain2=f"{side}_domain")
        for name, sides in membranes.items()
        for side in sides
    )
    return tag(
        "geometry",
        tag("listOfCoordinateComponents", *axes),
        tag("listOfDomainTypes", *types),
        tag("listOfDomains", *domains),
        tag("listOfAdjacentDomains", *pairs),
        tag("listOfGeometryDefinitions", definition),
        tag("listOfSampledFields", *fields),
        coordinateSystem="cartesian",
    )


def model(box, definition, species=None, reactions=(), *, membranes=None, parameters=(), fields=(), rules=None):
    """A Level 3 model with one compartment for each volume of `definition`, and for each of `membranes`.

    `box` holds (low, high) for each axis, and `membranes` maps ids to their two volumes. `species` maps ids to
    (compartment, density or formula, D). `reactions` holds (compartment, equation, local law).
    """
    species, membranes = species or {}, membranes or {}
    volumes = re.findall(r'domainType="(\w+)_type"', definition)
    volumes += [side for sides in membranes.values() for side in sides]
    dimensions = dict.fromkeys(volumes, len(box)) | dict.fromkeys(membranes, len(box) - 1)
    compartments = (
        f'<compartment id="{name}" spatialDimensions="{2 if name in membranes else 3}" constant="true">'
        f"{tag('compartmentMapping', id=f'{name}_mapping', domainType=f'{name}_type', unitSize=1)}</compartment>"
        for name in dimensions
    )
    declared = (
        f'<species id="{name}" compartment="{home}" hasOnlySubstanceUnits="false" boundaryCondition="false" '
        'constant="false" spatial:isSpatial="true"/>'
        for name, (home, _, _) in species.items()
    )
    parameters = [*parameters, *(parameter(axis, 0, tag("spatialSymbolReference", spatialRef=axis)) for axis in AXES)]
    parameters += [each for name, (_, _, coefficients) in species.items() for each in diffusion(name, coefficients)]
    starts = (f'<initialAssignment symbol="{name}">{math(at[1])}</initialAssignment>' for name, at in species.items())
    rules = (f'<assignmentRule variable="{name}">{math(to)}</assignmentRule>' for name, to in (rules or {}).items())
    laws = (
        reaction(f"r{n + 1}", equation, law, species, f'compartment="{home}" spatial:isLocal="true"')
        for n, (home, equation, law) in enumerate(reactions)
    )
    parts = [
        listed("UnitDefinitions", [UNITS]),
        listed("Compartments", compartments),
        listed("Species", declared),
        listed("Parameters", parameters),
        listed("InitialAssignments", starts),
        listed("Rules", rules),
        listed("Reactions", laws),
        geometry(box, definition, dimensions, membranes, fields),
    ]
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1" '
        f'xmlns:spatial="{URI}" spatial:required="true">\n'
        '<model id="test" substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="um3" '
        f'areaUnits="um2" lengthUnits="um">\n{"".join(parts)}</model>\n</sbml>\n'
    )


def extended(model, *, events=(), rates=None, boundary=()):
    """Adds events, given as (trigger, assignments), and rate rules, and makes some species boundary species."""
    for name in boundary:
        head, tail = model.split(f'<species id="{name}"')
        model = f'{head}<species id="{name}"' + tail.replace('Condition="false"', 'Condition="true"', 1)
    rules = "".join(f'<rateRule variable="{name}">{math(to)}</rateRule>' for name, to in (rates or {}).items())
    if rules and "</listOfRules>" not in model:
        model = model.replace("</listOfInitialAssignments>", "</listOfInitialAssignments><listOfRules></listOfRules>")
    model = model.replace("</listOfRules>", f"{rules}</listOfRules>")
    added = listed("Events", (event(*each) for each in events))
    return model.replace("<spatial:geometry", f"{added}<spatial:geometry", 1)


def cube(half):
    return [(-half, half)] * 3


def ball(species=None, reactions=(), *, radius=1, half=1.2, **options):
    """A sphere `inside`, in a cube `outside`, with the membrane `skin` between them."""
    shapes = analytic(inside=f"x**2 + y**2 + z**2 < {radius**2}", outside=1)
    return model(cube(half), shapes, species, reactions, membranes={"skin": ("inside", "outside")}, **options)


def sizes(plan):
    """The volumes and areas in the result of `check --json`."""
    return {each["id"]: each.get("volume_um3", each.get("area_um2")) for each in plan["compartments"]}


def vtk_array(path, pattern, code):
    """The appended array of a VTK file whose element starts with `pattern`."""
    head, _, data = path.read_bytes().partition(b'<AppendedData encoding="raw">')
    data = data.partition(b"_")[2]
    start = int(re.search(pattern + rb'[^>]*offset="(\d+)"', head)[1]) + 8
    return array.array(code, data[start : start + int.from_bytes(data[start - 8 : start], "little")])


def positions(folder, row, species=0):
    """Where the molecules of the species with this index are in a snapshot, in micrometres."""
    path = folder / f"molecules_{row:05}.vtp"
    points, kinds = vtk_array(path, rb"<Points>\s*<DataArray", "f"), vtk_array(path, rb'Name="species"', "i")
    return [tuple(points[3 * n : 3 * n + 3]) for n, kind in enumerate(kinds) if kind == species]


def pixels(folder, row, species):
    """A field's concentration in a snapshot, by the middles of the pixels that have one, in micrometres."""
    path = folder / f"fields_{row:05}.vti"
    found = re.search(rb'WholeExtent="(.*?)" Origin="(.*?)" Spacing="(.*?)"', path.read_bytes())
    extent, origin, spacing = ([float(word) for word in group.split()] for group in found.groups())
    axes = [[origin[n] + (index + 0.5) * spacing[n] for index in range(int(extent[2 * n + 1]))] for n in range(3)]
    middles = [(x, y, z) for z in axes[2] for y in axes[1] for x in axes[0]]
    values = vtk_array(path, f'Name="{species}"'.encode(), "f")
    return {middle: value for middle, value in zip(middles, values, strict=True) if not isnan(value)}

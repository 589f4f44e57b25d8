"""Spatial Model Editor's pixel solver, on a model's own pixels or on finer ones."""

import itertools
import math
import operator
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from frame import Columns

MIDDLE = "@middle"  # marks a column that is the mean over the middle fifth of x
OPERATORS: dict[str, Callable[..., float]] = {
    "plus": lambda *terms: sum(terms),
    "times": lambda *factors: math.prod(factors),
    "minus": operator.sub,
    "power": operator.pow,
    "lt": operator.lt,
}


def attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.split("}")[-1]: value for name, value in element.attrib.items()}


def elements(text: str, kind: str) -> list[dict[str, str]]:
    return [attributes(each) for each in ElementTree.fromstring(text).iterfind(f".//{{*}}{kind}")]


def formula(node: ElementTree.Element) -> Callable[[dict[str, float]], float]:
    """MathML as a function of the coordinates."""
    kind, word = node.tag.split("}")[-1], (node.text or "").strip()
    if kind == "apply":
        operation, operands = OPERATORS[node[0].tag.split("}")[-1]], [formula(each) for each in node[1:]]
        return lambda point: operation(*[each(point) for each in operands])
    if kind == "ci":
        return operator.itemgetter(word)
    number = 1.0 if kind == "true" else float(word)
    return lambda _: number


def draw(text: str, sizes: list[int]) -> list[str]:
    """The labels of the analytic volumes at the pixels' centres, with x running fastest."""
    labels = {each["domainType"]: each["sampledValue"] for each in elements(text, "sampledVolume")}
    volumes = sorted(
        ElementTree.fromstring(text).iterfind(".//{*}analyticVolume"),
        key=lambda volume: -int(attributes(volume)["ordinal"]),
    )
    tests = [(formula(volume[0][0]), labels[attributes(volume)["domainType"]]) for volume in volumes]
    names = [each["id"] for each in elements(text, "coordinateComponent")]
    lows, highs = ([float(each["value"]) for each in elements(text, f"boundary{end}")] for end in ("Min", "Max"))
    centres = [
        [low + (high - low) * (n + 0.5) / size for n in range(size)]
        for low, high, size in zip(lows, highs, sizes, strict=True)
    ]
    points = (dict(zip(names[::-1], at, strict=True)) for at in itertools.product(*centres[::-1]))
    return [next(label for test, label in tests if test(point)) for point in points]


def refined(text: str, parts: int, analytic: bool) -> str:
    """Divides the pixels of every image. An analytic geometry is drawn anew."""

    def divide(field: re.Match[str]) -> str:
        head, samples = field[1], field[2].split()
        old = [int(re.findall(rf'numSamples{axis}="(\d+)"', head + f'numSamples{axis}="1"')[0]) for axis in (1, 2, 3)]
        new = [size * parts if size > 1 else 1 for size in old]
        if analytic and 'id="geometryImage"' in head:
            samples = draw(text, new)
        else:
            places = itertools.product(*([n // parts for n in range(size)] for size in new[::-1]))
            samples = [samples[x + old[0] * (y + old[1] * z)] for z, y, x in places]
        head = re.sub(r'numSamples(\d)="\d+"', lambda axis: f'numSamples{axis[1]}="{new[int(axis[1]) - 1]}"', head)
        return re.sub(r'samplesLength="\d+"', f'samplesLength="{len(samples)}"', head) + " ".join(samples)

    return re.sub(r"(<spatial:sampledField [^>]*>)([^<]*)", divide, text)


def rewritten(sme: Any, text: str, scratch: Path) -> str:
    """The model as that program understands it: with an image, and with the staircase areas of its membranes."""
    scratch.write_text(text)
    sme.open_sbml_file(str(scratch)).export_sbml_file(str(scratch))
    return scratch.read_text()


def with_smooth_membranes(text: str, area_of: Callable[[str], float]) -> str:
    """Scales the laws on each membrane by its smooth area over its staircase.

    A reaction between two volumes that names one of them goes to their membrane, since the solver refuses it otherwise.
    """
    homes = {each["id"]: each["compartment"] for each in elements(text, "species")}
    compartments = elements(text, "compartment")
    staircases = {each["id"]: float(each["size"]) for each in compartments if each["spatialDimensions"] == "2"}

    def scale(found: re.Match[str]) -> str:
        reaction, place = found[0], found[1]
        volumes = {homes[name] for name in re.findall(r'<speciesReference [^>]*species="(\w+)"', reaction)}
        between = (f"{one}_{other}_membrane" for one, other in itertools.permutations(volumes, 2))
        membrane = next((name for name in (place, *between) if name in staircases), None)
        if not membrane or not area_of(membrane):
            return reaction
        factor = area_of(membrane) / staircases[membrane]
        reaction = reaction.replace(f'compartment="{place}"', f'compartment="{membrane}"')
        scaled = rf"\1<apply><times/><cn>{factor}</cn>\2</apply>\3"
        return re.sub(r"(<math[^>]*>)(.*)(</math>)", scaled, reaction, flags=re.S)

    return re.sub(r'<reaction [^>]*compartment="(\w+)".*?</reaction>', scale, text, flags=re.S)


def solve(sme: Any, text: str, scratch: Path, end: float, rows: int) -> Columns:
    """The means of the species that have pixels, by id."""
    scratch.write_text(text)
    model = sme.open_sbml_file(str(scratch))
    results = model.simulate(end, end / rows, simulator_type=sme.SimulatorType.Pixel, n_threads=1)
    ids = {each.get("name", each["id"]): each["id"] for each in elements(text, "species")}
    columns = {}
    for compartment in model.compartments:
        whole = compartment.geometry_mask
        middle = whole.copy()
        middle[..., : 2 * whole.shape[-1] // 5] = middle[..., 3 * whole.shape[-1] // 5 :] = False
        for species, (mark, mask) in itertools.product(compartment.species, (("", whole), (MIDDLE, middle))):
            if mask.any() and species.name in results[0].species_concentration:
                images = (row.species_concentration[species.name] for row in results)
                columns[ids[species.name] + mark] = [float(image[mask].mean()) for image in images]
    return columns

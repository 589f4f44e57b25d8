"""hexcyte annotate: the file stays the user's, and runs as the options did."""

import math
import unittest
from xml.etree import ElementTree

from support import core, program, sbml
from support.core import annotation, document, formula, parameters

try:
    import libsbml
except ImportError:
    libsbml = None

SPATIAL = "{http://www.sbml.org/sbml/level3/version1/spatial/version1}"
KEPT = [
    "<!-- checked on Monday -->",
    '<notes><p xmlns="http://www.w3.org/1999/xhtml">Größe &amp; Form</p></notes>',
    '<other xmlns="urn:other" colour="red"/>',
    'value="0.12345678901234567"',
]
LEVEL_2 = document(
    KEPT[0],
    KEPT[1],
    f"<annotation>{KEPT[2]}</annotation>",
    '<listOfUnitDefinitions><unitDefinition id="substance"><listOfUnits><unit kind="mole" scale="-9"/></listOfUnits>',
    "</unitDefinition></listOfUnitDefinitions>",
    '<listOfCompartments><compartment id="cell" size="1"/></listOfCompartments>',
    '<listOfSpecies><species id="A" compartment="cell" initialAmount="500" charge="1"/>',
    '<species id="B" compartment="cell" initialConcentration="400"/>',
    '<species id="C" compartment="cell" initialConcentration="0"/></listOfSpecies>',
    f'<listOfParameters><parameter id="off" {KEPT[3]}/></listOfParameters>',
    f'<listOfInitialAssignments><initialAssignment symbol="A">{formula(900)}</initialAssignment>',
    "</listOfInitialAssignments>",
    '<listOfReactions><reaction id="r"><listOfReactants><speciesReference species="A"/>',
    '<speciesReference species="B"/></listOfReactants><listOfProducts><speciesReference species="C">',
    f"<stoichiometryMath>{formula('1 + 1')}</stoichiometryMath></speciesReference></listOfProducts>",
    f'<kineticLaw>{formula("k * A * B - off * C")}<listOfParameters><parameter id="k" value="0.001"/>',
    "</listOfParameters></kineticLaw></reaction></listOfReactions>",
    level=2,
)
BOX = "--size", "24x24x32", "--radius", "20nm"
RUN = "--seed", 7, "-n", 4


class Annotate(core.Case):
    def annotate(self, path, *options, name="annotated.xml", **how):
        program.output("annotate", path, *options, "-o", self.folder / name, **how)
        return self.folder / name

    def test_the_file_gives_the_bytes_of_the_options(self):
        source = self.write(LEVEL_2)
        for options in [
            (*BOX, "-D", "0.7", "-D", "B=0.3um2/s", "--set", "r.k=0.002", "--set", "A=300", "--set", "off=0.1"),
            ("--volume", "1.234567890123456789fL", "--boundary", "periodic", "--lattice", "fcc", "--well-mixed", "C"),
            ("--molecules", 700, "--rates", "intrinsic", "--crowding", 0.1, "-D", "crowder=0.01"),
            (),
        ]:
            with self.subTest(options):
                expected = program.output("run", source, "-t", "100ms", *options, *RUN)
                self.assertGreater(program.columns(expected)["C"][-1], 0)
                self.assertEqual(program.output("run", self.annotate(source, "-t", "100ms", *options), *RUN), expected)

    def test_the_rest_of_the_file_is_kept(self):
        text = self.annotate(self.write(LEVEL_2.replace("UTF-8", "UTF-16").encode("utf-16")), *BOX).read_text("utf-8")
        for part in KEPT:
            self.assertIn(part, text)

    def test_the_spatial_elements_describe_the_lattice(self):
        path = self.annotate(self.write(LEVEL_2), *BOX, "-D", 2, "-D", "B=3", "--well-mixed", "C")
        root = ElementTree.parse(path).getroot()
        self.assertEqual((root.get("level"), root.get(SPATIAL + "required")), ("3", "true"))
        edges = [float(end.get(SPATIAL + "value")) for end in root.iter(SPATIAL + "boundaryMax")]
        self.assertAlmostEqual(math.prod(edges), 24 * 24 * 32 * 4 * math.sqrt(2) * 0.02**3)
        coefficients = root.findall(f".//*[{SPATIAL}diffusionCoefficient]")
        found = {parameter[0].get(SPATIAL + "variable"): parameter.get("value") for parameter in coefficients}
        self.assertEqual(found, {"A": "2", "B": "3"})

    @unittest.skipUnless(libsbml, "needs python-libsbml")
    def test_what_is_written_is_valid(self):
        repeated = LEVEL_2.replace(KEPT[2], KEPT[2] * 2 + "<own:mark/>")
        repeated = repeated.replace("<annotation>", '<annotation xmlns:own="urn:own">')
        sources = self.write(repeated), self.write(sbml.model({"A": 100}, [("A ->", "cell * A")]), "level3.xml")
        written = [self.annotate(source, *BOX, name=f"{n}.xml") for n, source in enumerate(sources)]
        for path in *written, *sorted(program.MODELS.glob("*.xml")):
            with self.subTest(path.name):
                parsed = libsbml.readSBMLFromFile(str(path))
                parsed.checkConsistency()
                faults = [parsed.getError(n) for n in range(parsed.getNumErrors())]
                self.assertEqual([fault.getMessage() for fault in faults if fault.isError() or fault.isFatal()], [])

    def test_annotating_again_replaces_what_was_added(self):
        source = self.write(LEVEL_2)
        first = self.annotate(source, *BOX, "-D", 2, name="first.xml")
        again = self.annotate(first, "-D", 5, name="again.xml", ranks=2)
        self.assertEqual(again.read_bytes(), self.annotate(source, *BOX, "-D", 5).read_bytes())

    def test_a_change_to_the_derived_elements_is_noticed(self):
        text = self.annotate(self.write(LEVEL_2), *BOX, "-D", 2, "-D", "B=3").read_text("utf-8")
        self.assertEqual(self.solve(text.replace('value="3"', 'value="3.0e0"')), self.solve(LEVEL_2))
        for old, new in ('value="3"', 'value="4"'), ('isLocal="false"', 'isLocal="true"'), ("<true/>", "<false/>"):
            with self.subTest(new):
                self.assert_refused(4, "spatial elements were changed", text.replace(old, new))

    def test_options_win_over_the_annotation(self):
        settings = annotation('time="2min" radius="20nm" size="24x24x32"', '<diffusion value="4"/>')
        path = self.write(LEVEL_2.replace(f"<annotation>{KEPT[2]}</annotation>", settings))
        plan = program.check(path, "--radius", "30nm", "-D", "A=5")
        self.assertEqual(plan["lattice"]["size"], [16, 18, 20])  # the annotation's volume, at the new radius
        self.assertAlmostEqual(plan["lattice"]["radius_nm"], 30)
        self.assertEqual([species["diffusion_um2_s"] for species in plan["species"][:2]], [5, 4])
        self.assertEqual(program.run(path, "--solver", "ode")["time"][-1], 120)

    def test_a_failure_leaves_the_files_alone(self):
        source, target = self.write(LEVEL_2), self.write("precious", "target.xml")
        self.assert_fails(2, "Z", "annotate", source, "-D", "Z=1", "-o", target)
        self.assertNotEqual(program.attempt("annotate", source, "-o", source).returncode, 0)
        self.assertEqual((source.read_text("utf-8"), target.read_text()), (LEVEL_2, "precious"))

    def test_submodels_get_the_annotation_alone(self):
        inner = core.CELL + core.species(A=1e-6) + parameters(k=1)
        source = self.write(
            document(core.submodel("inner"), root=core.COMP, after=core.definitions(inner=inner)), "nested.xml"
        )
        self.assertIn("only the annotation", program.attempt("annotate", source, *BOX, "-o", "-").stderr)
        self.assertEqual(program.check(self.annotate(source, *BOX))["lattice"]["size"], [24, 24, 32])
        self.assert_fails(4, "'sub__k' cannot be written", "annotate", source, *BOX, "--set", "sub__k=2", "-o", "-")


if __name__ == "__main__":
    unittest.main()

"""A model keeps its equations in shapes, whatever its units and its way of writing laws."""

import math
import unittest

from support import program, sbml, shapes

# Boxes side by side are quick to measure. They have 20 and 10 um3, ten times the model's volumes.
HALVES = ["--shape", "cytosol=box:5x2x2", "--shape", "nucleus=box:2.5x2x2@3.75,0,0"]
SIGNAL = sbml.model(
    {
        "L": (300, "medium"),
        "R": (50, "surface"),
        "C": (0, "surface"),
        "A": (200, "cytosol"),
        "P": (0, "cytosol"),
        "N": (5, "nucleus"),
        "Sink": (1, "cytosol"),
        "M": (0, "vesicle"),
    },
    [
        ("L + R -> C", "0.002 * L * R - 0.01 * C"),
        ("A -> P", "cytosol * 0.01 * A * C / (50 + A)"),
        ("P -> N", "0.7 * P - 0.1 * N"),
        ("P -> A", "0.02 * P * N"),
        ("N -> Sink", "0.1 * nucleus * N"),
        ("P -> M", "0.05 * P"),
        ("M -> L", "0.3 * M * vesicle"),
    ],
    compartments={"medium": 7, "surface": 0.1, "cytosol": 2, "nucleus": 1, "vesicle": 0.5},
    parameters={"total": 0, "flux": 0, "passed": 0},
    boundary=["Sink"],
    rules={"total": "(A + P) * cytosol + N * nucleus", "flux": "r2 + r3 + r7", "passed'": "r1"},
    events=[("time > 2.2", {"A": "A + 10 * cytosol"})],
)
COLUMNS = "L,R,C,A,P,N,M,total,flux,passed"
IN_AMOUNTS = SIGNAL.replace('hasOnlySubstanceUnits="false"', 'hasOnlySubstanceUnits="true"')
EXCHANGE = sbml.model(
    {"A": (100, "cytosol"), "N": (0, "nucleus")}, [("A -> N", "A - N")], compartments={"cytosol": 2, "nucleus": 1}
)


class Conversion(program.Case):
    def solve(self, text, *options):
        return program.run(self.write(text), "-t", 4, "-n", 4, "--solver", "ode", *options)

    def assert_alike(self, text, *options, shaped=(*HALVES, "--membrane", "surface=cytosol")):
        expected, found = (self.solve(text, "--select", COLUMNS, *options, *more) for more in ((), shaped))
        self.assertEqual(list(found), list(expected))
        for name, column in expected.items():
            self.assertGreater(max(column), 0, name)
            for wanted, value in zip(column, found[name], strict=True):
                self.assertAlmostEqual(value, wanted, delta=2e-3 * max(column), msg=name)

    def test_volumes_a_membrane_and_well_mixed_compartments(self):
        self.assert_alike(SIGNAL, "--set", "A=0.2uM")

    def test_amounts_are_shown_set_and_scanned_as_in_the_model(self):
        self.assert_alike(IN_AMOUNTS, "--set", "R=80", "--scan", "A=100,300")

    def test_litres_moles_and_an_area(self):
        text = SIGNAL.replace('"item"', '"mole"').replace('volumeUnits="um3"', "").replace('areaUnits="um2"', "")
        self.assert_alike(text.replace('"surface" spatialDimensions="3"', '"surface" spatialDimensions="2"'))

    def test_a_slab_of_any_thickness(self):
        path = self.write(shapes.tiff([[[1, 1, 2]] * 3]), "flat.tif")
        slab = [f"--shape=cytosol={path}:1", f"--shape=nucleus={path}:2", "--membrane=surface=cytosol"]
        self.assert_alike(SIGNAL, shaped=[*slab, "--thickness", 3])

    def test_where_reactions_happen(self):
        text = program.output("annotate", self.write(SIGNAL), *HALVES, "--membrane", "surface=cytosol", "-o", "-")
        places = {
            line.split('"')[1]: line.split('compartment="')[1].split('"')[0] if "compartment=" in line else None
            for line in text.splitlines()
            if line.startswith("<reaction ")
        }
        between = "cytosol_nucleus_membrane"
        wanted = ["surface", "surface", between, between, "nucleus", "cytosol", None]
        self.assertEqual(places, {f"r{n + 1}": place for n, place in enumerate(wanted)})

    def test_concentrations_are_kept_and_counts_of_no_volume_too(self):
        for unit, count in (("um3", 1000), ("litre", 100)):
            text = EXCHANGE.replace('volumeUnits="um3"', f'volumeUnits="{unit}"')
            found = self.solve(text, *HALVES, "--units", "count")
            self.assertAlmostEqual(found["A"][0] / count, 1, delta=1e-3)
            self.assertAlmostEqual(found["N"][1] / count, (1 - math.exp(-1.5)) / 3, delta=1e-3)

    def test_another_ratio_keeps_the_total_flux(self):
        equal = ["--shape", "cytosol=box:1.5x1x1", "--shape", "nucleus=box:1.5x1x1@1.5,0,0"]
        (warning,) = program.check(self.write(EXCHANGE), *equal, "--solver", "ode")["warnings"]
        self.assertIn("'nucleus' and 'cytosol' is 1 in the shapes and 0.5 in the model", warning)
        self.assertAlmostEqual(self.solve(EXCHANGE, *equal)["N"][1], 25 * (1 - math.exp(-2 / 1.5)), delta=0.02)
        changed = program.check(self.write(EXCHANGE), *equal, "--solver", "ode", "--set", "nucleus=2")
        self.assertEqual(changed["warnings"], [])

    def test_a_plain_box_gives_way(self):
        course = [program.MODELS / "mapk.xml", "-t", 10, "-n", 1, "--solver", "ode"]
        self.assertAlmostEqual(
            program.run(*course, "--shape", "box:1x2x1")["ppMAPK"][1] / program.run(*course)["ppMAPK"][1], 1, delta=1e-4
        )

    def test_sizes_that_change_are_refused(self):
        growing = sbml.model({"A": 1}, rules={"cell'": 1})
        growing = growing.replace('size="1" constant="true"', 'size="1" constant="false"')
        self.assert_fails(4, "size of compartment 'cell'", "check", self.write(growing), "--shape", "box:1x1x1")
        self.assert_fails(2, "which the shapes fix", "check", self.write(EXCHANGE), *HALVES, "--scan", "nucleus=1,2")


if __name__ == "__main__":
    unittest.main()

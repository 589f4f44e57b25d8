"""The files of --snapshots. Where VTK is installed, its own reader reads them."""

import importlib
import importlib.util
import math
import unittest
from collections import Counter
from xml.etree import ElementTree

from support import program, spatial

CELL = spatial.ball(
    {"A": ("inside", 100, 1), "R": ("skin", 10, 0.1), "B": ("inside", 0, 1)}, [("inside", "A -> B", "9 * A")]
)
RUN = ["-t", 0.1, "-n", 2, "--radius", "50nm", "--seed", 1, "--units", "count"]


def read(path):
    reader = importlib.import_module("vtkmodules.vtkIOXML").vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def items(array):
    return [array.GetValue(n) for n in range(array.GetNumberOfValues())]


class Snapshots(program.Case):
    def take(self, name, *arguments, **options):
        return program.run(self.write(CELL), *RUN, "--snapshots", self.folder / name, *arguments, **options)

    def contents(self, name):
        return {path.name: path.read_bytes() for path in (self.folder / name).iterdir()}

    def test_the_index_lists_each_rows_molecules_on_any_ranks_and_after_a_stop(self):
        table = self.take("one")
        listed = ElementTree.parse(self.folder / "one" / "molecules.pvd").findall("Collection/DataSet")
        self.assertEqual([float(entry.get("timestep")) for entry in listed], table["time"])
        for row, entry in enumerate(listed):
            self.assertEqual(entry.get("file"), f"molecules_{row:05}.vtp")
            for index, name in enumerate("ARB"):
                self.assertEqual(len(spatial.positions(self.folder / "one", row, index)), table[name][row])

        self.take("three", ranks=3)
        self.assertEqual(self.contents("three"), self.contents("one"))
        saved = self.folder / "saved"
        stop = ["-o", self.folder / "rows.csv", "--checkpoint", saved, "--max-wall", "1ns"]
        self.assert_fails(5, "resume", "run", self.write(CELL), *RUN, "--snapshots", self.folder / "stopped", *stop)
        program.output("resume", saved, "--max-wall", "1h")
        self.assertEqual(self.contents("stopped"), self.contents("one"))

    def test_a_well_mixed_solver_has_none(self):
        line = ["run", self.write(CELL), "-t", 1, "--solver", "ssa", "--snapshots", self.folder / "none"]
        self.assert_fails(2, "--snapshots needs positions", *line)

    @unittest.skipUnless(importlib.util.find_spec("vtkmodules"), "needs VTK")
    def test_vtk_finds_the_molecules_and_the_sphere(self):
        table = self.take("cell")
        molecules = read(self.folder / "cell" / "molecules_00002.vtp")
        ids = items(molecules.GetFieldData().GetAbstractArray("species_ids"))
        names = [ids[index] for index in items(molecules.GetPointData().GetArray("species"))]
        self.assertEqual(Counter(names), {name: table[name][2] for name in "ARB"})
        self.assertEqual(items(molecules.GetFieldData().GetArray("TimeValue")), [0.1])
        self.assertEqual(molecules.GetNumberOfVerts(), len(names))
        for n, name in enumerate(names):
            distance = math.hypot(*molecules.GetPoint(n))
            self.assertLess(abs(distance - 1) if name == "R" else distance - 1, 0.1)

        image = read(self.folder / "cell" / "compartments.vti")
        inside = items(image.GetFieldData().GetAbstractArray("compartment_ids")).index("inside")
        cells = items(image.GetCellData().GetArray("compartment"))
        self.assertAlmostEqual(cells.count(inside) * math.prod(image.GetSpacing()), 4 * math.pi / 3, delta=0.08)
        for bound in image.GetBounds():
            self.assertAlmostEqual(abs(bound), 1.2)

        surface = read(self.folder / "cell" / "surfaces.vtp")
        self.assertEqual({surface.GetCell(n).GetNumberOfPoints() for n in range(surface.GetNumberOfPolys())}, {4})
        self.assertEqual(surface.GetNumberOfPoints() - surface.GetNumberOfPolys(), 2)  # closed, by Euler's formula
        for n in range(surface.GetNumberOfPoints()):
            self.assertAlmostEqual(math.hypot(*surface.GetPoint(n)), 1, delta=0.1)


if __name__ == "__main__":
    unittest.main()

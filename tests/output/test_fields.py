"""Regions, profiles, snapshots, the report and SED-ML, for runs with fields. Lengths are in micrometres."""

import json
import math
import re
import unittest

from support import program, sbml, sedml, spatial

# A cosine that decays as exp(-pi^2 t / 4), and particles that take no part.
WAVE = {"A": ("cell", f"1e7 * (1 + cos({math.pi / 2} * x))", 1), "B": ("cell", 100, 1)}
MODEL = spatial.model([(0, 2), (0, 1), (0, 1)], spatial.analytic(cell=1), WAVE)
RUN = ["-t", 0.2, "-n", 2, "--mesh", "0.125um", "--seed", 1]


def wave(x, time=0.2):
    return 1e7 * (1 + math.cos(math.pi * x / 2) * math.exp(-(math.pi**2) * time / 4))


class Pictures(program.Case):
    def test_snapshots_regions_and_profiles_show_the_field(self):
        for solver in ("lattice", "pde"):
            folder, profile = self.folder / solver, self.folder / "profile.csv"
            views = ["--snapshots", folder, "--profile", profile, "--along", "x:4", "--region", "left=x<1"]
            table = program.run(self.write(MODEL), *RUN, *views, "--solver", solver)
            self.assertAlmostEqual(table["A@left"][-1], 1e7 + (wave(0) - 1e7) * 2 / math.pi, delta=5e4)
            rows = program.columns(profile.read_text())
            for x, value in zip(rows["position"][-4:], rows["A"][-4:], strict=True):
                self.assertAlmostEqual(value, wave(x), delta=2.5e5)
            for (x, _, _), value in spatial.pixels(folder, 2, "A").items():
                self.assertAlmostEqual(value, wave(x), delta=6e5)
            self.assertEqual((folder / "fields.pvd").read_text().count("<DataSet"), 3)
        self.assertEqual(len(spatial.positions(self.folder / "lattice", 2, species=1)), 200)

    def test_a_membranes_image_lies_on_it(self):
        model = spatial.ball({"M": ("skin", 1e6, 1)})
        program.run(self.write(model), "--times", 0, "--mesh", "0.2um", "--snapshots", self.folder)
        held = spatial.pixels(self.folder, 0, "M")
        self.assertGreater(len(held), 4 * math.pi / 0.2**2 / 2)
        for middle, value in held.items():
            self.assertAlmostEqual(math.hypot(*middle), 1, delta=0.3)
            self.assertAlmostEqual(value, 1e6, delta=1)
        self.assertEqual(spatial.positions(self.folder, 0), [])

    def test_molecules_among_fields_are_followed(self):
        tracks = self.folder / "tracks.csv"
        table = program.run(
            self.write(MODEL),
            "--times",
            "0,0.002",
            "--seed",
            1,
            "--msd",
            "B",
            "--track",
            "B:7",
            "--tracks",
            tracks,
            "--mesh",
            "0.125um",
        )
        self.assertAlmostEqual(table["msd(B)"][1], 0.012, delta=0.004)
        self.assertEqual(len(tracks.read_text().splitlines()), 1 + 2 * 7)

    def report(self, model, *options):
        page = self.folder / "report.html"
        program.run(self.write(model), "--report", page, "--seed", 1, *options)
        return json.loads(re.search(r'type="application/json">(.*?)</script>', page.read_text())[1])

    def test_the_reference_of_particles_in_a_geometry_is_the_pde(self):
        """Only the molecules in the left half decay, which the ODE cannot know."""
        laws = [("cell", "A ->", "10 * A if x < 1 else 0")]
        model = spatial.model([(0, 2), (0, 1), (0, 1)], spatial.analytic(cell=1), {"A": ("cell", 500, 0)}, laws)
        course = self.report(model, "-t", 1, "-n", 2, "--units", "count", "--mesh", "0.25um")["course"]
        self.assertEqual(course["referenceName"], "PDE")
        self.assertAlmostEqual(course["reference"][0]["curves"][0]["values"][-1], 500, delta=1)

    def test_the_report_draws_a_field(self):
        data = self.report(MODEL, *RUN, "--solver", "pde")
        self.assertEqual((data["method"], data["course"]["referenceName"]), ("Fields on a mesh", "ODE"))
        self.assertEqual([each["id"] for each in data["kymographs"]["species"]], ["A", "B"])
        self.assertGreater(len(data["cell"]["frames"][-1]["runs"]), 4 * 4000)


class Experiments(program.Case):
    def document(self, mesh):
        parameter = f'<algorithmParameter kisaoID="KISAO:0000326" value="{mesh}"/>'
        course = sedml.course(algorithm="KISAO:0000615", parameters=sbml.listed("AlgorithmParameters", [parameter]))
        self.write(MODEL)
        return self.write(sedml.document(simulations=[course]), "experiment.sedml")

    def test_a_pde_method_gets_the_pde_solver_and_its_mesh(self):
        self.assertRegex(program.output("check", self.document("10,4,2")), r"Solver +pde(.|\n)*Mesh +10 x 4 x 2 cells")

    def test_a_bad_mesh_is_refused(self):
        for mesh in ("", "0,1,1", "4,4,4,4", "4x4"):
            self.assert_fails(3, "must be up to three whole numbers", "check", self.document(mesh))


if __name__ == "__main__":
    unittest.main()

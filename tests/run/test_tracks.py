"""--track and --tracks."""

import csv
import io
import itertools
import math
import statistics
import unittest
from collections import defaultdict

from support import program, sbml, spatial

ENZYME = sbml.model(
    {"E": 300, "S": 900, "ES": 0, "P": 0, "Resting": 0},
    [("E + S -> ES", "0.1 * E * S"), ("ES -> E + S", "20 * ES"), ("ES -> Resting + P", "20 * ES")]
    + [("Resting -> E", "100 * Resting")],
)
QUICK = ["-t", 0.1, "-n", 10, "--size", 48, "-D", 2]


def by_molecule(text):
    tracks = defaultdict(list)
    for row in csv.DictReader(io.StringIO(text)):
        tracks[int(row["molecule"])].append((float(row["time"]), row["species"], [float(row[axis]) for axis in "xyz"]))
    return tracks


class Tracks(program.Case):
    def follow(self, model, *options, **how):
        path = self.folder / "tracks.csv"
        self.rows = program.output("run", self.write(model), "-q", "--seed", 1, "--tracks", path, *options, **how)
        return path.read_text()

    def test_steps_have_the_diffusion_coefficient(self):
        model = spatial.model(spatial.cube(3), spatial.analytic(cell=1), {"A": ("cell", 5, 2)})
        text = self.follow(model, "-t", 0.01, "-n", 10, "--radius", "10nm", "--track", "A")
        self.assertTrue(text.startswith("time,molecule,species,x,y,z\n"))
        tracks = by_molecule(text)
        self.assertEqual(list(tracks), list(range(1, 101)))
        steps = [math.dist(a[2], b[2]) ** 2 for track in tracks.values() for a, b in itertools.pairwise(track)]
        self.assertAlmostEqual(statistics.mean(steps), 6 * 2e-3, delta=4 * 0.012 * math.sqrt(2 / 3 / 1000))
        for axis in range(3):
            self.assertAlmostEqual(statistics.mean(t[0][2][axis] for t in tracks.values()), 0, delta=4 * 0.173)

    def test_an_enzyme_stays_the_enzyme_and_a_substrate_becomes_the_product(self):
        for species, forms in (("E", {"E", "ES", "Resting"}), ("S", {"S", "ES", "P"})):
            tracks = by_molecule(self.follow(ENZYME, *QUICK, "--track", f"{species}:200"))
            self.assertEqual([len(track) for track in tracks.values()], [11] * 200)
            self.assertEqual({form for track in tracks.values() for _, form, _ in track}, forms)

    def test_where_two_merge_the_lower_number_goes_on(self):
        tracks = by_molecule(self.follow(ENZYME, *QUICK, "--track", "E:300,S:900"))
        self.assertEqual({len(tracks[number]) for number in range(1, 301)}, {11})
        self.assertEqual({form for n in range(301, 1201) for _, form, _ in tracks[n]}, {"S"})

    def test_molecules_are_picked_up_as_they_appear(self):
        tracks = by_molecule(self.follow(ENZYME, *QUICK, "--track", "P:50"))
        self.assertEqual(sorted(tracks), list(range(1, 51)))
        self.assertTrue(all(track[0][0] > 0 and track[-1][0] == 0.1 for track in tracks.values()))

    def test_a_molecule_is_followed_onto_a_membrane(self):
        species = {"A": ("inside", 100, 1), "M": ("skin", 0, 0.1)}
        model = spatial.ball(species, [("skin", "A -> M", "2 * A")])
        tracks = by_molecule(self.follow(model, "-t", 0.2, "-n", 2, "--radius", "40nm", "--track", "A"))
        bound = [math.hypot(*track[2][2]) for track in tracks.values() if track[2][1] == "M"]
        self.assertGreater(len(bound), 20)
        self.assertLess(max(abs(radius - 1) for radius in bound), 0.01)

    def test_a_molecule_is_followed_through_a_local_law(self):
        species = {"S": ("inside", 300, 0), "P": ("inside", 0, 0)}
        model = spatial.ball(species, [("inside", "S -> P", "1000 * S / (300 + S)")])
        tracks = by_molecule(self.follow(model, "-t", 0.5, "-n", 1, "--radius", "40nm", "--track", "S"))
        self.assertEqual([first[2] for first, _ in tracks.values()], [last[2] for _, last in tracks.values()])
        self.assertGreater(sum(last[1] == "P" for _, last in tracks.values()), 30)

    def test_tracks_change_nothing_and_are_the_same_on_any_layout(self):
        model = ENZYME.replace('"300"', '"3000"').replace('"900"', '"9000"').replace("<cn>0.1</cn>", "<cn>0.02</cn>")
        options = ["-t", 0.02, "-n", 4, "--size", 96, "-D", 2, "--msd", "S", "--boundary", "periodic"]
        tracked = [*options, "--track", "S:5000,ES:100,E:1000"]
        alone = self.follow(model, *tracked, "--threads", 1)
        self.assertEqual(self.rows, program.output("run", self.write(model), "--seed", 1, *options))
        self.assertEqual(self.follow(model, *tracked, "--threads", 2, ranks=3), alone)
        self.assertEqual(self.follow(model, *tracked, "--replicates", 2), alone)

    def test_they_survive_a_resume_and_annotate(self):
        whole = self.follow(ENZYME, *QUICK, "--track", "S:20,P:20")
        model, saved, path = self.folder / "model.xml", self.folder / "run.hxc", self.folder / "tracks.csv"
        files = ["--seed", 1, "--tracks", path, "-o", self.folder / "rows.csv"]
        stop = ["--checkpoint", saved, "--max-wall", "1ns"]
        self.assert_fails(5, "resume", "run", model, *QUICK, "--track", "S:20,P:20", *files, *stop)
        path.unlink()
        program.output("resume", saved, "--max-wall", "1h", ranks=2)
        self.assertEqual(path.read_text(), whole)
        annotated = self.folder / "annotated.xml"
        program.output("annotate", model, "-t", 0.1, *QUICK[4:], "--track", "S:20,P:20", "-o", annotated)
        program.output("run", annotated, "-n", 10, *files)
        self.assertEqual(path.read_text(), whole)

    def test_bad_options(self):
        model, file = self.write(ENZYME), ["--tracks", self.folder / "tracks.csv"]
        for options, words in (
            (["--track", "E"], "needs --tracks"),
            (file, "needs --track"),
            (["--track", "X", *file], "no species 'X'"),
            (["--track", "E:0", *file], "whole number"),
            (["--track", "E,E", *file], "named twice"),
            (["--track", "E", "--solver", "ssa", *file], "needs molecules with positions"),
            (["--track", "P", "--well-mixed", "P", *file], "'P' has no molecules with positions"),
        ):
            with self.subTest(options):
                self.assert_fails(2, words, "run", model, "-t", 1, *options)


if __name__ == "__main__":
    unittest.main()

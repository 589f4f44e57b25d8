"""Every kind of shape has its true volume and area, and bad files are refused with their name and the cause."""

import gzip
import math
import struct
import unittest

from support import program, sbml, shapes

CELL = sbml.model({"A": (100, "cell"), "R": (10, "skin")}, compartments={"cell": 1, "skin": 0.1})
PLAIN = sbml.model({"A": 1, "B": 1, "C": 1}).replace('id="B"', 'id="B" name="Smad, free"')
NESTED = sbml.model(
    {"A": (100, "outer"), "B": (0, "middle"), "C": (0, "inner")},
    [("A -> B", "A"), ("B -> C", "B")],
    compartments={"outer": 4, "middle": 2, "inner": 1},
)


def ball(x, y, z):
    """Of 2 um, in samples of 0.1 x 0.1 x 0.2 um."""
    return x * x + y * y + 4 * z * z < 400


class Shapes(program.Case):
    def sizes(self, shape, *options):
        plan = program.check(self.write(CELL), "--shape", f"cell={shape}", "--membrane", "skin=cell", *options)
        cell, skin = plan["compartments"]
        return cell["volume_um3"], skin["area_um2"]

    def assert_sizes(self, shape, volume, area, *options):
        with self.subTest(shape):
            found = self.sizes(shape, *options)
            self.assertAlmostEqual(found[0] / volume, 1, delta=0.02)
            self.assertAlmostEqual(found[1] / area, 1, delta=0.05)

    def volume(self, shape, *options):
        plan = program.check(self.write(PLAIN), "--shape", shape, "--solver", "ode", *options)
        return plan["compartments"][0]["volume_um3"]

    def assert_refused(self, status, words, shape, *options):
        done = self.assert_fails(status, words, "check", self.write(PLAIN), "--shape", shape, *options)
        self.assertIn(str(shape), done.stderr)


class Solids(Shapes):
    def test_volumes_and_areas_on_the_lattice(self):
        self.assert_sizes("sphere:2um@1,-2,3", 32 * math.pi / 3, 16 * math.pi)
        eccentricity = math.sqrt(3) / 2
        spheroid = 2 * math.pi * (1 + 2 * math.asin(eccentricity) / eccentricity)
        self.assert_sizes("ellipsoid:1x2x1", 8 * math.pi / 3, spheroid)
        self.assert_sizes("rod:4\u00d71um", math.pi * (3 / 4 + 1 / 6), 4 * math.pi)
        self.assert_sizes("box:3000x2000x1000nm", 6, 22)

    def test_bare_spheres_keep_the_ratios(self):
        nested = ["--shape", "outer=box:7x7x7", "--shape", "middle=sphere", "--shape", "inner=sphere"]
        plan = program.check(self.write(NESTED), *nested, "--solver", "ode")
        self.assertEqual(plan["warnings"], [])
        for found, volume in zip(plan["compartments"], (196, 98, 49), strict=False):
            self.assertAlmostEqual(found["volume_um3"] / volume, 1, delta=0.005)

    def test_bad_options(self):
        for shape, cause in {
            "sphere:8m": "a size that no cell has",
            "sphere:8e-6": "a size that no cell has",
            "spere:8": "did you mean 'sphere'",
            "box:1x2": "needs 3 lengths",
            "rod:1x2": "shorter than it is thick",
            "sphere:-1": "must be above 0",
            "sphere:1s": "is not a length",
            "sphere:1@1,2": "is not a position",
            "nucleus=sphere:1": "the model has cell",
            "a.stl:1": "a mesh has no labels",
        }.items():
            self.assert_fails(2, cause, "check", self.write(PLAIN), "--shape", shape)
        self.assert_fails(2, "needs --shape", "check", self.write(PLAIN), "--pixel", 1)
        self.assert_fails(2, "geometry of its own", "check", program.MODELS / "cell.xml", "--shape", "box:1x1x1")

    def test_shapes_that_do_not_go_together(self):
        for given, cause in {
            "box:1x1x1": "the model has outer, middle, inner",
            "inner=box:1x1x1 middle=box:2x2x2": "nothing is left of 'inner', since the later shape middle=box:2x2x2",
            "outer=box:1x1x1 middle=box:1x1x1@2,0,0": "'r1' joins 'outer' and 'middle', whose shapes do not touch",
            "outer=box:20x20x1 middle=sphere": "does not fit into outer=box:20x20x1",
            "outer=box:2x2x2@5,0,0 middle=sphere": "whose middle is @5,0,0",
        }.items():
            self.assert_fails(2, cause, "check", self.write(NESTED), *(f"--shape={one}" for one in given.split()))


class Meshes(Shapes):
    def test_volume_and_area_on_the_lattice(self):
        path = self.write(shapes.stl_binary(shapes.globe(2000, 24)), "globe.stl")
        self.assert_sizes(path, 32 * math.pi / 3, 16 * math.pi, "--pixel", "1nm")

    def test_formats_and_their_habits(self):
        points, faces = shapes.cube()
        mesh = points + [(9, 9, 9)], [face[::-1] if n % 2 else face for n, face in enumerate(faces)]
        for name, content in {
            "text.STL": shapes.stl_text(mesh).replace(b"\n", b"\r\n"),
            "a@2x.stl.gz": gzip.compress(shapes.stl_binary(mesh)),
            "cube.Obj": b"\xef\xbb\xbf" + shapes.obj(mesh).replace(b"\n", b"\r\n"),
            "text.ply": shapes.ply(mesh).replace(b"\n", b"\r\n"),
            "little.ply": shapes.ply(mesh, "binary_little_endian"),
            "big.ply": shapes.ply(mesh, "binary_big_endian"),
        }.items():
            with self.subTest(name):
                self.assertAlmostEqual(self.volume(self.write(content, name), "--pixel", "1x2x3"), 48, delta=0.05)

    def test_concave_faces_and_a_cavity(self):
        bend = shapes.prism([(3, 0), (3, 1), (1, 1), (1, 3), (0, 3), (0, 0)], 1)
        self.assertAlmostEqual(self.volume(self.write(shapes.obj(bend), "bend.obj")), 5, delta=0.02)
        hollow = shapes.joined(shapes.cube(3), shapes.cube(1, (1, 1, 1)))
        self.assertAlmostEqual(self.volume(self.write(shapes.obj(hollow), "hollow.obj")), 26, delta=0.05)

    def test_bad_files(self):
        cube = points, faces = shapes.cube()
        for name, content, status, cause in (
            ("open.stl", shapes.stl_text((points, faces[1:])), 3, "not closed: 4 of its edges are open"),
            ("crossed.obj", shapes.obj(shapes.joined(cube, shapes.cube(2, (1, 1, 1)))), 3, "crosses itself at"),
            ("in_line.obj", shapes.obj(shapes.joined(cube, shapes.cube(2, (1, 0, 0)))), 3, "crosses itself at"),
            ("nm.obj", shapes.obj(shapes.cube(8000)), 3, "a size that no cell has"),
            ("cut.stl", shapes.stl_binary(cube)[:-9], 3, "cut short"),
            ("cut.ply", shapes.ply(cube, "binary_big_endian")[:-9], 3, "cut short"),
            ("empty.stl", b"", 3, "too short"),
            ("cloud.ply", shapes.ply((points, [])), 3, "no faces"),
            ("index.obj", b"v 0 0 0\nf 1 2 3\n", 3, "line 2: a face names vertex 2"),
            ("nan.obj", b"v 0 nan 0\n", 3, "not a finite number"),
            ("many.stl", bytes(80) + struct.pack("<I", 10**8), 4, "limit of 4000000 triangles"),
            ("many.ply", b"ply\nelement face 100000000\n", 4, "limit of 4000000 triangles"),
        ):
            with self.subTest(name):
                self.assert_refused(status, cause, self.write(content, name))
        self.assert_refused(1, "cannot open", self.folder / "absent.stl")

    def test_no_output_overwrites_a_shape(self):
        content = shapes.obj(shapes.cube())
        path = self.write(content, "cube.obj")
        self.assertNotEqual(program.attempt("annotate", self.write(PLAIN), "--shape", path, "-o", path).returncode, 0)
        self.assertEqual(path.read_bytes(), content)


class Images(Shapes):
    BLOCK = shapes.voxels((6, 5, 4), lambda x, y, z: 7 if x > 0 else 2 * (y > 0))

    def test_volume_and_area_on_the_lattice(self):
        slices = shapes.voxels((44, 44, 22), lambda *at: 300 * ball(*at))
        content = shapes.tiff(slices, bits=16, deflate=True, description=shapes.imagej(spacing=0.2), per_unit=10)
        self.assert_sizes(f"{self.write(content, 'ball.tif')}:300", 32 * math.pi / 3, 16 * math.pi)

    def test_one_slice_is_a_slab(self):
        path = self.write(shapes.tiff(shapes.voxels((44, 44, 1), ball)), "disc.TIFF")
        self.assert_sizes(path, 2 * math.pi, 2 * math.pi, "--pixel", "0.1x0.1", "--thickness", 0.5)

    def test_layouts_and_sizes_of_samples(self):
        ome = shapes.ome(PhysicalSizeX=500, PhysicalSizeXUnit="nm", PhysicalSizeY=1, PhysicalSizeZ=3, SizeZ=4)
        for options, pixel, sample in (
            ({"tile": 16, "deflate": True}, ["--pixel", "1x2x3"], 6),
            ({"description": ome, "bits": 16}, ["--pixel", "9"], 1.5),
            ({"description": shapes.imagej("\\u00B5m"), "per_unit": 2}, ["--pixel", "0.5x0.5x4"], 1),
            ({"description": shapes.imagej("inch"), "per_unit": 72}, [], 1),
        ):
            with self.subTest(options):
                path = self.write(shapes.tiff(self.BLOCK, **options), "block.tif")
                self.assertAlmostEqual(self.volume(f"{path}:7", *pixel), 60 * sample, delta=1e-6)

    def test_bad_files(self):
        whole = shapes.tiff(self.BLOCK)
        for content, label, status, cause in (
            (whole, ":3", 3, "no label 3; its labels are 0, 2, 7"),
            (whole, "", 2, "its labels are 0, 2, 7"),
            (whole[:-40], ":7", 3, "cut short"),
            (b"GIF89a", ":7", 3, "no TIFF image"),
            (shapes.tiff(self.BLOCK, tags={277: 3, 262: 2}), ":7", 4, "a colour image"),
            (shapes.tiff(self.BLOCK, tags={258: 32}), ":7", 4, "32 bits"),
            (shapes.tiff(self.BLOCK, description=shapes.imagej(frames=2)), ":7", 4, "2 time points"),
            (shapes.tiff(self.BLOCK, description=shapes.imagej(images=9)), ":7", 3, "announces 9 slices"),
            (shapes.tiff(self.BLOCK, description=shapes.imagej("cm", spacing=1)), ":7", 3, "no cell has"),
            (shapes.tiff([*self.BLOCK, [[7]]]), ":7", 3, "slice 5 has 1 x 1 pixels"),
            (shapes.tiff(self.BLOCK, tags={256: 10**5, 257: 10**5, 278: 10**5}), ":7", 4, "limit of 134217728"),
        ):
            with self.subTest(cause):
                self.assert_refused(status, cause, f"{self.write(content, 'bad.tif')}{label}")


class DiffusionTables(program.Case):
    def arguments(self, content):
        return self.write(PLAIN), "--diffusion-file", self.write(content, "d.csv")

    def coefficients(self, content, *options):
        plan = program.check(*self.arguments(content), *options)
        return [species["diffusion_um2_s"] for species in plan["species"]]

    def test_what_spreadsheets_save(self):
        for content in (
            'A,0.5\n"Smad, free",2',
            "\ufeffSpecies;D;Unit\r\nA;0,5;\u00b5m\u00b2/s\r\nSmad, free;2e-12;m^2/s\r\n;;\r\n",
            'Table 1\nid,name,D (cm2/s),source\nA,a,"0,5e-8",FRAP\nB,b,2 um2/s,guess\n',
            "id\tD [\u00b5m\u00b2/s]\nA\t0.5\nB\t2\n".encode("utf-16"),
            "sep=;\nid;D in \u00b5m\u00b2/s\nA;0,5\nB;2\n".encode("latin-1"),
            "D;Species\n0,5;A\n2,000;B\n",
            "# measured\nA   0.5\nB 2 um2/s\n",
        ):
            with self.subTest(content):
                self.assertEqual(self.coefficients(content, "-D", 3), [0.5, 2, 3])
        self.assertEqual(self.coefficients("A,1\nB,2\nC,4", "-D", "B=3"), [1, 3, 4])

    def test_bad_tables(self):
        for content, cause in {
            "A,1\nSmad free,2": "line 2: the model has no species with the id or name 'Smad free'",
            "X,1\nA,1": "line 1: the model has no species",
            "A,0,5": "part the columns by semicolons",
            "A,1,um": "is no unit",
            "id,D (1e-8 cm2/s)\nA,1": "is not understood",
            'A,"1,200"': "may be thousands",
            "A;0,5\nB;1.200": "may be thousands",
            "A,fast": "is not a number",
            "A,-1": "is negative",
            "A,1\nA,2": "another value",
            "": "no row",
            "PK\3\4\0": "not text",
        }.items():
            self.assertIn("d.csv", self.assert_fails(3, cause, "check", *self.arguments(content)).stderr)


if __name__ == "__main__":
    unittest.main()

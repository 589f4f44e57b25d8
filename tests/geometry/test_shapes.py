"""Each kind of geometry has the sizes, and lies in the places, that its definition says."""

import itertools
import unittest
import zlib
from math import pi

from support import program, spatial
from support.spatial import analytic, csg, cube, tag

SPHERE, CUBE, CYLINDER, CONE = (
    tag("csgPrimitive", id=name, primitiveType=name) for name in ("sphere", "cube", "cylinder", "cone")
)
CORNERS = list(itertools.product((-1, 1), repeat=3))
SQUARES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
FACETS = [triangle for a, b, c, d in SQUARES for triangle in ((a, b, c), (a, c, d))]


def moved(node, x=0, y=0, z=0):
    return tag("csgTranslation", node, id="moved", translateX=x, translateY=y, translateZ=z)


def scaled(node, x, y, z):
    return tag("csgScale", node, id="scaled", scaleX=x, scaleY=y, scaleZ=z)


def combined(operation, *nodes, **attributes):
    return tag("csgSetOperator", tag("listOfCSGNodes", *nodes), operationType=operation, **attributes)


class Shapes(program.Case):
    def assert_sizes(self, model, tolerance=0.003, **expected):
        """A species' value is its mean over its compartment, so a coordinate gives the centre of mass."""
        row = program.run(self.write(model), "--solver", "ode", "-t", 1, "-n", 1, "--select", ",".join(expected))
        for name, size in expected.items():
            self.assertAlmostEqual(row[name][0] / size, 1, delta=tolerance, msg=name)

    def assert_solid(self, node, volume, centre=(0, 0, 0), mark=""):
        species = {axis.upper(): ("solid", f"10 + {axis}", 1) for axis in "xyz"}
        model = spatial.model(cube(4), csg(solid=node), species).replace(
            "<spatial:geometry ", f"<spatial:geometry {mark} "
        )
        self.assert_sizes(model, solid=volume, **{name: 10 + at for name, at in zip(species, centre, strict=True)})

    def test_analytic_volumes_by_ordinal(self):
        shapes = analytic(core="x**2 + y**2 + z**2 < 0.04", shell="x**2 + y**2 + z**2 < 1 or x > 1.5", rest=1)
        model = spatial.model(cube(2), shapes, membranes={"inner": ("core", "shell"), "outer": ("shell", "rest")})
        self.assert_sizes(model, core=0.032 * pi / 3, shell=3.968 * pi / 3 + 8, outer=4 * pi + 16, rest=56 - 4 * pi / 3)
        self.assert_sizes(model, 0.02, inner=0.16 * pi)

    def test_a_shape_that_ends_on_a_face_has_no_membrane_there(self):
        shapes = analytic(rod="x**2 + y**2 < 0.25 and z < 1 and z > -1", rest=1)
        model = spatial.model(cube(1), shapes, membranes={"side": ("rod", "rest")})
        self.assert_sizes(model, rod=pi / 2, side=2 * pi)
        self.assertAlmostEqual(spatial.sizes(program.check(self.write(model)))["side"] / (2 * pi), 1, delta=0.02)

    def test_parameters_in_a_shape_are_fixed(self):
        options = {"parameters": [spatial.parameter("half", 0.25), spatial.parameter("wall", 0)]}
        model = spatial.model(cube(1), analytic(left="x < wall"), rules={"wall": "2 * half"}, **options)
        self.assert_sizes(model, left=6)
        self.assert_fails(2, "half", "check", self.write(model), "--set", "half=0.1")
        moving = spatial.model(cube(1), analytic(left="x < wall"), rules={"wall": "time"}, **options)
        self.assert_fails(4, "moving geometry", "check", self.write(moving))
        cycle = spatial.model(cube(1), analytic(left="x < wall"), rules={"wall": "half", "half": "wall"}, **options)
        self.assert_fails(4, "cycle", "check", self.write(cycle))

    def test_vcell_closes_a_shape_that_excludes_a_face_of_the_box(self):
        """3 * 0.1 is above 0.3 by rounding, as a bound may be after an export has changed its unit."""

        def rod(ends, home="skin", writer='spatial:id="vcell" '):
            shapes = analytic(inside=f"(x**2 + y**2 < 0.01) * {ends}", outside=1)
            box, species = [(-0.15, 0.15), (-0.15, 0.15), (0, 0.1)], {"A": (home, 1e4, 1)}
            model = spatial.model(box, shapes, species, membranes={"skin": ("inside", "outside")})
            return model.replace("<spatial:geometry ", "<spatial:geometry " + writer)

        side, cap, strict = 0.02 * pi, 0.01 * pi, "(z > 0) * (3 * z < 0.3)"
        self.assert_sizes(rod(strict), 0.01, inside=0.1 * cap, skin=side + 2 * cap)
        self.assert_sizes(rod("(z > 0) * (3 * z <= 0.3)"), 0.01, inside=0.1 * cap, skin=side + cap)
        self.assert_sizes(rod(strict, writer=""), 0.01, skin=side)
        self.assert_sizes(rod(strict, home="outside"), 0.01, skin=side, outside=0.009 - 0.1 * cap)
        self.assertIn("though VCell gives it one", program.output("check", self.write(rod(strict, home="outside"))))

    def test_vcell_keeps_the_membrane_where_a_shape_touches_the_box(self):
        """No voxel fits between the two there, so a ring would fall into four arcs."""
        shapes, species = analytic(inside="x**2 + y**2 < 1", outside=1), {"A": ("skin", "100 * (x * y > 0)", 10)}
        model = spatial.model([(-1, 1)] * 2, shapes, species, membranes={"skin": ("inside", "outside")})
        model = model.replace("<spatial:geometry ", '<spatial:geometry spatial:id="vcell" ')
        found = program.run(self.write(model), "--solver", "pde", "-t", 1, "-n", 1, "--region", "dark=x*y<0")
        self.assertAlmostEqual(found["A@dark"][1], 50, delta=0.5)

    def test_primitives(self):
        self.assert_solid(CYLINDER, 2 * pi)
        self.assert_solid(CONE, 2 * pi / 3, (0, 0, -0.5))
        self.assert_solid(CONE, 2 * pi / 3, (-0.5, 0, 0), 'spatial:id="vcell"')

    def test_transformations(self):
        off_centre = scaled(moved(SPHERE, x=1), 2, 1, -0.5)
        self.assert_solid(off_centre, 4 * pi / 3, (1, 0, 0))
        self.assert_solid(off_centre, 4 * pi / 3, (2, 0, 0), 'spatial:id="vcell"')
        turned = tag("csgRotation", moved(CUBE, x=2), rotateX=0, rotateY=0, rotateZ=3, rotateAngleInRadians=pi / 2)
        self.assert_solid(turned, 8, (0, -2, 0))
        for matrix in "2 0 0 1  0 1 1 2  0 0 1 -1  0 0 0 1", "2 0 0 0  0 1 0 0  0 1 1 0  1 2 -1 1":
            forward = tag("forwardTransformation", components=matrix)
            self.assert_solid(tag("csgHomogeneousTransformation", forward, CUBE), 16, (1, 2, -1))

    def test_set_operators(self):
        pair = CUBE, moved(CUBE, x=1.5)
        self.assert_solid(combined("union", *pair), 14, (0.75, 0, 0))
        self.assert_solid(combined("intersection", *pair), 2, (0.75, 0, 0))
        self.assert_solid(combined("difference", *pair), 6, (-0.25, 0, 0))
        self.assert_solid(combined("difference", *pair, complementA="cube", complementB="moved"), 6, (1.75, 0, 0))

    def test_images(self):
        """The first of four columns is a sixth of the box on nodes, and a quarter as pixels."""
        labels = [7 if n % 4 == 0 else 9 for n in range(24)]
        plain, packed = (spatial.field("image", (4, 3, 2), labels, deflate=deflate) for deflate in (False, True))
        signed = " ".join(str(byte - 256 * (byte > 127)) for byte in zlib.compress(bytes(labels)))
        raw = packed.replace(spatial.numbers(labels, deflate=True), signed)
        for image in plain, packed, raw:
            model = spatial.model([(0, 6), (0, 1), (0, 1)], spatial.sampled(a=7, b=9), fields=[image])
            self.assert_sizes(model, 1e-12, a=1, b=5)
        model = spatial.model([(0, 4), (0, 3), (0, 2)], spatial.sampled(a=7), fields=[plain])
        self.assert_sizes(model, 1e-12, a=6)
        self.assert_sizes(model.replace(' spatial:sampledField="image"', ""), 1e-12, a=6)
        ranged = model.replace('spatial:sampledValue="7"', 'spatial:minValue="7" spatial:maxValue="9"')
        self.assert_sizes(ranged, 1e-12, a=6)

    def test_the_membrane_of_an_image_has_a_smooth_area(self):
        places = [n / 10 - 1.5 for n in range(31)]
        image = spatial.field(
            "image", [31] * 3, [int(x * x + y * y + z * z < 1.5) for x, y, z in itertools.product(places, repeat=3)]
        )
        model = spatial.model(cube(1.5), spatial.sampled(a=1, b=0), membranes={"skin": ("a", "b")}, fields=[image])
        self.assert_sizes(model, 0.02, skin=6 * pi)
        self.assertAlmostEqual(spatial.sizes(program.check(self.write(model)))["skin"] / (6 * pi), 1, delta=0.02)

    def test_damaged_images(self):
        packed = spatial.field("image", (2, 2, 2), [1] * 8, deflate=True)
        for status, words, image in [
            (3, "holds 7", spatial.field("image", (2, 2, 2), [1] * 7)),
            (3, "item 8", spatial.field("image", (2, 2, 2), [1] * 7 + ["one"])),
            (3, "damaged", packed.replace(">120 156", ">120 157")),
            (4, "inflates to more", spatial.field("image", (2, 2, 2), [1] * 100000, deflate=True)),
            (4, "limit", spatial.field("image", (9999, 9999, 9999), [1])),
        ]:
            self.assert_fails(
                status, words, "check", self.write(spatial.model(cube(1), spatial.sampled(a=1), fields=[image]))
            )

    def test_nested_meshes(self):
        """A cube holds an octahedron, and the volume that has no mesh surrounds both."""
        tips = [tuple(sign * 0.9 * (n == axis) for n in range(3)) for axis in range(3) for sign in (-1, 1)]
        shapes = spatial.mesh(CORNERS + tips, box=FACETS, gem=list(itertools.product((8, 9), (10, 11), (12, 13))))
        model = spatial.model(cube(1.3), shapes, membranes={"wall": ("box", "rest"), "facets": ("gem", "box")})
        gem, facets = 4 / 3 * 0.9**3, 4 * 3**0.5 * 0.81
        self.assert_sizes(model, 0.01, gem=gem, box=8 - gem, rest=2.6**3 - 8, wall=24, facets=facets)
        self.assertAlmostEqual(spatial.sizes(program.check(self.write(model)))["gem"] / gem, 1, delta=0.02)

    def test_faulty_meshes(self):
        for status, words, facets in (4, "3 of its edges are open", FACETS[1:]), (3, "point 8", [(0, 1, 8)]):
            self.assert_fails(
                status, words, "check", self.write(spatial.model(cube(2), spatial.mesh(CORNERS, a=facets)))
            )

    def test_flat_triangles_fill_an_area(self):
        shapes = spatial.mesh([(0, 0), (1, 0), (0, 1), (1, 1), (2, 0)], a=[(0, 1, 2), (1, 3, 2), (1, 4, 3)])
        self.assert_sizes(spatial.model([(0, 2), (0, 2)], shapes), a=1.5 * 0.1)

    def test_mixed_geometry(self):
        parts = tag("listOfGeometryDefinitions", analytic(left="x < 0"), csg(ball=SPHERE))
        for first, second, expected in (1, 2, {"ball": 4 * pi / 3}), (2, 1, {"ball": 2 * pi / 3, "left": 32}):
            ordinals = (
                tag("ordinalMapping", geometryDefinition=name, ordinal=n)
                for name, n in (("analytic", first), ("csg", second))
            )
            mixed = tag("mixedGeometry", parts, tag("listOfOrdinalMappings", *ordinals), isActive="true")
            self.assert_sizes(spatial.model(cube(2), mixed), **expected)


class Resolution(program.Case):
    def notes(self, model, *arguments):
        return "\n".join(program.check(self.write(model), *arguments)["notes"])

    def test_the_default_lattice_fits(self):
        plan = program.check(self.write(spatial.ball({"A": ("inside", 1, 1)}, radius=0.5)))
        self.assertAlmostEqual(spatial.sizes(plan)["inside"] / (pi / 6), 1, delta=0.02)
        self.assertAlmostEqual(spatial.sizes(plan)["skin"] / pi, 1, delta=0.02)
        self.assertNotRegex("\n".join(plan["notes"]), "thin|stretched")

    def test_thin_compartment(self):
        model = spatial.model(cube(1), analytic(tube="x**2 + y**2 < 0.01"), {"A": ("tube", 10, 1)})
        self.assertIn("'tube' is too thin", self.notes(model, "--radius", "60nm"))

    def test_thin_neck(self):
        bells = "(abs(x) - 1.2)**2 + y**2 + z**2 < 1 or (y**2 + z**2 < 0.0016 and abs(x) < 1)"
        model = spatial.model([(-2.4, 2.4), (-1.2, 1.2), (-1.2, 1.2)], analytic(cell=bells), {"A": ("cell", 10, 1)})
        self.assertIn("'cell' has a neck", self.notes(model, "--radius", "40nm"))
        self.assertNotIn("neck", self.notes(model, "--radius", "15nm"))

    def test_stretched_axis(self):
        self.assertIn("stretched by", self.notes(spatial.ball({"A": ("inside", 1, 1)}), "--radius", "170nm"))


if __name__ == "__main__":
    unittest.main()

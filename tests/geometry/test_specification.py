"""Rules of the spatial specification that the files of the common writers do not exercise."""

import unittest
from math import pi, sqrt

from support import program, spatial
from support.sbml import math
from support.spatial import analytic, csg, cube, parameter, tag

WHOLE = analytic(cell=1)
NANOMETRE = '<unitDefinition id="nm"><listOfUnits><unit kind="metre" exponent="1" scale="-9" multiplier="1"/>'
NANOMETRE += "</listOfUnits></unitDefinition>"


def reference(name, target):
    return parameter(name, 0, tag("spatialSymbolReference", spatialRef=target))


def assigned(model, **formulas):
    """Adds initial assignments to a model that has some."""
    items = "".join(
        f'<initialAssignment symbol="{name}">{math(to)}</initialAssignment>' for name, to in formulas.items()
    )
    return model.replace("<listOfInitialAssignments>", "<listOfInitialAssignments>" + items)


def filled(*parameters, **options):
    return spatial.model(cube(1), WHOLE, {"A": ("cell", 10, 1)}, parameters=parameters, **options)


def primitive(kind):
    return tag("csgPrimitive", id=kind, primitiveType=kind)


def moved(node, x=0, y=0, z=0):
    return tag("csgTranslation", node, id="moved", translateX=x, translateY=y, translateZ=z)


def scaled(node, factor):
    return tag("csgScale", node, scaleX=factor, scaleY=factor, scaleZ=factor)


def combined(operation, *nodes):
    return tag("csgSetOperator", tag("listOfCSGNodes", *nodes), operationType=operation)


class Specification(program.Case):
    def assert_values(self, model, tolerance=0.003, **expected):
        row = program.run(self.write(model), "--solver", "ode", "-t", 1, "-n", 1, "--select", ",".join(expected))
        for name, value in expected.items():
            self.assertAlmostEqual(row[name][0] / value, 1, delta=tolerance, msg=name)

    def assert_solid(self, node, volume, *centre):
        """A species that starts as 10 + x has the centre of mass in its mean."""
        species = {axis.upper(): ("solid", f"10 + {axis}", 1) for axis, _ in zip("xyz", centre, strict=False)}
        model = spatial.model([(-5, 5)] * len(centre), csg(solid=node), species)
        self.assert_values(model, solid=volume)
        self.assert_values(model, 0.001, **{name: 10 + at for name, at in zip(species, centre, strict=True)})

    def test_an_initial_assignment_moves_a_face(self):
        model = filled(reference("far", "x_max"), reference("top", "z_max"), parameter("length", 3))
        self.assert_values(assigned(model, far="length + top"), cell=20, far=4)
        path = self.write(assigned(model, far="length"))
        self.assert_fails(2, "length", "check", path, "--set", "length=2")
        self.assert_fails(3, "above its boundaryMin", "check", self.write(assigned(model, far=-2)))
        self.assert_fails(3, "'x', which has no value", "check", self.write(assigned(model, far="x")))

    def test_an_initial_assignment_sets_a_unit_size(self):
        self.assert_values(assigned(filled(reference("share", "cell_mapping")), share="1 / 4"), cell=2, share=0.25)

    def test_nothing_may_move_the_geometry(self):
        model = filled(reference("share", "cell_mapping"), rules={"share": "1 + time"})
        for text in model, model.replace("assignmentRule", "rateRule"):
            self.assert_fails(4, "moving geometry", "check", self.write(text))

    def test_a_domains_size_is_in_the_models_unit(self):
        model = filled(reference("V", "cell_type")).replace('volumeUnits="um3"', 'volumeUnits="litre"')
        self.assert_values(model, V=8e-15, cell=8e-15)

    def test_a_unit_size_is_per_the_models_unit_of_volume(self):
        model = filled().replace('volumeUnits="um3"', 'volumeUnits="litre"').replace('unitSize="1"', 'unitSize="5e15"')
        self.assert_values(model.replace('id="cell" spatialDimensions="3"', 'id="cell" spatialDimensions="2"'), cell=40)

    def test_a_diffusion_coefficient_is_in_the_models_unit(self):
        model = spatial.model(cube(1000), WHOLE, {"A": ("cell", 10, 3)})
        model = model.replace("<listOfUnitDefinitions>", "<listOfUnitDefinitions>" + NANOMETRE)
        path = self.write(model.replace('spatial:type="cartesian', 'spatial:unit="nm" spatial:type="cartesian'))
        self.assertEqual(program.check(path)["species"][0]["diffusion_um2_s"], 3)
        self.assertIn("the model's unit of length, 1e-06 m", program.output("check", path))

    def test_a_tensor_for_both_axes_of_a_plane_is_isotropic(self):
        axes = 'type="tensor" spatial:coordinateReference1="cartesianX" spatial:coordinateReference2="cartesianY"'
        model = spatial.model([(0, 1)] * 2, WHOLE, {"A": ("cell", 1000, 3)}).replace('type="isotropic"', axes)
        self.assertEqual(program.check(self.write(model))["species"][0]["diffusion_um2_s"], 3)

    def test_a_rotation_in_a_plane_turns_as_one_about_z(self):
        turned = tag("csgRotation", moved(primitive("square"), x=3), rotateX=1, rotateY=0, rotateAngleInRadians=pi / 2)
        self.assert_solid(turned, 4 * 0.5, 1, -2)

    def test_a_scale_is_about_the_middle_of_what_is_left(self):
        ball, block = primitive("sphere"), primitive("cube")
        for half in combined("difference", ball, moved(block, z=-1)), combined("intersection", ball, moved(block, z=1)):
            self.assert_solid(scaled(half, 2), 16 * pi / 3, 0, 0, 2 * 3 / 8 - 0.5)
        self.assert_solid(scaled(combined("difference", block, moved(block, x=1.5)), 2), 48, -0.25, 0, 0)
        # A quarter of a disc, cut off at x = 0.6 and y = 0, reaches y = 0.8 and not 1.
        corner = combined("intersection", primitive("circle"), moved(primitive("square"), x=1.6, y=1))
        area, moment = (pi / 4 - 0.24 - 0.6435011 / 2), (0.8**3 / 3, 0.2 - (1 - 0.6**3) / 6)
        self.assert_solid(scaled(corner, 3), 4.5 * area, 3 * moment[0] / area - 1.6, 3 * moment[1] / area - 0.8)

    def test_empty_solids(self):
        for nothing in combined("intersection"), scaled(moved(primitive("cube"), x=3), 0):
            self.assert_solid(scaled(combined("union", nothing, primitive("cube")), 2), 64, 0, 0, 0)

    def test_ranges_of_a_linear_field_are_level_sets(self):
        image = spatial.field("image", (2, 2, 1), [0, 10, 10, 20], interpolation="linear")
        shapes = spatial.sampled(low=1, high=2).replace('sampledValue="1"', 'minValue="0" spatial:maxValue="5"')
        shapes = shapes.replace('sampledValue="2"', 'minValue="5" spatial:maxValue="21"')
        model = spatial.model([(0, 1)] * 3, shapes, fields=[image], membranes={"cut": ("low", "high")})
        self.assert_values(model, 0.01, low=1 / 8, high=7 / 8, cut=sqrt(0.5))

    def test_what_is_refused(self):
        moving = [parameter("p", 1), parameter("D", 1, tag("diffusionCoefficient", variable="p", type="isotropic"))]
        self.assert_fails(4, "transport of a parameter", "check", self.write(filled(*moving)))
        self.assert_fails(4, "cartesian", "check", self.write(filled().replace('System="cartesian"', 'System="polar"')))
        aimless = parameter("v", 1, tag("advectionCoefficient", variable="A"))
        self.assert_fails(3, "its coordinate", "check", self.write(filled(aimless)))

    def test_periodic_walls_that_make_a_second_membrane(self):
        model = spatial.model(cube(0.5), analytic(low="z < 0", high=1), membranes={"sheet": ("low", "high")})
        text = program.output("check", self.write(model), "--boundary", "periodic", "--radius", "25nm")
        self.assertIn("where the box wraps", text)
        self.assertNotIn("too thin", text)

    def test_a_checkpoint_of_0_2_keeps_its_geometry(self):
        """Its square was turned from x = 3 to y = 3, and the box cuts it in half there."""
        path = self.write((program.ROOT / "tests/checkpoint/fixtures/rotated.hxc").read_bytes(), "rotated.hxc")
        self.assert_fails(5, "resume", "resume", path, "--max-wall", "1ns")
        table = program.columns(program.output("resume", path, "--max-wall", "1d"))
        self.assertEqual(table["A"], [40] * 5)


if __name__ == "__main__":
    unittest.main()

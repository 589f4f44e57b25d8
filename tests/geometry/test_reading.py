"""What the spatial package says about compartments, species and reactions."""

import unittest
from math import exp, pi

from support import program, spatial
from support.spatial import analytic, cube, parameter, tag

WHOLE = analytic(cell=1)


def from_sme(model):
    mark = '<annotation><spatialModelEditor xmlns="https://github.com/spatial-model-editor"/></annotation>'
    return model.replace("<listOfUnitDefinitions>", mark + "<listOfUnitDefinitions>")


class Reading(program.Case):
    def mixed(self, model, *arguments):
        return program.run(self.write(model), "--solver", "ode", "-t", 1, "-n", 1, *arguments)

    def plan(self, model, *arguments):
        return program.check(self.write(model), *arguments)

    def assert_close(self, value, expected, tolerance=0.003):
        self.assertAlmostEqual(value / expected, 1, delta=tolerance)

    def test_unit_size_is_a_share_of_the_domain(self):
        model = spatial.ball({"A": ("inside", 1000, 1)}).replace('unitSize="1"', 'unitSize="0.25"', 2)
        self.assert_close(self.plan(model)["species"][0]["count"], 1000 * pi / 3)

    def test_a_membrane_spread_through_a_volume(self):
        model = spatial.model(cube(1), WHOLE, {"M": ("cell", 10, 1)}).replace('unitSize="1"', 'unitSize="5"')
        model = model.replace('id="cell" spatialDimensions="3"', 'id="cell" spatialDimensions="2"')
        self.assertEqual(self.plan(model)["species"][0]["count"], 400)

    def test_lengths_and_volumes_have_separate_units(self):
        model = spatial.ball({"A": ("inside", 1e18, 1), "B": ("outside", 0, 1)}, [("skin", "A -> B", "1e-16 * A")])
        counts = self.mixed(model.replace('volumeUnits="um3"', 'volumeUnits="litre"'), "--units", "count")["A"]
        self.assert_close(counts[0], 4000 * pi / 3)
        self.assert_close(counts[1] / counts[0], exp(-0.3))

    def test_slabs(self):
        disc = analytic(cell="x**2 + y**2 < 1")
        model = spatial.model([(-1.2, 1.2)] * 2, disc, {"A": ("cell", 1000, 1)})
        lowered = model.replace('id="cell" spatialDimensions="3"', 'id="cell" spatialDimensions="2"')
        for text, count in (model, 300 * pi), (lowered, 1000 * pi):
            plan = self.plan(text, "--thickness", "0.3um")
            self.assert_close(plan["species"][0]["count"], count)
            self.assert_close(spatial.sizes(plan)["cell"], 0.3 * pi, 0.02)
        line = spatial.model([(0, 10)], analytic(cell="x < 4"), {"A": ("cell", 100, 1)})
        self.assertEqual(self.plan(line, "--thickness", "0.5um")["species"][0]["count"], 100)
        self.assert_fails(2, "--thickness", "check", self.write(spatial.ball()), "--thickness", 1)

    def test_a_small_spot_in_a_large_box_is_counted(self):
        spots = {
            "A": "1e6 if (x - 3)**2 + y**2 + z**2 < 0.01 else 0",
            "B": "1e6 * exp(-(x**2 + (y - 7)**2 + z**2) * 100)",
        }
        model = spatial.model(cube(20), WHOLE, {name: ("cell", spot, 1) for name, spot in spots.items()})
        counts = self.mixed(model, "--units", "count")
        self.assert_close(counts["A"][0], 4000 * pi / 3)
        self.assert_close(counts["B"][0], 1000 * pi**1.5)

    def test_patterns_place_the_molecules(self):
        image = spatial.field("pattern", (2, 1, 1), [0, 1000], interpolation="linear")
        level = parameter("level", 0, tag("spatialSymbolReference", spatialRef="pattern"))
        species = {"A": ("inside", "level", 0), "M": ("skin", "40 if z > 0.5 else 0", 0)}
        model = self.write(spatial.ball(species, parameters=[level], fields=[image]))
        folder = self.folder / "snapshots"
        program.run(model, "-t", 1, "-n", 1, "--seed", 1, "--radius", "25nm", "--snapshots", folder)
        ramp, cap = (spatial.positions(folder, 0, n) for n in range(2))
        self.assert_close(len(ramp), 2000 * pi / 3)
        self.assert_close(len(cap), 40 * pi, 0.02)
        self.assertAlmostEqual(sum(point[0] for point in ramp) / len(ramp), 0.2 / 1.2, delta=0.04)
        self.assertGreater(min(point[2] for point in cap), 0.45)

    def test_a_parameter_with_no_value_stands_for_the_field_of_its_name(self):
        options = {"fields": [spatial.field("level", (2, 1, 1), [10, 30])]}
        options["parameters"] = ['<parameter id="level" constant="true"/>']
        self.assert_close(self.mixed(spatial.model(cube(1), WHOLE, {"A": ("cell", "level", 1)}, **options))["A"][0], 20)

    def test_references_to_the_geometry(self):
        targets = {"wall": "x_max", "room": "inside_type", "share": "inside_mapping"}
        references = [parameter(name, 0, tag("spatialSymbolReference", spatialRef=to)) for name, to in targets.items()]
        row = self.mixed(spatial.ball(parameters=references), "--select", ",".join(targets))
        for name, value in zip(targets, (1.2, 4 * pi / 3, 1), strict=True):
            self.assert_close(row[name][0], value)

    def test_totals_with_laws_that_read_densities(self):
        model = spatial.model(cube(1), WHOLE, {"A": ("cell", 800, 1)}, [("cell", "A ->", "0.01 * A * A")])
        counts = self.mixed(
            model.replace('hasOnlySubstanceUnits="false"', 'hasOnlySubstanceUnits="true"'), "--units", "count"
        )
        self.assert_close(counts["A"][0], 800, 1e-9)
        self.assert_close(counts["A"][1], 400, 1e-5)

    def test_transport_takes_place_where_two_volumes_meet(self):
        species = {"A": ("left", 100, 1), "B": ("right", 0, 1)}
        model = spatial.model(cube(2), analytic(left="x < 0", right=1), species, [("left", "A -> B", "A")])
        for text in model, model.replace('compartment="left" spatial:isLocal="true"', ""):
            self.assert_close(self.mixed(text)["A"][1], 100 * exp(-0.5))

    def test_species_that_cannot_meet(self):
        species = {"A": ("inside", 1, 1), "M": ("skin", 1, 1)}
        self.assert_fails(4, "do not all meet", "check", self.write(spatial.ball(species, [("inside", "A -> M", "A")])))

    def test_a_compartment_that_would_grow(self):
        model = spatial.model(cube(1), WHOLE, {"A": ("cell", 1, 1)}, rules={"cell": "8 + time"})
        model = model.replace('spatialDimensions="3" constant="true"', 'spatialDimensions="3" constant="false"')
        self.assert_fails(4, "moving geometry", "check", self.write(model))

    def test_a_rate_that_varies_in_space(self):
        species = {"A": ("cell", 500, 0)}
        model = spatial.model(
            cube(1), WHOLE, species, [("cell", "A ->", "k * A")], parameters=[parameter("k", 0)], rules={"k": "1 + x"}
        )
        left = program.run(self.write(model), "-t", 1, "-n", 1, "--seed", 1, "--units", "count")["A"][1]
        # The mean of exp(-k) for k from 0 to 2; the mean rate would leave 1472.
        self.assertAlmostEqual(left, 4000 * (1 - exp(-2)) / 2, delta=4 * 29)

    def test_an_empty_compartment(self):
        model = spatial.model(cube(1), analytic(cover=1, hidden="x < 0"), {"A": ("hidden", 1, 1)})
        self.assert_fails(4, "'hidden' is empty", "check", self.write(model))

    def test_a_volume_without_a_shape_is_left_out_unless_it_is_needed(self):
        species = {"A": ("cell", 8, 1), "N": ("nucleus", 5, 1)}
        laws = [("envelope", "A -> N", "A"), ("cell", "A ->", "2 * A")]
        parts = {"membranes": {"envelope": ("nucleus", "cell")}, "rules": {"N": "x"}}
        model = spatial.model(cube(1), WHOLE, species, laws, **parts)
        self.assert_close(self.mixed(model)["A"][1], 8 * exp(-2))
        self.assertIn("'N' and its reactions are left out", program.output("check", self.write(model)))
        model = spatial.model(cube(1), WHOLE, species, [("cell", "A ->", "N * A")], **parts)
        self.assert_fails(4, "'nucleus' is empty", "check", self.write(model))

    def test_what_spatial_model_editor_leaves_behind(self):
        """It keeps the rule of a deleted species, and the axes' unit after the model's has changed."""
        model = spatial.model(cube(1), WHOLE, {"A": ("cell", 10, 1)}, rules={"deleted": "x"})
        model = model.replace("<spatial:coordinateComponent ", '<spatial:coordinateComponent spatial:unit="metre" ')
        self.assert_fails(3, "names no", "check", self.write(model))
        model = from_sme(model)
        self.assertEqual(self.plan(model)["species"][0]["count"], 80)
        self.assertIn("the rule for 'deleted' is left out", program.output("check", self.write(model)))

    def test_a_plane_of_spatial_model_editor_holds_amounts_per_volume(self):
        """A square micrometre is then 1e-15 litres, which a flux through one micrometre of its edge fills."""
        halves, species = analytic(left="x < 1", right=1), {"A": ("left", 0, 1)}
        laws, membranes = [("wall", "-> A", "3e-15")], {"wall": ("left", "right")}
        model = spatial.model([(0, 2), (0, 1)], halves, species, laws, membranes=membranes)
        for old, new in ("wall", 1), ("left", 2), ("right", 2):
            model = model.replace(f'id="{old}" spatialDimensions="{new + 1}"', f'id="{old}" spatialDimensions="{new}"')
        model = model.replace('volumeUnits="um3"', 'volumeUnits="litre"')
        for solver in "ode", "pde":
            self.assert_close(self.mixed(model, "--solver", solver)["A"][1], 3e-15)
            self.assert_close(self.mixed(from_sme(model), "--solver", solver)["A"][1], 3)

    def test_a_kind_of_condition_is_refused_only_where_it_acts(self):
        unreached = spatial.ball({"A": ("inside", 30, 1)}, parameters=[spatial.condition("A", "x_min", "Robin", 5)])
        self.assertEqual(self.plan(unreached)["species"][0]["count"], 126)
        self.assert_fails(
            4,
            "only Dirichlet and Neumann",
            "check",
            self.write(unreached.replace('compartment="inside"', 'compartment="outside"')),
        )

    def test_a_fixed_level_cannot_act_on_what_does_not_move(self):
        options = {"parameters": [spatial.condition("A", "x_min", "Dirichlet", 0)], "rules": {"A_x_min": "time"}}
        model = self.write(spatial.model(cube(1), WHOLE, {"A": ("cell", 10, 0)}, **options))
        self.assertEqual(program.run(model, "-t", 1, "-n", 1, "--units", "count")["A"], [80, 80])
        self.assertLess(program.run(model, "-t", 1, "-n", 1, "--units", "count", "-D", 1)["A"][1], 60)

    def test_faulty_geometries(self):
        model = spatial.ball()
        for status, words, old, new in [
            (4, "pre-release", 'spatial:type="cartesianX"', 'spatial:componentType="cartesianX"'),
            (3, "cartesianX, then Y", "cartesianY", "cartesianX"),
            (3, "must be above its boundaryMin", 'spatial:value="1.2"', 'spatial:value="-2"'),
            (3, "finite number", 'spatial:value="1.2"', 'spatial:value="INF"'),
            (3, "no domain type 'nowhere'", 'spatial:domainType="inside_type"', 'spatial:domainType="nowhere"'),
            (3, "no domain 'nowhere'", 'spatial:domain2="inside_domain"', 'spatial:domain2="nowhere"'),
            (3, "unitSize", 'unitSize="1"', 'unitSize="0"'),
            (3, "is active", 'isActive="true"', 'isActive="false"'),
        ]:
            self.assert_fails(status, words, "check", self.write(model.replace(old, new, 1)))


if __name__ == "__main__":
    unittest.main()

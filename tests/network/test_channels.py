"""Which treatment a kinetic law gets, whatever its spelling."""

import unittest

from support import program, sbml

SPECIES = {"A": 300, "B": 200, "C": 100}
SPACE = ("-t", 1, "--radius", "10nm", "-D", 1, "--rates", "intrinsic")


class Channels(program.Case):
    def described(self, equation, law, *options, species=SPECIES, **more):
        """What `check` says of the one reaction."""
        path = self.write(sbml.model(species, [(equation, law)], **more))
        lines = program.output("check", path, *SPACE, *options).splitlines()
        return next(line.split(None, 1)[1] for line in lines if line.startswith("  r1 "))

    def test_mass_action_is_found_by_value(self):
        plain = self.described("A + B -> C", "0.01*A*B")
        self.assertIn("A + B -> C: collision", plain)
        for law in ("B*(A/100)", "(A*B*C)/(100*C)", "0.005*A*B + B*A/200", "0.01*A*(B + 1) - 0.01*A", "k*A*B"):
            with self.subTest(law):
                self.assertEqual(self.described("A + B -> C", law, parameters={"k": 0.01}), plain)

    def test_a_law_that_only_comes_close_is_a_propensity(self):
        self.assertEqual(self.described("A -> B", "A/(1 + 1e-9*A)"), "A -> B: propensity")

    def test_a_net_law_is_split_though_marked_irreversible(self):
        text = self.described("A + B -> C", "0.01*A*B - 3*C")
        self.assertRegex(text, r"^A \+ B -> C: collision, p = [\d.]+; C -> A \+ B: first-order, 3 /s$")

    def test_a_modifier_in_a_product_is_a_catalyst(self):
        self.assertIn("A + C -> B + C: collision", self.described("A -> B", "0.01*A*C"))
        self.assertEqual(self.described("-> B", "2*C"), "C -> B + C: first-order, 2 /s")

    def test_a_boundary_species_goes_into_the_constant(self):
        self.assertEqual(self.described("A + B -> C", "0.01*A*B", boundary=["B"]), "A -> C: first-order, 2 /s")

    def test_a_source_fires_at_its_rate_in_the_whole_volume(self):
        self.assertEqual(self.described("-> A", "7*cell", volume=2), "nothing -> A: zeroth-order, 14 /s")

    def test_what_tiles_cannot_do_is_a_propensity(self):
        cases = {
            "third order": ("A + B -> C", "1e-5*A*A*B", {}),
            "a reactant absent from the law": ("A + B -> C", "2*A", {}),
            "thirteen products": ("A -> 13 B", "2*A", {}),
            "a coefficient that changes": ("A -> B", "k*A", {"parameters": {"k": 1}, "rules": {"k": "1 + time"}}),
            "a fractional product": ("A -> 0.5 B", "2*A", {}),
            "two compartments": (
                "A -> B",
                "2*A",
                {"compartments": {"cell": 1, "nucleus": 0.5}, "species": {"A": 300, "B": (0, "nucleus")}},
            ),
        }
        for name, (equation, law, more) in cases.items():
            with self.subTest(name):
                self.assertRegex(self.described(equation, law, **more), "^[^;]*: propensity$")
        self.assertRegex(self.described("A + B -> C", "0.01*A*B", "--well-mixed", "B"), ": propensity$")

    def test_twelve_products_are_a_rule(self):
        self.assertEqual(self.described("A -> 12 B", "2*A"), "A -> 12 B: first-order, 2 /s")

    def test_pairs_count_as_mass_action_only_at_their_own_scale(self):
        pairs = ("2 A -> B", "0.02*A*(A - 1)/2")
        self.assertEqual(self.described(*pairs), self.described("2 A -> B", "0.01*A*A"))
        self.assertRegex(self.described(*pairs, "--molecules", 6000), ": propensity$")

    def test_a_zero_rate_is_inactive(self):
        self.assertIn("inactive", self.described("A -> B", "k*A", parameters={"k": 0}))


if __name__ == "__main__":
    unittest.main()

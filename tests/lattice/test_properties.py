"""Random networks in random geometries. PROPERTY_SEEDS=FIRST:END tries other seeds than the usual few."""

import math
import os
import random
import unittest

from support import program, spatial

SEEDS = range(*map(int, os.environ.get("PROPERTY_SEEDS", "0:2").split(":")))
RADIUS = 0.012
HOMES = ("inside", "outside", "skin")
WEIGHTS = (1, 2, 3)  # every species is made of so many units, and every reaction keeps them


class Trial:
    """An ellipsoid in a box, which may cut it, with three species in each volume and on the membrane."""

    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.centre = [draw.uniform(-0.3, 0.3) for _ in range(3)]
        self.axes = [draw.uniform(0.3, 0.6) for _ in range(3)]
        self.box = [(-draw.uniform(0.6, 0.8), draw.uniform(0.6, 0.8)) for _ in range(3)]
        self.homes = {f"{home}{weight}": (home, weight) for home in HOMES for weight in WEIGHTS}
        self.options = ["--radius", RADIUS, "--lattice", draw.choice(["hcp", "fcc"]), "--seed", seed]
        self.options += ["--rates", draw.choice(["effective", "intrinsic"]), "-t", 0.004, "-n", 2]

    def reaction(self):
        """Of molecules in one compartment, or at the membrane; some by mass action, and some saturating."""
        draw = self.draw
        place = draw.choice([*HOMES, "skin"])
        parts = [draw.choice(WEIGHTS[:2]), 1]
        sides = [parts, [sum(parts)]] if draw.random() < 0.7 else [parts[:1], parts[:1]]
        draw.shuffle(sides)
        takes, gives = ([f"{draw.choice(HOMES) if place == 'skin' else place}{n}" for n in side] for side in sides)
        if place == "skin" and len(takes) == 2:
            takes[0] = "skin" + takes[0][-1]
        rate = 100 if len(takes) == 1 else 0.005
        if place == "skin" and not takes[-1].startswith("skin"):
            rate /= 20 if len(takes) == 1 else 2
        law = " * ".join([str(rate * draw.uniform(0.3, 1)), *takes])
        if draw.random() < 0.25:
            law += f" * 5000 / (5000 + {takes[0]})"
        return place, " -> ".join(" + ".join(side) for side in (takes, gives)), law

    def model(self):
        draw = self.draw
        inside = " + ".join(
            f"(({x} - {at}) / {axis})**2" for x, at, axis in zip("xyz", self.centre, self.axes, strict=True)
        )
        species = {}
        for name, (home, _) in self.homes.items():
            density = draw.uniform(50, 120) if home == "skin" else draw.uniform(3000, 6000)
            species[name] = (home, draw.choice([density, f"{density} * (1 + x)"]), draw.uniform(0.3, 1.5))
        shapes = spatial.analytic(inside=f"{inside} < 1", outside=1)
        reactions = [self.reaction() for _ in range(10)]
        return spatial.model(self.box, shapes, species, reactions, membranes={"skin": ("inside", "outside")})

    def level(self, position):
        """Below 0 inside the ellipsoid, and no further from 0 than the position is from its surface."""
        scaled = ((x - at) / axis for x, at, axis in zip(position, self.centre, self.axes, strict=True))
        return (math.hypot(*scaled) - 1) * min(self.axes)


class Properties(program.Case):
    def check_places(self, trial, folder, counts):
        taken = []
        for index, (name, (home, _)) in enumerate(trial.homes.items()):
            positions = spatial.positions(folder, 2, index)
            self.assertEqual(len(positions), counts[name][-1])
            levels = [trial.level(position) for position in positions]
            if home == "skin":
                self.assertLess(max(map(abs, levels)), 2 * RADIUS)
            else:
                self.assertLess(max(levels) if home == "inside" else -min(levels), 1e-6)
            for axis, (low, high) in enumerate(trial.box):
                margin = 2 * RADIUS * (home == "skin")
                self.assertTrue(all(low - margin < position[axis] < high + margin for position in positions))
            if home != "skin" or "intrinsic" in trial.options:
                taken += positions
        self.assertEqual(len(set(taken)), len(taken))

    def check(self, seed):
        trial, snapshots, saved = Trial(seed), self.folder / f"snapshots{seed}", self.folder / f"{seed}.hxc"
        arguments = ["run", self.write(trial.model()), *trial.options, "--units", "count", "-q"]
        expected = program.output(*arguments, "--threads", 1, "--snapshots", snapshots)
        counts = program.columns(expected)
        units = {sum(weight * counts[name][row] for name, (_, weight) in trial.homes.items()) for row in range(3)}
        self.assertEqual(len(units), 1, "conservation")
        self.assertNotEqual(*([counts[name][row] for name in trial.homes] for row in (0, 2)))
        self.check_places(trial, snapshots, counts)

        stopping = ["--threads", 2, "--checkpoint", saved, "--max-wall", "1ns"]
        self.assertEqual(program.attempt(*arguments, *stopping).returncode, 5)
        self.assertEqual(program.attempt("resume", saved, "--threads", 3).returncode, 5)
        ranks = trial.draw.choice([2, 3, 4])
        resuming = ["resume", saved, "--threads", 1, "--max-wall", "1h"]
        self.assertEqual(program.output(*resuming, ranks=ranks, env={"HEXCYTE_HOLLOW": "always"}), expected)

    def test_conservation_exclusion_containment_and_the_same_bytes(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.check(seed)


if __name__ == "__main__":
    unittest.main()

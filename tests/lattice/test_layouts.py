"""One seed gives the same bytes however the work is laid out."""

import json
import unittest

from support import program, sbml

# Collisions, blinded products, decays, a source and an immobile partner; and then a general law and an event too.
SPECIES = {"A": 30000, "B": 24000, "C": 0, "D": 6000, "E": 0, "F": 3000, "G": 0}
REACTIONS = [
    ("A + B -> C", "0.02 * A * B * cell"),
    ("C -> A + B", "300 * C * cell"),
    ("2 D -> E", "0.02 * D * D * cell"),
    ("E -> A + D + G", "200 * E * cell"),
    ("A + F -> F + G", "0.03 * A * F * cell"),
    (" -> D", "1000000"),
]
BUSY = sbml.model(SPECIES, REACTIONS, volume=4)
COUNTED = sbml.model(
    SPECIES,
    [*REACTIONS, ("G -> B", "500000 * G / (200 + G)")],
    volume=4,
    events=[("time > 0.001", {"B": "B / 2", "D": "D + 100"})],
)
OPTIONS = ["-t", 0.002, "-n", 4, "--seed", 5, "--units", "count", "--volume", 4, "-q", "--msd", "A,D"]
OPTIONS += ["-D", 1, "-D", "A=3", "-D", "D=2.2", "-D", "F=0"]


def has_flag(flag):
    with open("/proc/cpuinfo") as lines:
        return any(flag in line.split() for line in lines)


class Layouts(program.Case):
    def call(self, *options, size="70x98x84", model=BUSY, **layout):
        return program.output("run", self.write(model), *OPTIONS, "--size", size, *options, **layout)

    def test_ranks_and_threads(self):
        for walls in ("reflect", "periodic"):
            expected = self.call("--boundary", walls, "--threads", 1)
            counts = program.columns(expected)
            self.assertTrue(all(counts[name][-1] > 100 for name in "CEG"), counts)
            for ranks, threads in ((None, 2), (None, 3), (2, 1), (3, 2), (4, 3), (8, 1)):
                with self.subTest(walls=walls, ranks=ranks, threads=threads):
                    self.assertEqual(self.call("--boundary", walls, "--threads", threads, ranks=ranks), expected)

    def test_laws_and_events_on_counts(self):
        options = ["--boundary", "periodic", "--threads", 1]
        self.assertEqual(self.call(*options, model=COUNTED, ranks=2), self.call(*options, model=COUNTED))

    def test_messages_that_go_in_pieces(self):
        """A face starts with some 20,000 molecules, at 16 bytes each; the first piece is 256 kB."""
        line = ["run", program.ROOT / "sbml-models" / "dense.xml", "--size", "256x256x256", "-t", 1.4e-5, "-n", 1]
        line += ["--msd", "A", "--seed", 1, "--threads", 1, "-q"]
        expected = program.output(*line)
        self.assertGreater(program.columns(expected)["msd(A)"][-1], 0)
        self.assertEqual(program.output(*line, ranks=2), expected)

    def test_sparse_tiles(self):
        for model, walls, ranks in ((BUSY, "reflect", None), (BUSY, "periodic", 2), (COUNTED, "periodic", None)):
            with self.subTest(walls=walls, ranks=ranks):
                self.assertEqual(
                    self.call("--boundary", walls, model=model, ranks=ranks, env={"HEXCYTE_HOLLOW": "always"}),
                    self.call("--boundary", walls, model=model, env={"HEXCYTE_HOLLOW": "never"}),
                )

    def test_the_thinnest_periodic_slab_conserves_molecules(self):
        binding = [("A + B -> C", "0.02 * A * B * cell"), ("C -> A + B", "300 * C * cell")]
        model = self.write(sbml.model({"A": 1500, "B": 1500, "C": 0}, binding, volume=0.1))
        for size in ("4x64x64", "64x4x64", "64x64x4"):
            with self.subTest(size=size):
                line = ["run", model, "--size", size, "--boundary", "periodic", "-t", 0.05, "-n", 4, "--seed", 1]
                line += ["--units", "count", "--volume", 0.1, "-D", 1, "-q"]
                text = program.output(*line)
                self.assertEqual(text, program.output(*line, env={"HEXCYTE_KERNEL": "portable"}))
                counts = program.columns(text)
                self.assertGreater(counts["C"][-1], 100)
                self.assertEqual(counts["A"], counts["B"])
                self.assertEqual({a + c for a, c in zip(counts["A"], counts["C"], strict=True)}, {1500})

    def test_another_seed_gives_other_bytes(self):
        self.assertNotEqual(self.call("--seed", 6), self.call())

    def test_crowders_on_fcc_over_tcp(self):
        options = ["--lattice", "fcc", "--boundary", "periodic", "--crowding", 0.1, "-D", "crowder=1", "--threads", 1]
        summary = self.folder / "summary.json"
        spread = self.call(*options, "--summary", summary, size="70x96x96", ranks=4, transport="self,tcp")
        self.assertEqual(spread, self.call(*options, size="70x96x96"))
        effort = json.loads(summary.read_text())
        self.assertGreater(effort["bytes"], effort["messages"])
        self.assertTrue(all(seconds > 0 for seconds in effort["time_split"].values()), effort["time_split"])

    def test_idle_ranks(self):
        arguments = ["run", program.MODELS / "mapk.xml", "--volume", "1fL", "-t", 0.02, "--seed", 1, "-q"]
        for walls in ("reflect", "periodic"):
            self.assertEqual(
                program.output(*arguments, "--boundary", walls, ranks=3),
                program.output(*arguments, "--boundary", walls),
            )

    def test_instruction_sets(self):
        expected = self.call("--boundary", "periodic", env={"HEXCYTE_KERNEL": "portable"})
        for kernel, flag in (("avx2", "avx2"), ("avx512", "avx512bw")):
            with self.subTest(kernel=kernel):
                if not has_flag(flag):
                    self.skipTest(f"this processor lacks {flag}")
                self.assertEqual(self.call("--boundary", "periodic", env={"HEXCYTE_KERNEL": kernel}), expected)


if __name__ == "__main__":
    unittest.main()

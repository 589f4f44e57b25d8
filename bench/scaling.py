"""Many ranks on one machine, and what their message counts imply for many machines."""

import math
from collections.abc import Iterator

from bench.timing import Bench, print_table
from validation.runner import cube, launcher

LATENCY, BANDWIDTH = 2e-6, 1e10  # assumed: seconds a message, and bytes a second
STEP = 2 * 0.01**2 / (3 * 10)  # of dense.xml
OCCUPANCY = 0.3


def ranks(bench: Bench) -> None:
    """Twelve tiles an axis give 27 ranks a block each, and eight do that for 64."""

    def rows() -> Iterator[list[object]]:
        common = ["--radius", "25nm", "--boundary", "periodic", "--threads", 1]
        common += ["-D", "MAPK=2", "--msd", "MAPKK", "-t", 0.002, "-n", 2]
        for side, layouts in ((480, ((27, "vader"), (27, "tcp"))), (336, ((64, "vader"), (8, "tcp")))):
            options = ["--size", cube(side), *common]
            expected = bench.program.run("mapk.xml", *options).text
            for count, transport in layouts:
                result = bench.program.run("mapk.xml", *options, launch=launcher(count, f"self,{transport}"))
                if result.text != expected:
                    raise SystemExit(f"{count} ranks over {transport} give other bytes than one rank")
                yield [count, transport, "yes", result.summary["messages"] / count, result.summary["bytes"] / count]

    print_table(["Ranks", "Transport", "The bytes of one rank", "Messages a rank", "Their bytes"], rows())


def projection(bench: Bench) -> None:
    side, steps = 160, 50
    options = ["-t", steps * STEP * 1.0001, "-n", 1, "--threads", 1]
    halves = bench.program.run("dense.xml", *options, "--size", cube(side), launch=launcher(2)).summary
    # Eight cubes, each with a neighbour at every face.
    options += ["--size", cube(2 * side), "--boundary", "periodic"]
    cubes = bench.program.run("dense.xml", *options, launch=launcher(8)).summary
    split = halves["time_split"]
    hop = 2 * split["calculation"] / halves["hops"]
    byte = 2 * (split["pack"] + split["unpack"]) / halves["bytes"] + 1 / BANDWIDTH
    messages = cubes["messages"] / (8 * steps)
    face_bytes = cubes["bytes"] / (8 * steps * 6 * side**2)
    print(
        f"Measured: {hop * 1e9:.3g} ns a hop, {byte * 1e9:.2g} ns a byte packed, sent and unpacked, "
        f"{messages:.0f} messages a rank and step, {face_bytes:.3g} bytes a face voxel and step.\n"
    )

    def efficiency(edge: float) -> str:
        """Each colour waits for the rank whose tiles have the most molecules, by about four standard deviations."""
        molecules = OCCUPANCY * edge**3
        waiting = 4 * math.sqrt(8 * molecules) * hop
        useful = molecules * hop
        return f"{useful / (useful + waiting + messages * LATENCY + 6 * edge**2 * face_bytes * byte):.0%}"

    print_table(
        ["PROJECTION: ranks", "Strong, 2048³", "Weak, 160³ a rank"],
        ([edge**3, efficiency(2048 / edge), efficiency(side)] for edge in (2, 4, 8, 12, 24)),
    )

"""Times hexcyte, and prints a table for each part. Run it on a machine that does nothing else."""

import argparse
import os
from pathlib import Path

from bench import baseline, cells, fields, peers, scaling, speed, starting
from bench.timing import Bench
from validation.runner import Program

USUAL = (speed.workloads, baseline.baseline, cells.cells, peers.peers, peers.pspatiocyte)
OTHERS = (speed.kernels, speed.parallel, speed.growth, speed.memory, scaling.ranks, scaling.projection)
IN_CELLS = (cells.two_cores, cells.oscillation, starting.start, starting.estimates, starting.unfitted)
FIELDS = (fields.vcell, fields.fields_on_two_cores)
PARTS = {part.__name__: part for part in USUAL + OTHERS + IN_CELLS + FIELDS}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("--program", type=Path, required=True)
    parser.add_argument("--baseline", type=Path, help="another hexcyte program to compare with")
    parser.add_argument("--yardstick", type=Path, help="a bare hop loop to compare with, or its C source")
    parser.add_argument("--pspatiocyte", type=Path, help="a program that runs a named workload and prints its seconds")
    parser.add_argument("--data", type=Path, help="the folder of public models that make check-corpus reads")
    parser.add_argument("--rounds", type=int, default=5, help="turns that each contender takes")
    parser.add_argument("parts", nargs="*", metavar="|".join([*PARTS, "all"]), help="default: the first five")
    arguments = parser.parse_args()
    names = list(PARTS) if "all" in arguments.parts else arguments.parts or [part.__name__ for part in USUAL]
    if unknown := set(names) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for path in (arguments.baseline, arguments.yardstick, arguments.pspatiocyte):
        if path and not path.is_file():
            parser.error(f"{path} is no file; a relative path starts from the build folder")
    if arguments.baseline and not os.access(arguments.baseline, os.X_OK):
        parser.error(f"{arguments.baseline} cannot be run; the baseline must be a hexcyte program")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    own, other = Program(arguments.program.resolve()), arguments.baseline and Program(arguments.baseline.resolve())
    bench = Bench(own, arguments.rounds, other, arguments.yardstick, arguments.pspatiocyte, arguments.data)
    for name in names:
        PARTS[name](bench)


if __name__ == "__main__":
    main()
